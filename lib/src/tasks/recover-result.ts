import type { Status } from "../core/driver.js";
import type { OperatorInput } from "../linalg/input.js";
import { norm, supportOf, type Vector } from "../linalg/vector.js";
import type { PenalisedSolver } from "../solvers/penalised-solver.js";
import type { CrossValidation } from "./cross-validate.js";
import { linearScores } from "./linear-model.js";
import type { NamedColumns } from "./presented.js";

export interface LinearRegressor {
  x: Float64Array;
  /** 0 unless one was asked for. */
  intercept: number;
  /** The indices of the nonzeros of `x`, ascending. */
  support: number[];
  /** A·x + intercept */
  predict(A: OperatorInput): Float64Array;
}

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

export function linearRegressor(x: Vector, intercept = 0): LinearRegressor {
  return { x, intercept, support: supportOf(x), predict: (A) => linearScores(A, x, intercept) };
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
