import type { Iterate, Iterates } from "../../../core/driver.js";
import { copy, distance, norm, type Vector } from "../../../linalg/vector.js";
import type { ConvexSet } from "../../../sets/convex-set.js";

export interface PocsIterate extends Iterate {
  /** The distance from `x` to the solutions of Ax = b, over the shortest one's length. A fixed point may leave a gap. */
  readonly gap: number;
}

/** Alternating projections from the shortest of the `solutions`. It yields the point that `sparsify` wrote. */
export function* pocs(
  solutions: ConvexSet,
  sparsify: (v: Vector, out: Vector) => void,
): Iterates<PocsIterate> {
  const x = new Float64Array(solutions.dimension);
  const solution = copy(x);
  solutions.project(x, solution);
  const previous = copy(solution);
  const size = norm(solution) || 1;
  while (true) {
    sparsify(solution, x);
    solutions.project(x, solution);
    yield { x, residual: distance(solution, previous) / size, gap: distance(x, solution) / size };
    previous.set(solution);
  }
}
