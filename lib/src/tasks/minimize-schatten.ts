import { Budget, drive, RUN_OPTIONS, type RunOptions, type Status } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkExponent, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { type Svd, svd } from "../linalg/factor/svd.js";
import { type MatrixInput, toDense, toMatrix } from "../linalg/input.js";
import { balancedFactors, expand, truncateAt, zeroSvd } from "../linalg/low-rank.js";
import { lpSum, scale, type Vector } from "../linalg/vector.js";
import { distanceTo, inUnitsOf } from "../sets/convex-set.js";
import { checkMatrixSet, type MatrixSet } from "../sets/matrix-set.js";
import { enterAtRank, lowestRankPoint, type MatrixFit } from "../solvers/low-rank/auto-over-set.js";
import { schattenAdmm } from "../solvers/papers/sleem/schatten-admm.js";
import { type LowRankModel, lowRankModel } from "./models/low-rank.js";
import { presented } from "./presentation/presented.js";
import { checkMethodOptions } from "./problems/method-options.js";

const METHODS = ["auto", "admm"] as const;
/** Sleem §6.2's budget. */
export const SCHATTEN_ADMM_ITERATIONS = 1000;
export const SPLITTING_ITERATIONS = 100_000;
const ADMM_TOLERANCE = 1e-4;
/** The paper gives no ρ. This suits its completion problem, whose point nearest to zero has about this norm. */
const PAPER_RHO = 0.05;
const PAPER_NORM = 100;
/** Singular values of the ADMM's iterate below this share of the largest are on their way to zero. */
const NEGLIGIBLE = 1e-6;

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

export function toStart(x0: MatrixInput, rows: number, columns: number): DenseMatrix {
  const start = toDense(toMatrix("x0", x0));
  if (start.rows === rows && start.columns === columns) return start;
  throw new InputError("x0", `is ${start.rows} × ${start.columns}, but the matrix is ${rows} × ${columns}`);
}

/** The published iteration, to its low-rank iterate. Without ρ it runs on the matrix rescaled to the paper's size. */
export function runSchattenAdmm(
  set: MatrixSet,
  p: number,
  options: SchattenOptions,
  budget: Budget,
): { model: Svd; status: Status } {
  const { rows, columns } = set;
  const { rho, x0, tolerance = ADMM_TOLERANCE } = options;
  const unit = rho === undefined ? distanceTo(set, new Float64Array(set.dimension)) / PAPER_NORM : 1;
  const start: Vector | undefined = x0 && toStart(x0, rows, columns).data.map((entry) => entry / unit);
  const iterates = schattenAdmm(
    { ...inUnitsOf(unit, set), rows, columns },
    { p, rho: rho ?? PAPER_RHO, start },
  );
  const { last, status } = drive(iterates, tolerance, budget);
  const model = svd(new DenseMatrix(rows, columns, last.x));
  scale(unit, model.values);
  return { model: truncateAt(model, NEGLIGIBLE * model.values[0]), status };
}

/** What follows the published ADMM is a finishing step, and spends none of its iterations. */
export function finishingBudget({ timeLimit }: RunOptions): Budget {
  return new Budget({ timeLimit }, SPLITTING_ITERATIONS);
}

function fitByAdmm(set: MatrixSet, p: number, options: SchattenOptions, budget: Budget): MatrixFit {
  const { model, status } = runSchattenAdmm(set, p, options, budget);
  if (status === "time-limit") return { model, finished: false };
  const entered = enterAtRank(set, model, new Budget());
  const incumbent = entered.finished ? entered.model : undefined;
  const found = lowestRankPoint(set, { p, incumbent }, finishingBudget(options));
  return { model: found.model, finished: found.finished && status === "converged" };
}

/** min Σσᵢ(X)ᵖ over a convex set of matrices. */
export function minimizeSchatten(set: MatrixSet, options: SchattenOptions = {}): SchattenResult {
  checkOptions(options, ["p", "method", "rho", "seed", "x0", ...RUN_OPTIONS]);
  const p = checkExponent(options.p);
  const admm = checkMethodOptions(options, METHODS) === "admm";
  if (options.x0 && !admm) throw new InputError("x0", 'applies only to method "admm"');
  checkMatrixSet("set", set);
  const budget = new Budget(options, admm ? SCHATTEN_ADMM_ITERATIONS : SPLITTING_ITERATIONS);
  const holdsZero = distanceTo(set, new Float64Array(set.dimension)) === 0;
  const { model, finished } = holdsZero
    ? { model: zeroSvd(set.rows, set.columns), finished: true }
    : admm
      ? fitByAdmm(set, p, options, budget)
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
