/** pQN-ADMM on singular values, then the finishing step. */

import { UNPROVED } from "../../core/certificate.js";
import { Budget, drive, type RunOptions, type Status } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, svd } from "../../linalg/factor/svd.js";
import { type MatrixInput, toDense, toMatrix } from "../../linalg/input.js";
import { truncateAt } from "../../linalg/low-rank.js";
import { scale, type Vector } from "../../linalg/vector.js";
import { distanceTo, inUnitsOf } from "../../sets/convex-set.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import { lowestRankPoint } from "../../solvers/low-rank/auto-over-set.js";
import { enterAtRank } from "../../solvers/low-rank/enter-at-rank.js";
import type { CertifiedMatrixFit } from "../../solvers/low-rank/multipliers.js";
import { SPLITTING_ITERATIONS } from "../../solvers/over-sets/restarted-splitting.js";
import { ADMM_TOLERANCE } from "../../solvers/papers/ashour/settings.js";
import { schattenAdmm } from "../../solvers/papers/sleem/schatten-admm.js";

/** The paper gives no ρ. This suits its completion problem, whose point nearest to zero has about this norm. */
const PAPER_RHO = 0.05;
const PAPER_NORM = 100;
/** Singular values of the ADMM's iterate below this share of the largest are on their way to zero. */
const NEGLIGIBLE = 1e-6;

type Settings = RunOptions & { rho?: number; x0?: MatrixInput };

export function toStart(x0: MatrixInput, rows: number, columns: number): DenseMatrix {
  const start = toDense(toMatrix("x0", x0));
  if (start.rows === rows && start.columns === columns) return start;
  throw new InputError("x0", `is ${start.rows} × ${start.columns}, but the matrix is ${rows} × ${columns}`);
}

/** The published iteration, to its low-rank iterate. Without ρ it runs on the matrix rescaled to the paper's size. */
export function runSchattenAdmm(
  set: MatrixSet,
  p: number,
  options: Settings,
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

export function schattenByAdmm(
  set: MatrixSet,
  p: number,
  options: Settings,
  budget: Budget,
): CertifiedMatrixFit {
  const { model, status } = runSchattenAdmm(set, p, options, budget);
  if (status === "time-limit") return { model, finished: false, certificate: UNPROVED };
  const entered = enterAtRank(set, model, new Budget());
  const incumbent = entered.finished ? entered.model : undefined;
  const found = lowestRankPoint(set, { p, incumbent }, finishingBudget(options));
  return { ...found, finished: found.finished && status === "converged" };
}
