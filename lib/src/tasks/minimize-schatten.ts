import { conclude, type Ending, EXACT, OUTSIDE } from "../core/certificate.js";
import { Budget } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkExponent, checkOptions } from "../core/validate.js";
import type { MatrixInput } from "../linalg/input.js";
import { balancedFactors, expand, zeroSvd } from "../linalg/low-rank.js";
import { lpSum } from "../linalg/vector.js";
import { distanceTo, isInside } from "../sets/convex-set.js";
import { checkMatrixSet, type MatrixSet } from "../sets/matrix-set.js";
import { lowestRankPoint } from "../solvers/low-rank/auto-over-set.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { workLimitFor } from "../solvers/shared/effort.js";
import { type LowRankModel, lowRankModel } from "./models/low-rank.js";
import { presented } from "./presentation/presented.js";
import type { MethodOptions } from "./problems/method-options.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { schattenByAdmm } from "./published/schatten-admm.js";

export interface SchattenOptions extends MethodOptions {
  /** Where the iteration starts. */
  x0?: MatrixInput;
}

export interface SchattenResult extends LowRankModel, Ending {
  singularValues: Float64Array;
  /** Σσᵖ */
  objective: number;
  /** The distance from the matrix to the set. */
  violation: number;
}

/** min Σσᵢ(X)ᵖ over a convex set of matrices. */
export function minimizeSchatten(set: MatrixSet, options: SchattenOptions = {}): SchattenResult {
  checkOptions(options, METHOD_OPTIONS);
  const p = checkExponent(options.p);
  const admm = checkMethodOptions(options) === "admm";
  if (options.x0 && !admm) throw new InputError("x0", 'applies only to method "admm"');
  checkMatrixSet("set", set);
  const budget = new Budget(options, admm ? ADMM_ITERATIONS.general : SPLITTING_ITERATIONS);
  if (p < 1 && !admm) budget.limitWork(workLimitFor(set.dimension));
  const holdsZero = distanceTo(set, new Float64Array(set.dimension)) === 0;
  const { model, finished, certificate } = holdsZero
    ? { model: zeroSvd(set.rows, set.columns), finished: true, certificate: EXACT }
    : admm
      ? schattenByAdmm(set, p, options, budget)
      : lowestRankPoint(set, { p, tolerance: options.tolerance }, budget);
  const entries = expand(model).data;
  return presented(
    lowRankModel(balancedFactors(model), {
      singularValues: model.values,
      objective: lpSum(model.values, p),
      violation: distanceTo(set, entries),
      ...conclude(budget, finished, { ...certificate, fault: isInside(set, entries) ? undefined : OUTSIDE }),
    }),
  );
}
