import type { Iterates } from "../../core/driver.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { distance, maxAbs, type Vector } from "../../linalg/vector.js";
import { leastNormStep } from "../../linalg/weighted-norm.js";

export interface IrlsOptions {
  /** In [0, 1]; 0 stands for the log penalty. */
  p: number;
  /** The smoothing is multiplied by this whenever the point has settled. */
  shrink: number;
  /** The point has settled once a step is below this many times the smoothing. */
  settled: number;
}

/** Keeps A·Q·Aᵀ definite when rows are dependent or most weights vanish. */
const RIDGE = 1e-12;

/**
 * Chartrand and Yin's reweighted least squares for min Σ(xⱼ² + δ²)^(p/2) subject to Ax = b, from the
 * minimum-norm point. Its iterates are dense, so it commits to a support later than reweighted ℓ1 and finds
 * sparser ones. The residual is δ, relative to the largest entry at the start.
 */
export function* smoothedIrls(A: DenseMatrix, b: Vector, { p, shrink, settled }: IrlsOptions): Iterates {
  const step = leastNormStep(A, b);
  const [x, previous] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  const roots = x.map(() => 1);
  for (let unit = 0, smoothing = 1; step(roots, (diagonal) => RIDGE * diagonal, x); previous.set(x)) {
    unit ||= maxAbs(x);
    if (distance(x, previous) < settled * smoothing * unit) smoothing *= shrink;
    for (let j = 0; j < x.length; j++) roots[j] = ((x[j] / unit) ** 2 + smoothing ** 2) ** (0.5 - p / 4);
    yield { x, residual: smoothing };
  }
  yield { x, residual: 0 };
}
