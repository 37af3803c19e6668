import type { Iterate, Iterates } from "../../../core/driver.js";
import { combine, copy, distance, norm, type Vector, zerosLike } from "../../../linalg/vector.js";
import type { Prox } from "../../../prox/prox.js";
import type { ConvexSet } from "../../../sets/convex-set.js";
import type { SetFamily, SplittingIterate } from "../../../sets/family.js";
import { checkConvexExponent } from "./bayram-dual.js";
import { type SplittingOptions, splittingOf } from "./power-objective.js";

export interface DualIterate extends Iterate {
  /** z₁ + … + zₖ after Algorithm 3, over λ. `x` is the primal point after Algorithm 2, which needs no power q − 1. */
  readonly dual: Float64Array;
}

/** With the state written as zᵢ = λ(x + dᵢ), Algorithm 3 updates the normals dᵢ and Algorithm 2 the primal point x. */
export function* bayramSteps(
  family: SetFamily,
  prox: Prox,
  lambda: number,
  start: Vector,
): Iterates<DualIterate & SplittingIterate> {
  const k = family.members.length;
  const x = copy(start);
  const [previous, reflected, dual] = [zerosLike(x), zerosLike(x), zerosLike(x)];
  let [normals, before] = [new Float64Array(family.size), new Float64Array(family.size)];
  while (true) {
    [normals, before] = [before, normals];
    family.advance(x, before, normals);
    combine(1, x, 1 / k, dual, reflected);
    family.sum(normals, dual);
    combine(1, reflected, -2 / k, dual, reflected);
    previous.set(x);
    prox(reflected, 1 / (lambda * k), x);
    const moved = Math.hypot(Math.sqrt(k) * distance(x, previous), distance(normals, before));
    yield { x, dual, normals, residual: moved && moved / Math.min(norm(x), norm(normals)) };
  }
}

/** Bayram's Douglas-Rachford on the dual of min Σ|x|ᵖ/p over an intersection, for p > 1 (Algorithms 1 to 3). */
export function bayram(sets: readonly ConvexSet[], options: SplittingOptions): Iterates<DualIterate> {
  const p = checkConvexExponent(options.p);
  return bayramSteps(...splittingOf(sets, p, options));
}
