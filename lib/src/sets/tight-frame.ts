import { Random } from "../core/random.js";
import { type LinearOperator, times, transposedTimes } from "../linalg/operator.js";
import { distance, norm, type Vector } from "../linalg/vector.js";

/** Above the rounding of a fast transform of millions of samples. */
const AGREEMENT = 1e-12;

/** AAᵀ = gain²·P for an orthogonal projector P. Then AᵀA is such a multiple too, and Aᵀ/gain² is A's pseudo-inverse. */
export interface TightFrame {
  /** The one nonzero singular value. */
  readonly gain: number;
  /** Whether P is the identity. */
  readonly independentRows: boolean;
}

function normalised(v: Vector): Vector {
  const length = norm(v);
  return v.map((entry) => entry / length);
}

/** Whether AAᵀ is a positive multiple of a projector, from three products: AᵀA then only stretches a random vector of A's row space. */
export function tightFrameOf(A: LinearOperator): TightFrame | undefined {
  // Not seed 0: an operator drawn from that stream would be correlated with the probe.
  const y = normalised(new Random(0x7a1f3).normals(A.rows));
  const v = normalised(transposedTimes(A, y));
  const image = times(A, v);
  const u = normalised(image);
  if (!(distance(normalised(transposedTimes(A, u)), v) <= AGREEMENT)) return undefined;
  return { gain: norm(image), independentRows: distance(u, y) <= AGREEMENT };
}
