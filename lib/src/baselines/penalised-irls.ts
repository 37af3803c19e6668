import type { Iterates } from "../core/driver.js";
import { NumericalError } from "../core/errors.js";
import { checkExponent, checkOptions, checkPositive } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { checkedSystem } from "../linalg/checked-system.js";
import type { DenseMatrix } from "../linalg/dense.js";
import { type OperatorInput, toDense, type VectorInput } from "../linalg/input.js";
import { distance, norm, type Vector } from "../linalg/vector.js";
import { leastNormStep } from "../linalg/weighted-norm.js";

export interface PenalisedIrlsOptions {
  lambda: number;
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** The last ε; 1e-8 by default. */
  smoothing?: number;
}

function* reweight(A: DenseMatrix, b: Vector, p: number, lambda: number, last: number): Iterates {
  const step = leastNormStep(A, b);
  const [x, previous] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  for (let smoothing = Math.max(1, last); ; previous.set(x)) {
    const roots = x.map((entry) => (entry * entry + smoothing) ** (0.5 - p / 4));
    if (!step(roots, () => lambda * p, x))
      throw new NumericalError("lambda", `${lambda} is lost in rounding; raise it`);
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
