import { type Certificate, passes } from "../../core/certificate.js";
import { Budget, drive, type Fit } from "../../core/driver.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import { maxAbs, type Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { gapCertificate, tangentDescent } from "../shared/duality-gap.js";
import type { WeightedHinge } from "./lambda-bracket.js";

/** By the last solve. For multipliers α ≥ 0, every feasible w has Σαᵢ(1 − aᵢ·w) ≤ rows·ε·max α. */
export function certifyClassifier(
  { A, epsilon, duals, scales }: WeightedHinge,
  terms: Terms,
  x: Vector,
): Certificate {
  const largest = maxAbs(duals);
  const spent = times(A, x).reduce((total, margin, i) => total + duals[i] * (1 - margin), 0);
  return gapCertificate(terms, x, {
    normal: transposedTimes(A, duals),
    slack: A.rows * epsilon * largest - spent,
    // The pivots' rounding adds to that of the sum.
    sizes: scales.map((scale) => scale * largest * (4 * A.rows + 400)),
  });
}

/** Leaves the solver with multipliers that vouch for the fit. Those of its last solve mostly do. */
export function withDuals(solver: WeightedHinge, terms: Terms, fit: Fit): Fit {
  if (!fit.finished || passes(certifyClassifier(solver, terms, fit.x))) return fit;
  const budget = new Budget();
  const x = tangentDescent(terms, fit.x, solver.scales, (weights) => {
    drive(solver.minimize(weights, budget), 1e-10, budget);
    return solver.x.slice();
  });
  return { x, finished: true };
}
