import { conclude, type Ending, missedBound } from "../core/certificate.js";
import { Budget } from "../core/driver.js";
import { InputError, NumericalError } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import {
  checkBoolean,
  checkExponent,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import { balancedFactors, errorOnEntries } from "../linalg/low-rank.js";
import { type ObservationsInput, toObservations } from "../linalg/observations.js";
import { occupiedPart, spreadRows } from "../linalg/occupied.js";
import { lpSum, norm } from "../linalg/vector.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { workLimitFor } from "../solvers/shared/effort.js";
import { Completion } from "./completion.js";
import { completionNotes } from "./completion-notes.js";
import type { SchattenOptions } from "./minimize-schatten.js";
import { type LowRankModel, lowRankModel, type Unobserved } from "./models/low-rank.js";
import { presented } from "./presentation/presented.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { toStart } from "./published/schatten-admm.js";

export interface CompleteOptions extends SchattenOptions {
  /** The bound on the error over the observed entries, 0 by default; `"auto"` chooses it on held-out entries. */
  epsilon?: number | "auto";
  /** End with least squares at the rank found. */
  refit?: boolean;
  /** Least squares at this rank, in place of a bound. */
  rank?: number;
  /**
   * With `rank` or `refit`: the variance of the noise, which sets a ridge that holds thinly observed rows and columns.
   * `"auto"`, the default, estimates it from the errors; 0 is plain least squares.
   */
  ridge?: number | "auto";
}

export interface CompleteResult extends LowRankModel, Unobserved, Ending {
  singularValues: Float64Array;
  /** The norm of the error on the observed entries. */
  residual: number;
  /** The bound that was given or chosen; with `rank`, the residual. */
  epsilon: number;
  /** The `ridge` that was used; 0 without `rank` or `refit`. */
  ridge: number;
  /** Σσᵖ */
  objective: number;
  /** Why the predictions may be poor even so: too few entries for the rank, or columns in different units. */
  notes: string[];
}

/** Fills in a matrix with the lowest rank that fits: min Σσᵖ subject to an error of at most ε on the observed entries. */
export function complete(M: ObservationsInput, options: CompleteOptions = {}): CompleteResult {
  checkOptions(options, ["epsilon", "refit", "rank", "ridge", ...METHOD_OPTIONS]);
  const p = checkExponent(options.p);
  const admm = checkMethodOptions(options) === "admm";
  const { rank } = options;
  checkBoolean("refit", options.refit);
  if (options.epsilon !== "auto") checkNonNegative("epsilon", options.epsilon ?? 0);
  if (rank !== undefined) checkInteger("rank", rank, 1);
  if (rank !== undefined && (admm || options.epsilon !== undefined || options.x0 !== undefined)) {
    throw new InputError(
      "rank",
      'asks for least squares at that rank, so it cannot go with epsilon, x0 or method "admm"',
    );
  }
  if (options.ridge !== "auto") checkNonNegative("ridge", options.ridge ?? 0);
  if (Number(options.ridge) > 0 && rank === undefined && !options.refit)
    throw new InputError("ridge", "steadies least squares at a fixed rank, so it needs rank or refit");
  const budget = new Budget(options, admm ? ADMM_ITERATIONS.general : SPLITTING_ITERATIONS);
  const whole = toObservations("M", M);
  const { matrix: observed, rows, columns, emptyRows, emptyColumns } = occupiedPart(whole);
  const x0 =
    options.x0 && toStart(options.x0, whole.rows, whole.columns).selectRows(rows).selectColumns(columns);
  if (p < 1 && !admm) budget.limitWork(workLimitFor(rows.length * columns.length));

  const completion = new Completion(observed, p, { ...options, x0 }, budget);
  const epsilon = options.epsilon === "auto" ? completion.chooseEpsilon() : (options.epsilon ?? 0);
  const { model, finished, certificate } = completion.solve(epsilon);
  const residual = errorOnEntries(model, observed);
  const allowed = rank === undefined ? allowedResidual(epsilon, norm(observed.values)) : Infinity;
  const { abandoned } = completion;
  if (finished && !abandoned && !(residual <= allowed)) {
    throw new NumericalError(
      "epsilon",
      `${epsilon} cannot be met in double precision; the smallest residual reached is ${residual}`,
    );
  }
  const fault = abandoned ?? missedBound(residual, allowed) ?? certificate.fault;
  const { left, right } = balancedFactors(model);
  const factors = {
    left: spreadRows(left, rows, whole.rows),
    right: spreadRows(right, columns, whole.columns),
  };
  return presented(
    lowRankModel(factors, {
      singularValues: model.values,
      residual,
      epsilon: rank === undefined ? epsilon : residual,
      ridge: completion.ridge,
      objective: lpSum(model.values, p),
      unobservedRows: emptyRows,
      unobservedColumns: emptyColumns,
      notes: completionNotes(observed, model),
      ...conclude(budget, finished, { ...certificate, fault }),
    }),
  );
}
