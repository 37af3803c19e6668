import { type CertifiedFit, conclude, type Ending } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import { norm } from "../../linalg/vector.js";
import { type LinearRegressor, linearRegressor } from "../models/linear.js";
import type { NamedColumns } from "../presentation/presented.js";
import type { ConditionedRegression } from "./conditioned-regression.js";

export interface CrossValidation {
  /** Falling. They end where the error has clearly turned up, or where a run was cut short. */
  lambdas: Float64Array;
  /** The mean squared error on held-out rows, and its standard error over the folds. */
  errors: Float64Array;
  standardErrors: Float64Array;
}

export interface RecoverResult extends LinearRegressor, NamedColumns, Ending {
  /** ‖Ax + intercept − b‖₂ */
  residual: number;
  /** What was minimised: the penalty, plus ½·residual² if there is a `lambda`. With `nonzeros`, the residual. */
  objective: number;
  /** The λ that was given or chosen. */
  lambda?: number;
  /** With `lambda: "auto"`. */
  crossValidation?: CrossValidation;
  /** With `nonzeros`: whether it is proved that no other columns leave less, and a residual that none can go below. */
  optimal?: boolean;
  lowerBound?: number;
}

export function resultOf(
  posed: ConditionedRegression,
  fit: CertifiedFit,
  lambda: number | undefined,
  budget: Budget,
): RecoverResult {
  const { terms } = posed;
  const [x, intercept] = [fit.x.slice(0, terms.costs.length), fit.x[terms.costs.length] ?? 0];
  const residual = norm(posed.residualAt(fit.x));
  return {
    ...linearRegressor(x, intercept),
    residual,
    ...(lambda === undefined
      ? { objective: terms.total(x) }
      : { objective: residual ** 2 / 2 + terms.total(x, lambda), lambda }),
    ...conclude(budget, fit.finished, fit.certificate, fit.tolerance),
  };
}
