import { Budget, drive, type Fit } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import type { Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { tangentDescent } from "../shared/duality-gap.js";
import type { WeightedL1 } from "./active-set.js";
import { pullInside } from "./pull-inside.js";

/** A point under a residual bound, with the residual of the weighted lasso that vouches for it. */
export interface BoundFit extends Fit {
  dual?: Vector;
}

/** Runs a method built on the active-set solver, and mends what rounding has done to the bound. */
export function fitWithinBound(
  solver: WeightedL1,
  terms: Terms,
  method: (solver: WeightedL1) => Fit,
): BoundFit {
  const { A, b, epsilon, allowed } = solver;
  const fit = method(solver);
  if (solver.feasible && fit.finished) {
    fit.x = tangentDescent(terms, fit.x, A.norms, (weights) => {
      drive(solver.minimize(weights), 1e-9, new Budget());
      return solver.solution();
    });
  }
  const dual = solver.feasible ? solver.residual.slice() : undefined;
  solver.discard();
  const residual = solver.feasible ? pullInside(A, b, epsilon, allowed, fit.x) : 0;
  if (fit.finished && !(residual <= allowed)) {
    const cause = `${epsilon} cannot be met in double precision with this A; the smallest residual reached is ${residual}`;
    throw new NumericalError("epsilon", cause);
  }
  return { ...fit, dual };
}
