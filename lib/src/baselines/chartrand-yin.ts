import type { Iterates } from "../core/driver.js";
import { checkExponent, checkOptions } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { checkedSystem } from "../linalg/checked-system.js";
import { type OperatorInput, toDense, type VectorInput } from "../linalg/input.js";
import { affine } from "../sets/residual-ball.js";
import { smoothedIrls } from "../solvers/residual-bound/smoothed-irls.js";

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
  return smoothedIrls(matrix, target, { p, shrink: Math.sqrt(0.1), settled: 0.01 });
}
