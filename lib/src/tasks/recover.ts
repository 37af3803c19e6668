import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import type { Fit, FitOptions } from "../core/fit.js";
import { checkExponent, checkLength, checkNonNegative, checkOptions } from "../core/validate.js";
import { checkOperator, toEntries } from "../linalg/check-operator.js";
import { DenseMatrix } from "../linalg/dense.js";
import { isMatrix, type OperatorInput, toOperator, toVector, type VectorInput } from "../linalg/input.js";
import { type LinearOperator, residualOf } from "../linalg/operator.js";
import { lpSum, norm, type Vector } from "../linalg/vector.js";
import { penalisedFit } from "../solvers/penalised/auto.js";
import { boundByPenalty } from "../solvers/residual-bound/by-lasso.js";
import { fitWithinBound } from "../solvers/residual-bound/within-bound.js";
import { linearRegressor } from "./models/linear.js";
import { presented } from "./presentation/presented.js";
import { checkMethodOptions } from "./problems/method-options.js";
import {
  REGRESSION_OPTIONS,
  type RegressionOptions,
  RegressionProblem,
  usesRegressionOptions,
} from "./problems/regression.js";
import { type RecoverResult, resultAt } from "./problems/regression-result.js";
import { ADMM_ITERATIONS, fitByAdmm } from "./published/admm.js";
import {
  AFFINE_SCALING_METHODS,
  AFFINE_SCALING_OPTIONS,
  type AffineScalingOptions,
  fitByAffineScaling,
} from "./published/affine-scaling.js";
import { fitByApg } from "./published/apg.js";
import { PENALISED_ITERATIONS, recoverByCrossValidation } from "./recover-path.js";

const METHODS = ["auto", "admm", "apg", "fista", ...AFFINE_SCALING_METHODS] as const;
type Method = (typeof METHODS)[number];

/** The active-set method keeps a dense factor of up to rows × min(rows, columns) entries, and reads an operator whole. */
const SPARSE_FACTOR_ENTRIES = 2 ** 22;
const OPERATOR_ENTRIES = 2 ** 20;

export interface RecoverOptions extends RunOptions, RegressionOptions, AffineScalingOptions {
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** The bound on ‖Ax − b‖₂, absolute and unsquared; 0 by default. */
  epsilon?: number;
  /** The weight of the penalty, in place of a bound; `"auto"` chooses it by cross-validation. */
  lambda?: number | "auto";
  /** For `lambda: "auto"`; 5 by default. */
  folds?: number;
  method?: Method;
  /** The penalty parameter of `"admm"`. */
  rho?: number;
  seed?: number;
  /** Where a published method starts; for `"auto"`, one more point to descend from. */
  x0?: VectorInput;
}

function checkCombination(options: RecoverOptions, method: Method): void {
  const { lambda, epsilon, folds } = options;
  const penalised = method === "apg" || method === "fista";
  if (lambda !== "auto") checkNonNegative("lambda", lambda ?? 0);
  checkNonNegative("epsilon", epsilon ?? 0);
  if (lambda !== undefined && epsilon !== undefined)
    throw new InputError("lambda", "cannot go with epsilon; give one of them");
  if (folds !== undefined && lambda !== "auto")
    throw new InputError("folds", 'applies only to lambda "auto"');
  if (penalised && typeof lambda !== "number")
    throw new InputError("lambda", `must be a number for method "${method}"`);
  if (!penalised && method !== "auto" && lambda !== undefined)
    throw new InputError("lambda", `does not apply to method "${method}", which takes epsilon`);
  const own = REGRESSION_OPTIONS.find((key) => options[key]);
  if (own && method !== "auto") throw new InputError(own, 'applies only to method "auto"');
  const scaling = AFFINE_SCALING_OPTIONS.find((key) => options[key] !== undefined);
  if (scaling && !(AFFINE_SCALING_METHODS as readonly string[]).includes(method)) {
    throw new InputError(scaling, `applies only to the methods ${AFFINE_SCALING_METHODS.join(", ")}`);
  }
}

