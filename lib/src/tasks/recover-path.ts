import type { CertifiedFit } from "../core/certificate.js";
import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkInteger, checkOptions } from "../core/validate.js";
import {
  type OperatorInput,
  toOperator,
  toSizedVector,
  toVector,
  type VectorInput,
} from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { checkedPenalty } from "../penalties/check.js";
import type { Penalty } from "../penalties/penalty.js";
import { penalisedFit } from "../solvers/penalised/auto.js";
import { startAtZero } from "../solvers/penalised/continuation.js";
import type { LeastSquaresEngine } from "../solvers/penalised/least-squares.js";
import { defaultRatio, followPath, lambdaGrid, PATH_TOLERANCE } from "../solvers/penalised/path.js";
import { settle } from "../solvers/penalised/posed.js";
import { presentedPath } from "./presentation/presented.js";
import { crossValidate } from "./problems/cross-validate.js";
import { REGRESSION_OPTIONS, type RegressionOptions, RegressionProblem } from "./problems/regression.js";
import { type RecoverResult, resultOf } from "./problems/regression-result.js";

/** A cap that only a problem too ill-conditioned to finish will meet. */
export const PENALISED_ITERATIONS = 1_000_000;

export interface PathOptions extends RegressionOptions, RunOptions {
  p?: number;
  /** In place of λ|x|ᵖ. */
  penalty?: Penalty;
  /** The values of λ, falling. By default `count` of them, from where x leaves zero down to `ratio` times that. */
  lambdas?: VectorInput;
  count?: number;
  ratio?: number;
}

function defaultGrid(engine: LeastSquaresEngine, { count = 50, ratio }: PathOptions, budget: Budget): Vector {
  if (ratio !== undefined && !(ratio > 0 && ratio < 1))
    throw new InputError("ratio", `must be a number between 0 and 1, but is ${ratio}`);
  const first = startAtZero(engine, budget) * (1 + 1e-9);
  return lambdaGrid(first, ratio ?? defaultRatio(engine, first), checkInteger("count", count, 1));
}

function checkedGrid(input: VectorInput): Vector {
  const lambdas = toVector("lambdas", input);
  if (lambdas.length > 0 && lambdas.every((lambda, k) => lambda >= 0 && !(lambda > lambdas[k - 1])))
    return lambdas;
  throw new InputError("lambdas", "must be one or more numbers of 0 or more, in falling order");
}

/** `recover` at each of a falling sequence of λ, every one started from the last. */
export function recoverPath(A: OperatorInput, b: VectorInput, options: PathOptions = {}): RecoverResult[] {
  checkOptions(options, ["p", "penalty", "lambdas", "count", "ratio", ...REGRESSION_OPTIONS, ...RUN_OPTIONS]);
  const budget = new Budget(options, PENALISED_ITERATIONS);
  const operator = toOperator("A", A);
  const target = toSizedVector("b", b, operator.rows, `A has ${operator.rows} rows`);
  const posed = new RegressionProblem(operator, target, checkedPenalty(options), options).pose(budget);
  const { engine } = posed;
  const lambdas =
    options.lambdas === undefined ? defaultGrid(engine, options, budget) : checkedGrid(options.lambdas);
  const results = Array.from(followPath(engine, lambdas, budget, true), (lambda) =>
    resultOf(posed, settle(posed, lambda, options.tolerance ?? PATH_TOLERANCE, budget), lambda, budget),
  );
  return presentedPath(results, A);
}

/** Solves at the λ with the least cross-validated error. */
export function recoverByCrossValidation(
  problem: RegressionProblem,
  options: { folds?: number; seed?: number; tolerance?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const posed = problem.pose(budget);
  const { present } = budget;
  const grid = defaultGrid(posed.engine, {}, budget);
  const { crossValidation, firstFoldAt } = crossValidate(problem, grid, options, budget);
  const { lambdas, errors } = crossValidation;
  const chosen = errors.indexOf(Math.min(...errors));
  const lambda = lambdas[chosen];
  budget.present = present;
  const resultFrom = (fit: CertifiedFit): RecoverResult => ({
    ...resultOf(posed, fit, lambda, budget),
    crossValidation,
  });
  const fit = penalisedFit(posed, { ...options, lambda }, budget);
  if (fit.finished) return resultFrom(fit);
  const x = posed.withFreeFitted(firstFoldAt(chosen));
  const [direct, ofFold] = [fit, { x, finished: false, certificate: posed.certify(x, lambda) }].map(
    resultFrom,
  );
  return direct.objective < ofFold.objective ? direct : ofFold;
}
