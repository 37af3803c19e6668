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
import { presentedPath } from "./presentation/presented.js";
import { crossValidate } from "./problems/cross-validate.js";
import { REGRESSION_OPTIONS, type RegressionOptions, RegressionProblem } from "./problems/regression.js";
import { type RecoverResult, resultAt } from "./problems/regression-result.js";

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
  const engine = new RegressionProblem(operator, target, checkedPenalty(options), options).pose();
  const lambdas =
    options.lambdas === undefined ? defaultGrid(engine, options, budget) : checkedGrid(options.lambdas);
  const path = followPath(engine, lambdas, options.tolerance ?? PATH_TOLERANCE, budget, true);
  const results = Array.from(path, (solved, k) => resultAt(engine, lambdas[k], solved, budget));
  return presentedPath(results, A);
}

/** Solves at the λ with the least cross-validated error. */
export function recoverByCrossValidation(
  problem: RegressionProblem,
  options: { folds?: number; seed?: number; tolerance?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const engine = problem.pose();
  const crossValidation = crossValidate(problem, defaultGrid(engine, {}, budget), options, budget);
  const { lambdas, errors } = crossValidation;
  const lambda = lambdas[errors.indexOf(Math.min(...errors))];
  const { finished } = penalisedFit(engine, { ...options, lambda }, budget);
  return { ...resultAt(engine, lambda, finished, budget), crossValidation };
}
