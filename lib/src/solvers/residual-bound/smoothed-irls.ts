import type { Iterates } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import { pin } from "../../linalg/pinned/dense.js";
import { rowGram } from "../../linalg/products.js";
import { distance, maxAbs, type Vector } from "../../linalg/vector.js";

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
  const { rows, columns } = A;
  const operator = pin(A);
  const scaled = new DenseMatrix(rows, columns);
  const gram = new DenseMatrix(rows, rows);
  const factor = new Cholesky(rows);
  const roots = new Float64Array(columns).fill(1);
  const multipliers = new Float64Array(rows);
  const x = new Float64Array(columns);
  const previous = new Float64Array(columns);
  let unit = 0;
  let smoothing = 1;
  while (true) {
    let trace = 0;
    for (let i = 0; i < rows; i++) {
      for (let j = 0, at = i * columns; j < columns; j++) scaled.data[at + j] = A.data[at + j] * roots[j];
    }
    rowGram(scaled, gram);
    for (let i = 0; i < rows; i++) trace += gram.get(i, i);
    for (let i = 0; i < rows; i++) gram.data[i * rows + i] += (RIDGE * trace) / rows;
    if (!factor.factor(gram)) break;
    factor.solve(b, multipliers);
    previous.set(x);
    operator.applyTransposed(multipliers, x);
    for (let j = 0; j < columns; j++) x[j] *= roots[j] * roots[j];
    unit ||= maxAbs(x);
    if (distance(x, previous) < settled * smoothing * unit) smoothing *= shrink;
    for (let j = 0; j < columns; j++) roots[j] = ((x[j] / unit) ** 2 + smoothing ** 2) ** (0.5 - p / 4);
    yield { x, residual: smoothing };
  }
  yield { x, residual: 0 };
}
