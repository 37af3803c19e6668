import type { Budget } from "../../core/driver.js";
import { allowedResidual } from "../../core/feasibility.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { errorOnEntries, errorsOnEntries } from "../../linalg/low-rank.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { norm } from "../../linalg/vector.js";
import { ball } from "../../sets/ball.js";
import { FactoredFit } from "./alternating-ridge.js";
import { CONVEX_ENTRY, LowestRankFit } from "./auto-completion.js";
import { certifyCompletion } from "./certify-completion.js";
import type { Constraint } from "./multipliers.js";

/** A bound is aimed at from this far inside, so that it is met before the iteration has ended. */
const INSET = 1e-5;
/** Within this share of the data's norm from the set, plain sweeps get inside sooner than multipliers do. */
const NEAR = 3e-6;
const ENTERING_SWEEPS = 30;
const ENTERING_STAGES = 15;

/** An error of at most ε on the observed entries, for factored models. */
export function observedConstraint(
  observed: SparseMatrix,
  p: number,
  epsilon: number,
  budget: Budget,
): Constraint {
  // At p = 1 the faintest components must live, or the duality gap stays open by their size.
  const [fit, errors] = [
    new FactoredFit(observed, p, 0, p === 1 ? 1 / CONVEX_ENTRY : undefined),
    ball(observed.values, epsilon * (1 - INSET)),
  ];
  const search = new LowestRankFit(fit, budget);
  const size = norm(observed.values);
  const allowed = (epsilon + allowedResidual(epsilon, size)) / 2;
  const isInside = (model: Svd): boolean => errorOnEntries(model, observed) <= allowed;
  return {
    density: fit.density,
    entriesOf: (model) => errorsOnEntries(model, observed).map((error, k) => observed.values[k] - error),
    project: (entries, out) => errors.project(entries, out),
    fitTo(target, model, lambda, mayGrow) {
      fit.retarget(target);
      Object.assign(fit, { model, lambda });
      fit.sweep();
      budget.charge(1.5 * fit.sweepWork());
      if (mayGrow) search.admit(false, CONVEX_ENTRY);
      return fit.model;
    },
    enter(model, gap) {
      if (isInside(model)) return model;
      if (gap > NEAR * size) return undefined;
      fit.retarget(observed.values);
      // The error is in proportion to λ.
      fit.lambda *= (epsilon * (1 - 10 * INSET) || (p === 1 ? gap : allowed / 4)) / fit.residual;
      search.settle(0.02, ENTERING_SWEEPS, allowed);
      // Tiny components add next to nothing to the nuclear norm.
      let stages = 0;
      if (p === 1) search.reach(epsilon, () => ++stages === ENTERING_STAGES);
      return isInside(fit.model) ? fit.model : undefined;
    },
    certify: (model, multipliers) => certifyCompletion(model, observed, { p, epsilon }, multipliers),
  };
}
