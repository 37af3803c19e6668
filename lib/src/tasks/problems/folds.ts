import type { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { checkInteger } from "../../core/validate.js";
import { accurateResidual } from "../../linalg/accurate-product.js";
import type { RowProducts } from "../../linalg/conditioning/row-summary.js";
import type { LinearOperator } from "../../linalg/operator.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { dot, gather, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { solveAt } from "../../solvers/penalised/continuation.js";
import type { LeastSquaresEngine } from "../../solvers/penalised/least-squares.js";
import { followPath } from "../../solvers/penalised/path.js";
import { rowsWhere } from "../../tables/encoding.js";
import type { ConditionedRegression } from "./conditioned-regression.js";
import type { RegressionProblem } from "./regression.js";

/** More folds fit on more rows, for a path each. */
const DEFAULT_FOLDS = 5;
/**
 * The held-out error needs only a rough solve of the lasso, and a sparse matrix pays for each digit in sweeps. With another
 * penalty, a rough solve leads the path to worse local solutions.
 */
const FOLD_TOLERANCE = { lasso: 0.01, sparseLasso: 0.05, other: 1e-3 };
/** The share of a held-out error that may be rounding. */
const FOLD_ACCURACY = 1e-5;

function toleranceFor({ terms, design }: LeastSquaresEngine): number {
  if (terms.p !== 1) return FOLD_TOLERANCE.other;
  return design.storage instanceof PinnedSparse ? FOLD_TOLERANCE.sparseLasso : FOLD_TOLERANCE.lasso;
}

/** A fold's model at one λ. */
export interface FoldPoint {
  /** Followed by the intercept. */
  readonly x: Vector;
  /** The mean squared error on the held-out rows. */
  readonly error: number;
}

/** The rows of a problem, dealt into parts that are each held out once. */
export class Folds {
  readonly count: number;
  readonly rows: number;
  private readonly partOf: Int32Array;
  private readonly parts: Int32Array[];
  private readonly products: RowProducts[] | undefined;

  /** @param pathLength The values of λ that each fold may solve at. */
  constructor(
    private readonly problem: RegressionProblem,
    options: { folds?: number; seed?: number },
    pathLength: number,
    budget: Budget,
  ) {
    const { rows } = problem.A;
    const count = checkInteger("folds", options.folds ?? Math.max(2, Math.min(DEFAULT_FOLDS, rows)), 2);
    if (count > rows) throw new InputError("folds", `is ${count}, but there are only ${rows} rows`);
    const order = new Random(options.seed).permutation(rows);
    [this.count, this.rows] = [count, rows];
    this.partOf = new Int32Array(rows);
    for (let k = 0; k < order.length; k++) this.partOf[order[k]] = k % count;
    this.parts = Array.from({ length: count }, (_, fold) => this.rowsOf(fold, true));
    this.products = problem.productsOver(this.parts, count * pathLength, budget);
  }

  private rowsOf(fold: number, heldOut: boolean): Int32Array {
    return rowsWhere(upTo(this.rows), (i) => (this.partOf[i] === fold) === heldOut);
  }

  /** The problem on all the rows. */
  poseWhole(budget: Budget): ConditionedRegression {
    return this.problem.poseOnProducts(this.products, budget) ?? this.problem.pose(budget);
  }

  private scorer(fold: number): (x: Vector) => number {
    const [{ problem }, rows, products] = [this, this.parts[fold], this.products?.[fold]];
    let A: LinearOperator | undefined;
    const b = gather(problem.b, rows);
    return (x) => {
      const squares = products?.squaredResidual(x) ?? 0;
      if (products && products.rounding(x) <= FOLD_ACCURACY * squares) return squares / rows.length;
      A ??= problem.rowsOf(rows);
      const residual = accurateResidual(A, x.subarray(0, -1), x[A.columns], b);
      return dot(residual, residual) / rows.length;
    };
  }

  /** A fold's models along `lambdas`, each scaled by its share of the rows. It ends with the budget, after one at least. */
  *path(fold: number, lambdas: Vector, budget: Budget): Generator<FoldPoint, void> {
    const { problem } = this;
    const [training, errorOf] = [this.rowsOf(fold, false), this.scorer(fold)];
    const scaled = lambdas.map((lambda) => (lambda * training.length) / this.rows);
    let posed =
      problem.poseOnProducts(this.products?.toSpliced(fold, 1), budget) ?? problem.pose(budget, training);
    const tolerance = toleranceFor(posed.engine);
    let isFirst = true;
    for (const lambda of followPath(posed.engine, scaled, budget)) {
      problem.show(posed, budget);
      let finished = solveAt(posed.engine, lambda, tolerance, budget);
      let x = posed.restore(posed.engine.x, false);
      if (!posed.vouchesFor(x, FOLD_ACCURACY)) {
        posed = problem.pose(budget, training);
        posed.engine.moveTo(posed.enter(x));
        finished = solveAt(posed.engine, lambda, tolerance, budget);
        x = posed.restore(posed.engine.x, false);
      }
      if (!finished && !isFirst) return;
      isFirst = false;
      yield { x, error: errorOf(x) };
    }
  }
}
