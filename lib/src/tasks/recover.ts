import { Budget, type SolveOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import {
  checkBoolean,
  checkExponent,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import {
  type OperatorInput,
  toOperator,
  toOptionalVector,
  toSizedVector,
  toVector,
  type VectorInput,
} from "../linalg/input.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import { leastSquares } from "../losses/least-squares.js";
import { checkedPenalty } from "../penalties/check.js";
import { lp } from "../penalties/lp.js";
import type { Penalty } from "../penalties/penalty.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import type { RestartOptions } from "../solvers/papers/mourad/imcca.js";
import { PROOF_SECONDS } from "../solvers/subset/auto.js";
import { presented } from "./presentation/presented.js";
import { BoundedRegression } from "./problems/bounded-regression.js";
import type { MethodOptions } from "./problems/method-options.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { REGRESSION_OPTIONS, type RegressionOptions, RegressionProblem } from "./problems/regression.js";
import { type RecoverResult, resultOf } from "./problems/regression-result.js";
import { recoverSubset } from "./problems/subset-regression.js";
import { recoverByAdmm } from "./published/admm.js";
import { AFFINE_SCALING_METHODS, AFFINE_SCALING_OPTIONS, affineScaling } from "./published/affine-scaling.js";
import { fitByApg } from "./published/apg.js";
import {
  type PathOptions,
  PENALISED_ITERATIONS,
  recoverAt,
  recoverByCrossValidation,
} from "./recover-path.js";

const METHODS = ["auto", "admm", "apg", "fista", ...AFFINE_SCALING_METHODS] as const;
type Method = (typeof METHODS)[number];

export interface RecoverOptions extends MethodOptions<Method>, RegressionOptions, RestartOptions {
  /** For `"auto"`, a penalty in place of ℓp. For the affine scaling methods, `"lp"` (the default) or `"log"`. */
  penalty?: "lp" | "log" | Penalty;
  /** The bound on ‖Ax − b‖₂, absolute and unsquared; 0 by default. */
  epsilon?: number;
  /** The weight of the penalty, in place of a bound; `"auto"` chooses it by cross-validation. */
  lambda?: number | "auto";
  /** For `lambda: "auto"`; 5 by default. */
  folds?: number;
  /** Least squares on the best columns, at most this many, in place of a bound or a λ. */
  nonzeros?: number;
  /** With `nonzeros`: prove the answer best, or at the time limit (a minute by default) return the bound reached. */
  certify?: boolean;
  /** Where a published method starts; for `"auto"`, one more point to descend from. */
  x0?: VectorInput;
}

function checkSubsetOptions(options: RecoverOptions, method: Method): void {
  const certify = checkBoolean("certify", options.certify);
  if (options.nonzeros === undefined) {
    if (certify) throw new InputError("certify", "applies only with nonzeros");
    return;
  }
  checkInteger("nonzeros", options.nonzeros);
  const rival = (["epsilon", "lambda"] as const).find((key) => options[key] !== undefined);
  if (rival) throw new InputError("nonzeros", `cannot go with ${rival}; give one of them`);
  if (method !== "auto") throw new InputError("nonzeros", 'applies only to method "auto"');
  const clash = certify ? "certify" : options.weights && "weights";
  if (options.nonNegative && clash)
    throw new InputError(clash, "cannot go with both nonzeros and nonNegative");
  if (options.weights && toVector("weights", options.weights).some((weight) => weight !== 0 && weight !== 1))
    throw new InputError(
      "weights",
      "must be 1, or 0 for a column that is always in and not counted, to go with nonzeros",
    );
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
  const own =
    typeof options.penalty === "object" ? "penalty" : REGRESSION_OPTIONS.find((key) => options[key]);
  if (own && method !== "auto") throw new InputError(own, 'applies only to method "auto"');
  const leftToCheck = method === "auto" && options.penalty !== "lp" && options.penalty !== "log" && "penalty";
  const scaling = AFFINE_SCALING_OPTIONS.find((key) => options[key] !== undefined && key !== leftToCheck);
  if (scaling && !(AFFINE_SCALING_METHODS as readonly string[]).includes(method)) {
    throw new InputError(scaling, `applies only to the methods ${AFFINE_SCALING_METHODS.join(", ")}`);
  }
}

function automatically(
  problem: RegressionProblem,
  options: RecoverOptions & { start?: Vector },
  budget: Budget,
): RecoverResult {
  const { lambda, epsilon = 0, nonzeros } = options;
  if (nonzeros !== undefined) return recoverSubset(problem, nonzeros, options, budget);
  if (lambda === undefined) return problem.solveWithin(epsilon, options, budget);
  if (lambda === "auto") return recoverByCrossValidation(problem, options, budget);
  return recoverAt(problem, { ...options, lambda }, budget);
}

function asPublished(
  method: Exclude<Method, "auto">,
  A: LinearOperator,
  b: Vector,
  options: RecoverOptions & SolveOptions,
  budget: Budget,
): RecoverResult {
  const { p, epsilon = 0, tolerance, start } = options;
  if (method === "apg" || method === "fista") {
    const [lambda, posed] = [options.lambda as number, new RegressionProblem(A, b, lp(p)).pose(budget)];
    const fit = fitByApg(method, leastSquares(A, b), { p, lambda, tolerance, start }, posed, budget);
    return resultOf(posed, fit, lambda, budget);
  }
  const matrix = toEntries("A", A);
  const posed = new RegressionProblem(matrix, b, lp(p)).pose(budget);
  const fit = new BoundedRegression(posed, epsilon).byActiveSet(
    method === "admm"
      ? (solver) => recoverByAdmm(solver, options, budget)
      : affineScaling(method, matrix, b, options as SolveOptions, budget),
  );
  return resultOf(posed, fit, undefined, budget);
}

/** The sparsest x that explains b: min Σ|xⱼ|ᵖ subject to ‖Ax − b‖₂ ≤ ε, or min ½‖Ax − b‖² + λΣ|xⱼ|ᵖ, or least squares on the best k columns. */
export function recover(A: OperatorInput, b: VectorInput, options: RecoverOptions = {}): RecoverResult {
  checkOptions(options, [
    "epsilon",
    "lambda",
    "folds",
    "nonzeros",
    "certify",
    ...REGRESSION_OPTIONS,
    ...AFFINE_SCALING_OPTIONS,
    ...METHOD_OPTIONS,
  ]);
  const p = checkExponent(options.p);
  const method = checkMethodOptions(options, METHODS);
  checkCombination(options, method);
  checkSubsetOptions(options, method);
  const limits = options.certify ? { ...options, timeLimit: options.timeLimit ?? PROOF_SECONDS } : options;
  const budget = new Budget(limits, method === "admm" ? ADMM_ITERATIONS.recover : PENALISED_ITERATIONS);
  const operator = toOperator("A", A);
  const target = toSizedVector("b", b, operator.rows, `A has ${operator.rows} rows`);
  const start = toOptionalVector("x0", options.x0, operator.columns, `A has ${operator.columns} columns`);
  if (method !== "auto")
    return presented(asPublished(method, operator, target, { ...options, p, start }, budget), A);
  const penalty = checkedPenalty(options as PathOptions);
  // A count of columns has no units, so the paths that lead to it must have none.
  const settings = options.nonzeros === undefined ? options : { ...options, standardize: true };
  return presented(
    automatically(new RegressionProblem(operator, target, penalty, settings), { ...options, start }, budget),
    A,
  );
}
