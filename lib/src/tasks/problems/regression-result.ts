import type { Status } from "../../core/driver.js";
import { norm } from "../../linalg/vector.js";
import type { PenalisedSolver } from "../../solvers/penalised/least-squares.js";
import type { LinearRegressor } from "../models/linear.js";
import { linearRegressor } from "../models/linear.js";
import type { NamedColumns } from "../presentation/presented.js";
import type { CrossValidation } from "./cross-validate.js";

export interface RecoverResult extends LinearRegressor, NamedColumns {
  /** ‖Ax + intercept − b‖₂ */
  residual: number;
  /** What was minimised: Σ|x|ᵖ, or with `lambda`, ½·residual² + λΣ|x|ᵖ. */
  objective: number;
  /** The λ that was given or chosen. */
  lambda?: number;
  /** With `lambda: "auto"`. */
  crossValidation?: CrossValidation;
  status: Status;
  iterations: number;
}

/** The result at the solver's current point. */
export function resultAt(
  solver: PenalisedSolver,
  lambda: number | undefined,
  status: Status,
  iterations: number,
): RecoverResult {
  return {
    ...linearRegressor(solver.x.slice(), solver.design.interceptFor(solver.x)),
    residual: norm(solver.residual),
    ...(lambda === undefined
      ? { objective: solver.penalty() }
      : { objective: solver.objective(lambda), lambda }),
    status,
    iterations,
  };
}
