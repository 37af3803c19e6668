import type { Budget, Ending, Fit } from "../../core/driver.js";
import { norm } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import type { LeastSquaresEngine } from "../../solvers/penalised/least-squares.js";
import { type LinearRegressor, linearRegressor } from "../models/linear.js";
import type { NamedColumns } from "../presentation/presented.js";

export interface CrossValidation {
  /** Falling. */
  lambdas: Float64Array;
  /** The mean squared error on held-out rows, and its standard error over the folds. */
  errors: Float64Array;
  standardErrors: Float64Array;
}

export interface RecoverResult extends LinearRegressor, NamedColumns, Ending {
  /** ‖Ax + intercept − b‖₂ */
  residual: number;
  /** What was minimised: the penalty, plus ½·residual² if there is a `lambda`. */
  objective: number;
  /** The λ that was given or chosen. */
  lambda?: number;
  /** With `lambda: "auto"`. */
  crossValidation?: CrossValidation;
}

export function resultOf(
  { x, finished, residual }: Fit & { residual: number },
  terms: Terms,
  lambda: number | undefined,
  budget: Budget,
  intercept = 0,
): RecoverResult {
  return {
    ...linearRegressor(x, intercept),
    residual,
    ...(lambda === undefined
      ? { objective: terms.total(x) }
      : { objective: residual ** 2 / 2 + terms.total(x, lambda), lambda }),
    ...budget.ending(finished),
  };
}

/** The result at the engine's current point. */
export function resultAt(
  engine: LeastSquaresEngine,
  lambda: number | undefined,
  finished: boolean,
  budget: Budget,
): RecoverResult {
  const { x, residual, terms, design } = engine;
  return resultOf(
    { x: x.slice(), finished, residual: norm(residual) },
    terms,
    lambda,
    budget,
    design.interceptFor(x),
  );
}
