import { Budget, RUN_OPTIONS, type RunOptions, type Status } from "../core/driver.js";
import { checkExponent, checkLength, checkNonNegative, checkOptions } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { type OperatorInput, toOperator, toVector, type VectorInput } from "../linalg/input.js";
import { residualOf } from "../linalg/operator.js";
import { lpSum, norm, supportOf } from "../linalg/vector.js";
import { checkMethodOptions } from "./method-options.js";
import { ADMM_ITERATIONS, fitByAdmm } from "./recover-admm.js";
import { fitWithinBound } from "./recover-bounded.js";

const METHODS = ["auto", "admm"] as const;

export interface RecoverOptions extends RunOptions {
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** The bound on ‖Ax − b‖₂, absolute and unsquared; 0 by default. */
  epsilon?: number;
  method?: (typeof METHODS)[number];
  /** The penalty parameter of `"admm"`. */
  rho?: number;
  seed?: number;
  /** Where `"admm"` starts; for `"auto"`, one more point to descend from. */
  x0?: VectorInput;
}

export interface RecoverResult {
  x: Float64Array;
  /** The indices of the nonzeros of `x`, ascending. */
  support: number[];
  /** ‖Ax − b‖₂ */
  residual: number;
  /** Σ|x|ᵖ */
  objective: number;
  status: Status;
  iterations: number;
}

/** The sparsest x that explains b: min Σ|xⱼ|ᵖ subject to ‖Ax − b‖₂ ≤ ε. */
export function recover(A: OperatorInput, b: VectorInput, options: RecoverOptions = {}): RecoverResult {
  checkOptions(options, ["p", "epsilon", "method", "rho", "seed", "x0", ...RUN_OPTIONS]);
  const { epsilon = 0, rho, seed = 0, tolerance } = options;
  const p = checkExponent(options.p);
  checkNonNegative("epsilon", epsilon);
  const method = checkMethodOptions(options, METHODS);
  const budget = new Budget(options, method === "admm" ? ADMM_ITERATIONS : Infinity);
  const operator = toOperator("A", A);
  const target = toVector("b", b);
  checkLength("b", target.length, operator.rows, `A has ${operator.rows} rows`);
  const start = options.x0 === undefined ? undefined : toVector("x0", options.x0);
  if (start) checkLength("x0", start.length, operator.columns, `A has ${operator.columns} columns`);

  const settings = { p, rho, seed, tolerance, start };
  const matrix = toEntries("A", operator);
  const { x, finished } = fitWithinBound(
    matrix,
    target,
    epsilon,
    settings,
    budget,
    method === "admm" ? fitByAdmm : undefined,
  );
  return {
    x,
    support: supportOf(x),
    residual: norm(residualOf(matrix, x, target)),
    objective: lpSum(x, p),
    status: budget.status(finished),
    iterations: budget.iterations,
  };
}
