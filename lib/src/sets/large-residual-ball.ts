import { NumericalError } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import { type LinearOperator, residualOf, times, transposedTimes } from "../linalg/operator.js";
import { PinnedSparse } from "../linalg/pinned/sparse.js";
import { SparseMatrix } from "../linalg/sparse.js";
import { addScaled, combine, distance, norm, scale, type Vector, zerosLike } from "../linalg/vector.js";
import { type ConvexSet, checkPoint, distanceTo } from "./convex-set.js";
import { type NearestFit, nearestWithin } from "./nearest-fit.js";
import { tightFrameOf } from "./tight-frame.js";

/** The steps of one projection, and of the search for a first point when the set is made. */
const MOST_STEPS = 20_000;
const FIRST_STEPS = 1000;
/** Up to this many entries (128 MiB), an A that products do not suit is read whole after all. */
const LAST_RESORT_ENTRIES = 2 ** 24;
/** About the multiply-adds of a step for each row and column, and of an SVD for each entry and singular value. */
const [STEP_WORK, SVD_WORK] = [100, 3];
/** Each warm start hands on the last one's rounding. It is dropped once the moves add up to this many times the latest. */
const MOST_HISTORY = 1e4;

/** What the maker of the set supplies. */
interface Recourse {
  /** The same set, by a factorisation. */
  factored(): ConvexSet;
  unreachable(least: number): Error;
}

/** ‖Ax − b‖₂ ≤ ε by products alone: in closed form if A is a tight frame, and otherwise by a Krylov method. */
export class LargeResidualBall implements ConvexSet {
  readonly dimension: number;
  private readonly products: LinearOperator;
  private readonly allowed: number;
  private readonly error: Vector;
  private readonly move: Vector;
  /** For a tight frame: b's part in A's range, and the radius there. */
  private readonly closedForm: { gain: number; target: Vector; radius: number } | undefined;
  private factored: ConvexSet | undefined;
  /** What the steps have cost, beyond what projections by a factorisation would have. */
  private excessWork = 0;
  /** The lengths of the moves since the last cold start. */
  private history = 0;

  constructor(
    readonly A: LinearOperator,
    readonly b: Vector,
    readonly epsilon: number,
    private readonly recourse: Recourse,
  ) {
    this.dimension = A.columns;
    this.products = A instanceof SparseMatrix ? new PinnedSparse(A) : A;
    this.allowed = allowedResidual(epsilon, norm(b));
    [this.error, this.move] = [zerosLike(b), new Float64Array(A.columns)];
    const frame = tightFrameOf(this.products);
    if (frame) {
      const { gain } = frame;
      const shortest = (): Vector =>
        transposedTimes(
          A,
          b.map((entry) => entry / gain),
        ).map((entry) => entry / gain);
      const target = frame.independentRows ? b : times(A, shortest());
      const least = norm(target.map((entry, i) => entry - b[i]));
      if (least > this.allowed) throw recourse.unreachable(least);
      const radius = epsilon > least ? epsilon * Math.sqrt(1 - (least / epsilon) ** 2) : 0;
      this.closedForm = { gain, target, radius };
    } else if (!this.search(this.move, this.canFactor ? MOST_STEPS : FIRST_STEPS).settled && this.canFactor)
      this.factored = recourse.factored();
  }

  private get canFactor(): boolean {
    return this.A.rows * this.A.columns <= LAST_RESORT_ENTRIES;
  }

  private search(point: Vector, maxSteps: number): NearestFit {
    const { rows, columns } = this.A;
    const fit = nearestWithin(this.products, this.b, this.epsilon, point, { maxSteps });
    if (fit.least !== undefined) throw this.recourse.unreachable(fit.least);
    this.excessWork += fit.steps * STEP_WORK * (rows + columns) - 2 * Math.min(rows, columns) * columns;
    return fit;
  }

  /** A move within A's row space leaves the projection on Ax = b as it is, so the last move is a start wherever it fits better. */
  private startFor(point: Vector): Vector {
    const { products, b, error, move } = this;
    if (this.epsilon === 0 && this.history > 0 && this.history < MOST_HISTORY * norm(move)) {
      addScaled(1, point, move);
      if (norm(residualOf(products, move, b, error)) < norm(residualOf(products, point, b, error)) / 2)
        return move;
    }
    this.history = 0;
    return point;
  }

  /** The projection, or the best point reached if it does not settle. */
  private approach(point: Vector): NearestFit {
    const fit = this.search(this.startFor(point), MOST_STEPS);
    combine(1, fit.x, -1, point, this.move);
    this.history += distance(fit.x, point);
    return fit;
  }

  private projectInClosedForm(point: Vector, out: Vector): boolean {
    if (!this.closedForm) return false;
    const { gain, target, radius } = this.closedForm;
    const size = norm(residualOf(this.products, point, target, this.error));
    if (size <= radius) out.set(point);
    else {
      scale((1 - radius / size) / gain, this.error);
      this.products.applyTransposed(this.error, this.move);
      combine(1, point, -1 / gain, this.move, out);
    }
    return true;
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    if (this.projectInClosedForm(point, out)) return;
    const { rows, columns } = this.A;
    if (this.canFactor && this.excessWork > SVD_WORK * rows * columns * Math.min(rows, columns))
      this.factored ??= this.recourse.factored();
    if (!this.factored) {
      const { x, settled, steps, residual } = this.approach(point);
      if (settled) {
        out.set(x);
        return;
      }
      if (!this.canFactor) {
        const cause = `is too ill-conditioned for a bound of ${this.epsilon}: a projection has not settled after ${steps} steps`;
        throw new NumericalError(
          "A",
          `${cause}, at a residual of ${residual.toPrecision(3)}; try a larger epsilon`,
        );
      }
      this.factored = this.recourse.factored();
    }
    this.factored.project(point, out);
  }

  /** For a report, which must not fail or take long: where a projection would, this is the distance that its first steps cover. */
  distanceFrom(point: Vector): number {
    if (this.closedForm || this.factored) return distanceTo(this, point);
    const options = { maxSteps: FIRST_STEPS, tolerance: 1e-3 };
    return distance(nearestWithin(this.products, this.b, this.epsilon, point, options).x, point);
  }

  contains(point: Vector): boolean {
    return (
      this.factored?.contains?.(point) ??
      norm(residualOf(this.products, point, this.b, this.error)) <= this.allowed
    );
  }
}
