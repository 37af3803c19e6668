import { type Certificate, passes } from "../../core/certificate.js";
import { Budget, drive, type Fit } from "../../core/driver.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import { maxAbs } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { gapCertificate, witnessWeights } from "../shared/duality-gap.js";
import type { WeightedHinge } from "./lambda-bracket.js";

/** For multipliers α ≥ 0, every feasible w has Σαᵢ(1 − aᵢ·w) ≤ rows·ε·max α. */
function byLastSolve({ A, epsilon, duals, scales }: WeightedHinge, terms: Terms, { x }: Fit): Certificate {
  const largest = maxAbs(duals);
  const spent = times(A, x).reduce((total, margin, i) => total + duals[i] * (1 - margin), 0);
  return gapCertificate(terms, x, {
    normal: transposedTimes(A, duals),
    slack: A.rows * epsilon * largest - spent,
    // The pivots' rounding adds to that of the sum.
    sizes: scales.map((scale) => scale * largest * (4 * A.rows + 400)),
  });
}

/** The last solve mostly vouches for the fit. If it does not, one is run at the fit's own weights. */
export function certifyClassifier(solver: WeightedHinge, terms: Terms, fit: Fit): Certificate {
  const certificate = byLastSolve(solver, terms, fit);
  if (!fit.finished || passes(certificate)) return certificate;
  const budget = new Budget();
  drive(solver.minimize(witnessWeights(terms, fit.x), budget), 1e-10, budget);
  return byLastSolve(solver, terms, fit);
}
