import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkExponent, checkInteger, checkLength, checkOptions } from "../core/validate.js";
import { type OperatorInput, toOperator, toVector, type VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { penalisedFit, startAtZero } from "../solvers/penalised/auto.js";
import type { PenalisedSolver } from "../solvers/penalised/least-squares.js";
import { defaultRatio, followPath, lambdaGrid, PATH_TOLERANCE } from "../solvers/penalised/path.js";
import { presentedPath } from "./presentation/presented.js";
import { crossValidate } from "./problems/cross-validate.js";
import { REGRESSION_OPTIONS, type RegressionOptions, RegressionProblem } from "./problems/regression.js";
import { type RecoverResult, resultAt } from "./problems/regression-result.js";

const DEFAULT_COUNT = 50;
/** A cap that only a problem too ill-conditioned to finish will meet. */
export const PENALISED_ITERATIONS = 1_000_000;

export interface PathOptions extends RegressionOptions, RunOptions {
  p?: number;
  /** The values of λ, falling. By default `count` of them, from where x leaves zero down to `ratio` times that. */
  lambdas?: VectorInput;
  count?: number;
  ratio?: number;
}

function defaultGrid(
  solver: PenalisedSolver,
  { count = DEFAULT_COUNT, ratio = defaultRatio(solver.design, solver.p) }: PathOptions,
  budget: Budget,
): Vector {
  if (!(ratio > 0 && ratio < 1))
    throw new InputError("ratio", `must be a number between 0 and 1, but is ${ratio}`);
  return lambdaGrid(startAtZero(solver, budget) * (1 + 1e-9), ratio, checkInteger("count", count, 1));
}

function checkedGrid(input: VectorInput): Vector {
  const lambdas = toVector("lambdas", input);
  if (lambdas.length > 0 && lambdas.every((lambda, k) => lambda >= 0 && !(lambda > lambdas[k - 1])))
    return lambdas;
  throw new InputError("lambdas", "must be one or more numbers of 0 or more, in falling order");
}

/** `recover` at each of a falling sequence of λ, every one started from the last. */
export function recoverPath(A: OperatorInput, b: VectorInput, options: PathOptions = {}): RecoverResult[] {
  checkOptions(options, ["p", "lambdas", "count", "ratio", ...REGRESSION_OPTIONS, ...RUN_OPTIONS]);
  const budget = new Budget(options, PENALISED_ITERATIONS);
  const operator = toOperator("A", A);
  const target = toVector("b", b);
  checkLength("b", target.length, operator.rows, `A has ${operator.rows} rows`);
  const { solver } = new RegressionProblem(operator, target, checkExponent(options.p), options).pose();
  const lambdas =
    options.lambdas === undefined ? defaultGrid(solver, options, budget) : checkedGrid(options.lambdas);
  const path = followPath(solver, lambdas, options.tolerance ?? PATH_TOLERANCE, budget, true);
  const results = Array.from(path, (solved, k) =>
    resultAt(solver, lambdas[k], budget.status(solved), budget.iterations),
  );
  return presentedPath(results, A);
}

/** Solves at the λ with the least cross-validated error. */
export function recoverByCrossValidation(
  problem: RegressionProblem,
  options: { folds?: number; seed?: number; tolerance?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const { solver, costs } = problem.pose();
  const crossValidation = crossValidate(problem, defaultGrid(solver, {}, budget), options, budget);
  const { lambdas, errors } = crossValidation;
  const lambda = lambdas[errors.indexOf(Math.min(...errors))];
  const { finished } = penalisedFit(solver, { ...options, p: problem.p, lambda, costs }, budget);
  return { ...resultAt(solver, lambda, budget.status(finished), budget.iterations), crossValidation };
}
