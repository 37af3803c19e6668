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
const NEAR = 1e-6;
const ENTERING_SWEEPS = 30;

/** An error of at most ε on the observed entries, for factored models. */
export function observedConstraint(
  observed: SparseMatrix,
  p: number,
  epsilon: number,
  budget: Budget,
): Constraint {
  const [fit, errors] = [new FactoredFit(observed, p), ball(observed.values, epsilon * (1 - INSET))];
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
      budget.charge(1.5 * fit.sweepWork);
      if (mayGrow) search.admit(false, CONVEX_ENTRY);
      return fit.model;
    },
    enter(model, gap) {
      if (isInside(model)) return model;
      if (gap > NEAR * size) return undefined;
      fit.retarget(observed.values);
      fit.lambda *= 1e-3 * (gap / size);
      search.settle(0.02, ENTERING_SWEEPS, allowed);
      return isInside(fit.model) ? fit.model : undefined;
    },
    certify: (model, multipliers) => certifyCompletion(model, observed, { p, epsilon }, multipliers),
  };
}
