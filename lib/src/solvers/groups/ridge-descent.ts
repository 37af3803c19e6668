import type { Budget } from "../../core/driver.js";
import { addScaled, combine, dot, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { pooledZeros } from "../../numeric/pooled.js";
import type { Point } from "./newton.js";
import { type GroupProblem, pullsOn, scoresOf } from "./problem.js";

const MOST_STEPS = 200;
/** One step says less than Newton's does of what is left, so it must gain this much less to be the last. */
const LAST_STEP = 0.005;
/** Newton steps along one direction, for a likelihood. They take no product. */
const LINE_STEPS = 3;

/**
 * The loss on every column plus a ridge, by conjugate gradients (Polak and Ribière). A step takes two products and no Gram matrix.
 * All columns get one scale, which keeps the steps in the span of the rows, however many columns there are.
 */
export class RidgeDescent {
  private readonly all: Int32Array;
  private readonly B: Vector;
  private readonly scores: Vector;
  private readonly rowPulls: Vector;
  private readonly means: Vector;
  private value: number;
  /** Each column's mean, by the rows' curvature at the start, and the sum of that curvature. */
  private readonly centres: Vector;
  private readonly curvature: number;

  /** @param constant The best fit of the constant alone. */
  constructor(
    private readonly problem: GroupProblem,
    constant: Point,
    private readonly budget: Budget,
  ) {
    const { X, loss } = problem;
    this.all = upTo(X.columns);
    this.B = pooledZeros(X.columns * loss.outputs);
    this.B.set(constant.values);
    [this.scores, this.rowPulls, this.means] = [0, 1, 2].map(() => pooledZeros(X.rows * loss.outputs));
    scoresOf(X, this.all.subarray(0, 1), constant.values, this.scores);
    this.value = loss.evaluate(this.scores, this.rowPulls, this.means);
    const [weights, first] = [pooledZeros(X.rows), pooledZeros(X.rows)];
    for (let k = 0; k < loss.outputs; k++)
      addScaled(1 / loss.outputs, loss.curvature(this.means, k, k), weights);
    X.combine(this.all.subarray(0, 1), Float64Array.of(1), first);
    const overlaps = pullsOn(
      X,
      this.all,
      first.map((entry, i) => entry * weights[i]),
    );
    this.curvature = overlaps[0];
    this.centres = overlaps.map((overlap) => overlap / this.curvature);
  }

  /** Writes minus the gradient into `pulls`, and into `out` the step that it gives if the columns are centred and orthogonal. */
  private steepest(ridge: number, pulls: Vector, out: Vector): void {
    const { B, centres, curvature, problem } = this;
    const { X, loss, rows } = problem;
    const { outputs } = loss;
    const scale = 1 / (ridge + curvature * Math.max(1, X.columns / rows));
    pullsOn(X, this.all, this.rowPulls, pulls);
    for (let k = 0; k < outputs; k++) {
      const constant = pulls[k];
      let shift = 0;
      for (let j = 1, at = outputs + k; j < centres.length; j++, at += outputs) {
        const pull = pulls[at] - ridge * B[at];
        const step = scale * (pull - centres[j] * constant);
        pulls[at] = pull;
        out[at] = step;
        shift += centres[j] * step;
      }
      out[k] = constant / curvature - shift;
    }
  }

  /** Moves to the lowest point along a direction, whose scores are `change`. Returns the gain. */
  private lineSearch(ridge: number, direction: Vector, change: Vector, bent: Vector): number {
    const { B, scores, rowPulls, means } = this;
    const { loss } = this.problem;
    const shrunk = direction.subarray(loss.outputs);
    const [along, squares] = [ridge * dot(B.subarray(loss.outputs), shrunk), ridge * dot(shrunk, shrunk)];
    const before = this.value;
    let [reach, gain] = [0, 0];
    const goTo = (next: number): number => {
      addScaled(next - reach, change, scores);
      reach = next;
      this.value = loss.evaluate(scores, rowPulls, means);
      return before - this.value - reach * (along + (reach * squares) / 2);
    };
    for (let step = 0; step < (loss.isQuadratic ? 1 : LINE_STEPS); step++) {
      bent.set(change);
      loss.curve(means, bent);
      const from = reach;
      let move = (dot(rowPulls, change) - along - reach * squares) / (dot(change, bent) + squares);
      if (!(Math.abs(move) > 0.05 * Math.abs(from))) break;
      let reached = goTo(from + move);
      for (let tries = 0; tries < 20 && !(reached >= gain); tries++) {
        move /= 3;
        reached = goTo(from + move);
      }
      gain = reached;
    }
    addScaled(reach, direction, B);
    return gain;
  }

  /** Descends from where the last call ended. The unknowns are those of every column. */
  solve(ridge: number, tolerance: number): Vector {
    const { B, problem } = this;
    const { X, loss, rows } = problem;
    const [pulls, steepest, direction] = [0, 1, 2].map(() => pooledZeros(B.length));
    const [change, bent] = [0, 1].map(() => pooledZeros(this.scores.length));
    const [shrunk, least] = [B.subarray(loss.outputs), loss.isQuadratic ? 0 : rows / 2];
    const lastPulls = pooledZeros(B.length);
    for (let step = 0, lastSlope = Infinity; step < MOST_STEPS && this.budget.remains(); step++) {
      this.steepest(ridge, pulls, steepest);
      const slope = dot(pulls, steepest);
      if (!(slope > 0)) break;
      combine(1, steepest, Math.max(0, (slope - dot(lastPulls, steepest)) / lastSlope), direction, direction);
      lastPulls.set(pulls);
      lastSlope = slope;
      const gain = this.lineSearch(ridge, direction, scoresOf(X, this.all, direction, change), bent);
      if (!(gain > LAST_STEP * tolerance * (least + this.value + (ridge * dot(shrunk, shrunk)) / 2))) break;
    }
    return B.slice();
  }
}
