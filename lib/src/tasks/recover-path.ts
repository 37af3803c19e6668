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
import type { ConditionedRegression } from "./problems/conditioned-regression.js";
import { crossValidate } from "./problems/cross-validate.js";
import { Folds } from "./problems/folds.js";
import { REGRESSION_OPTIONS, type RegressionOptions, RegressionProblem } from "./problems/regression.js";
import { type RecoverResult, resultOf } from "./problems/regression-result.js";
import { RESULT_ACCURACY } from "./problems/summarised-regression.js";

/** A cap that only a problem too ill-conditioned to finish will meet. */
export const PENALISED_ITERATIONS = 1_000_000;

/** The values of λ in the default grid. */
const COUNT = 50;
/** The tolerance of a solve at one λ, and how many of a path's solves it takes as long as, with its set-up and its stages. */
const FIT_TOLERANCE = 1e-7;
const STAGES = 24;
/** The default grid goes on until nearly every column of a tall matrix is in, which makes its solves this much dearer. */
const WHOLE_WAY = 4;

export interface PathOptions extends RegressionOptions, RunOptions {
  p?: number;
  /** In place of λ|x|ᵖ. */
  penalty?: Penalty;
  /** The values of λ, falling. By default `count` of them, from where x leaves zero down to `ratio` times that. */
  lambdas?: VectorInput;
  count?: number;
  ratio?: number;
}

function defaultGrid(
  engine: LeastSquaresEngine,
  { count = COUNT, ratio }: PathOptions,
  budget: Budget,
): Vector {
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

/** Makes results of the fits of `posed`. One that a summary cannot vouch for is first settled on the rows themselves. */
function finisher(
  problem: RegressionProblem,
  posed: ConditionedRegression,
  tolerance: number,
  budget: Budget,
): (fit: CertifiedFit, lambda: number) => RecoverResult {
  let onRows: ConditionedRegression | undefined;
  return (fit, lambda) => {
    if (posed.vouchesFor(fit.x, RESULT_ACCURACY)) return resultOf(posed, fit, lambda, budget);
    onRows ??= problem.pose(budget);
    problem.show(onRows, budget);
    onRows.engine.moveTo(onRows.enter(fit.x));
    const settled = settle(onRows, lambda, tolerance, budget);
    problem.show(posed, budget);
    return resultOf(onRows, settled, lambda, budget);
  };
}

/** `recover` at each of a falling sequence of λ, every one started from the last. */
export function recoverPath(A: OperatorInput, b: VectorInput, options: PathOptions = {}): RecoverResult[] {
  checkOptions(options, ["p", "penalty", "lambdas", "count", "ratio", ...REGRESSION_OPTIONS, ...RUN_OPTIONS]);
  const budget = new Budget(options, PENALISED_ITERATIONS);
  const operator = toOperator("A", A);
  const target = toSizedVector("b", b, operator.rows, `A has ${operator.rows} rows`);
  const problem = new RegressionProblem(operator, target, checkedPenalty(options), options);
  const given = options.lambdas === undefined ? undefined : checkedGrid(options.lambdas);
  const solves = given?.length ?? (options.count ?? COUNT) * (options.ratio ? 1 : WHOLE_WAY);
  // A search gains little from a summary of a small matrix, and may end at other local solutions on it.
  const products =
    problem.isLasso || !problem.isSmall ? problem.productsOver([undefined], solves, budget) : undefined;
  const posed = problem.poseOnProducts(products, budget) ?? problem.pose(budget);
  const { tolerance = PATH_TOLERANCE } = options;
  const finish = finisher(problem, posed, tolerance, budget);
  const lambdas = given ?? defaultGrid(posed.engine, options, budget);
  const results = Array.from(followPath(posed.engine, lambdas, budget, true), (lambda) =>
    finish(settle(posed, lambda, tolerance, budget), lambda),
  );
  return presentedPath(results, A);
}

/** Solves at one λ. */
export function recoverAt(
  problem: RegressionProblem,
  options: { lambda: number; tolerance?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const { lambda, tolerance = FIT_TOLERANCE } = options;
  const products =
    problem.isLasso && !problem.isSmall ? problem.productsOver([undefined], STAGES, budget) : undefined;
  const posed = problem.poseOnProducts(products, budget) ?? problem.pose(budget);
  return finisher(problem, posed, tolerance, budget)(penalisedFit(posed, options, budget), lambda);
}

/** Solves at the λ with the least cross-validated error. */
export function recoverByCrossValidation(
  problem: RegressionProblem,
  options: { folds?: number; seed?: number; tolerance?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const folds = new Folds(problem, options, COUNT, budget);
  const posed = folds.poseWhole(budget);
  const { crossValidation, firstFoldAt } = crossValidate(
    folds,
    defaultGrid(posed.engine, {}, budget),
    budget,
  );
  const { lambdas, errors } = crossValidation;
  const chosen = errors.indexOf(Math.min(...errors));
  const lambda = lambdas[chosen];
  problem.show(posed, budget);
  const finish = finisher(problem, posed, options.tolerance ?? FIT_TOLERANCE, budget);
  // The lasso has one solution, and a fold's is near it.
  const start = options.start ?? (posed.terms.p === 1 ? firstFoldAt(chosen) : undefined);
  const fit = penalisedFit(posed, { ...options, lambda, start }, budget);
  const direct = { ...finish(fit, lambda), crossValidation };
  if (fit.finished) return direct;
  const x = posed.withFreeFitted(firstFoldAt(chosen));
  const ofFold = finish({ x, finished: false, certificate: posed.certify(x, lambda) }, lambda);
  return direct.objective < ofFold.objective ? direct : { ...ofFold, crossValidation };
}
