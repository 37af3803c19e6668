import type { Fit } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import type { Matrix } from "../../linalg/input.js";
import { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { norm, type Vector } from "../../linalg/vector.js";
import { WeightedL1 } from "./active-set.js";
import { pullInside } from "./pull-inside.js";

/** Runs a method built on the active-set solver, and makes sure that a finished point meets ‖Ax − b‖ ≤ ε. */
export function fitWithinBound(
  A: Matrix,
  b: Vector,
  epsilon: number,
  method: (solver: WeightedL1) => Fit,
): Fit & { residual: number } {
  if (epsilon >= norm(b)) return { x: new Float64Array(A.columns), finished: true, residual: norm(b) };
  const columns = new UnitColumns(A);
  const solver = new WeightedL1(columns, b, epsilon);
  const fit = method(solver);
  solver.discard();
  const allowed = allowedResidual(epsilon, norm(b));
  let residual = columns.residualNorm(fit.x, b);
  if (solver.feasible && !(residual <= allowed)) {
    pullInside(columns, b, epsilon, fit.x);
    residual = columns.residualNorm(fit.x, b);
  }
  if (fit.finished && !(residual <= allowed)) {
    const cause = `${epsilon} cannot be met in double precision with this A; the smallest residual reached is ${residual}`;
    throw new NumericalError("epsilon", cause);
  }
  return { ...fit, residual };
}
