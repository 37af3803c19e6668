import type { Iterates } from "../core/driver.js";
import { NumericalError } from "../core/errors.js";
import { checkExponent, checkOptions, checkPositive } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { checkedSystem } from "../linalg/checked-system.js";
import { DenseMatrix } from "../linalg/dense.js";
import { Cholesky } from "../linalg/factor/cholesky.js";
import { type OperatorInput, toDense, type VectorInput } from "../linalg/input.js";
import { pin } from "../linalg/pinned/dense.js";
import { rowGram } from "../linalg/products.js";
import { distance, norm, type Vector, zerosLike } from "../linalg/vector.js";

export interface PenalisedIrlsOptions {
  lambda: number;
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** The last ε; 1e-8 by default. */
  smoothing?: number;
}

function* reweight(A: DenseMatrix, b: Vector, p: number, lambda: number, last: number): Iterates {
  const { rows, columns } = A;
  const operator = pin(A);
  const [scaled, gram] = [new DenseMatrix(rows, columns), new DenseMatrix(rows, rows)];
  const factor = new Cholesky(rows);
  const x = new Float64Array(columns);
  const [roots, previous, multipliers] = [zerosLike(x), zerosLike(x), zerosLike(b)];
  const [from, to] = [A.data, scaled.data];
  for (let smoothing = Math.max(1, last); ; ) {
    for (let j = 0; j < columns; j++) roots[j] = (x[j] * x[j] + smoothing) ** (0.5 - p / 4);
    for (let i = 0; i < rows; i++) {
      for (let j = 0, at = i * columns; j < columns; j++) to[at + j] = from[at + j] * roots[j];
    }
    rowGram(scaled, gram);
    for (let i = 0; i < rows; i++) gram.data[i * rows + i] += lambda * p;
    if (!factor.factor(gram)) throw new NumericalError("lambda", `${lambda} is lost in rounding; raise it`);
    factor.solve(b, multipliers);
    previous.set(x);
    operator.applyTransposed(multipliers, x);
    for (let j = 0; j < columns; j++) x[j] *= roots[j] * roots[j];
    const change = distance(x, previous) / (norm(x) || 1);
    yield { x, residual: smoothing > last ? Infinity : change };
    if (change < Math.sqrt(smoothing) / 100) smoothing = smoothing > 10.001 * last ? smoothing / 10 : last;
  }
}

/**
 * IRLS for noisy data, min ½‖Ax − b‖² + λΣ(xⱼ² + ε)^(p/2): x ← QAᵀ(AQAᵀ + λpI)⁻¹b with Q = diag(x² + ε)^(1 − p/2),
 * and Chartrand and Yin's schedule for ε. No entry is exactly zero.
 */
export function penalisedIrls(A: OperatorInput, b: VectorInput, options: PenalisedIrlsOptions): Iterates {
  checkOptions(options, ["lambda", "p", "smoothing"]);
  const lambda = checkPositive("lambda", options.lambda);
  const last = checkPositive("smoothing", options.smoothing ?? 1e-8);
  const [operator, target] = checkedSystem(A, b);
  return reweight(toDense(toEntries("A", operator)), target, checkExponent(options.p), lambda, last);
}
