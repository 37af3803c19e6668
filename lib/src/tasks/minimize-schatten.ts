import { Budget, RUN_OPTIONS, type RunOptions, type Status } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkExponent, checkOptions } from "../core/validate.js";
import type { MatrixInput } from "../linalg/input.js";
import { balancedFactors, expand, zeroSvd } from "../linalg/low-rank.js";
import { lpSum } from "../linalg/vector.js";
import { distanceTo } from "../sets/convex-set.js";
import { checkMatrixSet, type MatrixSet } from "../sets/matrix-set.js";
import { lowestRankPoint } from "../solvers/low-rank/auto-over-set.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { type LowRankModel, lowRankModel } from "./models/low-rank.js";
import { presented } from "./presentation/presented.js";
import { checkMethodOptions } from "./problems/method-options.js";
import { schattenByAdmm } from "./published/schatten-admm.js";

const METHODS = ["auto", "admm"] as const;
export interface SchattenOptions extends RunOptions {
  /** In (0, 1]; ½ by default. 1 is the nuclear norm. */
  p?: number;
  method?: (typeof METHODS)[number];
  /** The penalty parameter of `"admm"`. */
  rho?: number;
  seed?: number;
  /** Where the iteration starts. */
  x0?: MatrixInput;
}

export interface SchattenResult extends LowRankModel {
  singularValues: Float64Array;
  /** Σσᵖ */
  objective: number;
  /** The distance from the matrix to the set. */
  violation: number;
  status: Status;
  iterations: number;
}

/** min Σσᵢ(X)ᵖ over a convex set of matrices. */
export function minimizeSchatten(set: MatrixSet, options: SchattenOptions = {}): SchattenResult {
  checkOptions(options, ["p", "method", "rho", "seed", "x0", ...RUN_OPTIONS]);
  const p = checkExponent(options.p);
  const admm = checkMethodOptions(options, METHODS) === "admm";
  if (options.x0 && !admm) throw new InputError("x0", 'applies only to method "admm"');
  checkMatrixSet("set", set);
  const budget = new Budget(options, admm ? ADMM_ITERATIONS.general : SPLITTING_ITERATIONS);
  const holdsZero = distanceTo(set, new Float64Array(set.dimension)) === 0;
  const { model, finished } = holdsZero
    ? { model: zeroSvd(set.rows, set.columns), finished: true }
    : admm
      ? schattenByAdmm(set, p, options, budget)
      : lowestRankPoint(set, { p, tolerance: options.tolerance }, budget);
  return presented(
    lowRankModel(balancedFactors(model), {
      singularValues: model.values,
      objective: lpSum(model.values, p),
      violation: distanceTo(set, expand(model).data),
      status: budget.status(finished),
      iterations: budget.iterations,
    }),
  );
}
