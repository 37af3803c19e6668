import type { Iterates } from "../core/driver.js";
import { checkExponent, checkOptions } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { checkedSystem } from "../linalg/checked-system.js";
import type { DenseMatrix } from "../linalg/dense.js";
import { type OperatorInput, toDense, type VectorInput } from "../linalg/input.js";
import { distance, maxAbs, type Vector } from "../linalg/vector.js";
import { leastNormStep } from "../linalg/weighted-norm.js";
import { affine } from "../sets/residual-ball.js";

/** Keeps A·Q·Aᵀ definite when rows are dependent or most weights vanish. */
const RIDGE = 1e-12;

/** From the minimum-norm point. The smoothing is √ε, relative to that point's largest entry. */
function* smoothedIrls(A: DenseMatrix, b: Vector, p: number): Iterates {
  const step = leastNormStep(A, b);
  const [x, previous] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  const roots = x.map(() => 1);
  for (let unit = 0, smoothing = 1; step(roots, (diagonal) => RIDGE * diagonal, x); previous.set(x)) {
    unit ||= maxAbs(x);
    if (distance(x, previous) < 0.01 * smoothing * unit) smoothing *= Math.sqrt(0.1);
    for (let j = 0; j < x.length; j++) roots[j] = ((x[j] / unit) ** 2 + smoothing ** 2) ** (0.5 - p / 4);
    yield { x, residual: smoothing };
  }
  yield { x, residual: 0 };
}

/**
 * Chartrand and Yin's IRLS for min Σ|xⱼ|ᵖ subject to Ax = b. Their ε falls tenfold after a step below √ε/100.
 * The residual is √ε, so their last ε of 1e-8 is a tolerance just under 1e-4. No entry is exactly zero.
 */
export function chartrandYin(A: OperatorInput, b: VectorInput, options: { p?: number } = {}): Iterates {
  checkOptions(options, ["p"]);
  const p = checkExponent(options.p);
  const [operator, target] = checkedSystem(A, b);
  const matrix = toDense(toEntries("A", operator));
  affine(matrix, target); // Throws if there is no solution, which the iteration would not notice.
  return smoothedIrls(matrix, target, p);
}