function suitsActiveSet(A: LinearOperator): boolean {
  if (A instanceof DenseMatrix) return true;
  return isMatrix(A)
    ? A.rows * Math.min(A.rows, A.columns) <= SPARSE_FACTOR_ENTRIES
    : A.rows * A.columns <= OPERATOR_ENTRIES;
}

function byPenalty(
  problem: RegressionProblem,
  options: RecoverOptions,
  settings: FitOptions,
  budget: Budget,
): RecoverResult {
  const { lambda, epsilon = 0 } = options;
  if (lambda === "auto") return recoverByCrossValidation(problem, { ...options, ...settings }, budget);
  const { solver, costs } = problem.pose();
  const { x, finished } =
    lambda === undefined
      ? boundByPenalty(solver, epsilon, { ...settings, costs }, budget)
      : penalisedFit(solver, { ...settings, costs, lambda }, budget);
  solver.setPenalty(problem.p, costs);
  solver.moveTo(x);
  return resultAt(solver, lambda, budget.status(finished), budget.iterations);
}

function byMethod(
  method: Method,
  A: LinearOperator,
  b: Vector,
  settings: RecoverOptions & FitOptions,
  budget: Budget,
): Fit {
  const { epsilon = 0 } = settings;
  if (method === "apg" || method === "fista") {
    if (!isMatrix(A)) checkOperator("A", A);
    return fitByApg(method, A, b, { ...settings, lambda: settings.lambda as number }, budget);
  }
  const matrix = toEntries("A", A);
  if (method !== "auto" && method !== "admm")
    return fitByAffineScaling(method, matrix, b, epsilon, settings, budget);
  return fitWithinBound(matrix, b, epsilon, settings, budget, method === "admm" ? fitByAdmm : undefined);
}

/** The sparsest x that explains b: min Σ|xⱼ|ᵖ subject to ‖Ax − b‖₂ ≤ ε, or min ½‖Ax − b‖² + λΣ|xⱼ|ᵖ. */
export function recover(A: OperatorInput, b: VectorInput, options: RecoverOptions = {}): RecoverResult {
  checkOptions(options, [
    "p",
    "epsilon",
    "lambda",
    "folds",
    "method",
    "rho",
    "seed",
    "x0",
    ...REGRESSION_OPTIONS,
    ...AFFINE_SCALING_OPTIONS,
    ...RUN_OPTIONS,
  ]);
  const p = checkExponent(options.p);
  const method = checkMethodOptions(options, METHODS);
  checkCombination(options, method);
  const budget = new Budget(options, method === "admm" ? ADMM_ITERATIONS : PENALISED_ITERATIONS);
  const operator = toOperator("A", A);
  const target = toVector("b", b);
  checkLength("b", target.length, operator.rows, `A has ${operator.rows} rows`);
  const start = options.x0 === undefined ? undefined : toVector("x0", options.x0);
  if (start) checkLength("x0", start.length, operator.columns, `A has ${operator.columns} columns`);

  const { lambda, tolerance } = options;
  if (
    method === "auto" &&
    (lambda !== undefined || usesRegressionOptions(options) || !suitsActiveSet(operator))
  ) {
    const problem = new RegressionProblem(operator, target, p, options);
    return presented(byPenalty(problem, options, { p, tolerance, start }, budget), A);
  }
  const fit = byMethod(method, operator, target, { ...options, p, start }, budget);
  const { x, finished, residual = norm(residualOf(operator, x, target)) } = fit;
  const penalty = lpSum(x, p);
  return presented(
    {
      ...linearRegressor(x),
      residual,
      ...(typeof lambda === "number"
        ? { objective: residual ** 2 / 2 + lambda * penalty, lambda }
        : { objective: penalty }),
      status: budget.status(finished),
      iterations: budget.iterations,
    },
    A,
  );
}
