import type { Iterates } from "../core/driver.js";
import { unreachableEpsilon } from "../core/errors.js";
import { EPSILON_SLACK, EXACT_SLACK } from "../core/feasibility.js";
import type { UnitColumns } from "../linalg/columns.js";
import { largestIndices } from "../linalg/select.js";
import { maxAbs, norm, type Vector } from "../linalg/vector.js";
import { ActiveFace } from "./active-face.js";

/** Ax = b is solved as a ball this small, relative to ‖b‖, which takes the degeneracy out of the linear programme. */
const LEAST_RADIUS = 1e-10;
const LAMBDA_SHRINK = 0.5;
const LEAST_LAMBDA = 1e-100;
const ROUNDS_PER_LAMBDA = 3;
/** Correlations below this share of the residual are rounding. */
const CORRELATION_NOISE = 1e-14;
const STALLED_ROUNDS = 30;

/**
 * Solves min Σwⱼ|xⱼ| subject to ‖Ax − b‖ ≤ ε exactly, to a vertex, by a primal active-set method.
 * It follows the lasso down in λ until it is feasible and stays feasible from then on,
 * so a solve with new weights starts from the last solution. Needs ε < ‖b‖.
 */
export class WeightedL1 {
  /** The current point. */
  readonly x: Vector;
  feasible = false;
  private readonly face: ActiveFace;
  private readonly bNorm: number;
  private radius: number;
  /** The weights of the unit columns. */
  private readonly costs: Vector;
  private readonly unweightedCosts: Vector;
  private readonly residual: Vector;
  private readonly correlations: Vector;
  /** The columns that the last pricing found past their limit, and by how much. */
  private readonly violators: number[] = [];
  private readonly excess: Vector;
  private readonly candidates: Int32Array;

  constructor(
    readonly A: UnitColumns,
    readonly b: Vector,
    readonly epsilon: number,
  ) {
    this.bNorm = norm(b);
    this.radius = Math.max(epsilon / this.bNorm, LEAST_RADIUS);
    this.x = new Float64Array(A.columns);
    this.costs = new Float64Array(A.columns);
    const unit = 1 / maxAbs(A.inverseNorms);
    this.unweightedCosts = A.inverseNorms.map((inverse) => inverse * unit);
    this.correlations = new Float64Array(A.columns);
    this.excess = new Float64Array(A.columns);
    this.candidates = new Int32Array(Math.min(A.rows, A.columns));
    this.residual = new Float64Array(A.rows);
    this.face = new ActiveFace(
      A,
      b.map((entry) => entry / this.bNorm),
      this.costs,
    );
  }

  /** Yields after each pricing of the columns; the residual bounds the relative gap to the optimum. */
  *minimize(weights?: Vector): Iterates {
    const { face, x } = this;
    this.setCosts(weights);
    let leastLambda = this.feasible ? 0 : this.lowerLambda(Infinity);
    let lowestCost = Infinity;
    for (let rounds = 1; ; rounds++) {
      const lambda = face.descend(this.radius, leastLambda);
      if (lambda > leastLambda) {
        this.feasible = true;
        leastLambda = 0;
      }
      face.residual(lambda, this.residual);
      const violation = this.price(lambda);
      this.publish(face.values);
      yield { x, residual: this.feasible ? violation : Infinity };

      if (!this.feasible) {
        const settled = violation < 0.5 || rounds >= ROUNDS_PER_LAMBDA;
        const admitted = this.admit(violation);
        if (admitted && !settled) continue;
        leastLambda =
          admitted && leastLambda > LEAST_LAMBDA
            ? LAMBDA_SHRINK * leastLambda
            : this.lowerLambda(leastLambda);
        rounds = 0;
      } else {
        if (face.cost() < lowestCost) {
          lowestCost = face.cost();
          rounds = 0;
        }
        // What is left when no column helps is rounding.
        if (!this.admit(violation) || rounds > STALLED_ROUNDS) return;
      }
    }
  }

  private setCosts(weights: Vector | undefined): void {
    const { costs, unweightedCosts } = this;
    if (weights) for (let j = 0; j < costs.length; j++) costs[j] = unweightedCosts[j] * weights[j];
    else costs.set(unweightedCosts);
  }

  /** The next λ at which a column would enter. If none can lower the residual, ε is at or below its least value. */
  private lowerLambda(lambda: number): number {
    const { face, correlations } = this;
    face.qr.refreshRemainder();
    const least = Math.sqrt(face.floor());
    const error = this.A.estimate(face.qr.remainder, correlations);
    let entering = this.firstToEnter(Math.max(2 * error, 1e-11 * least));
    if (entering === 0 && error > 0) {
      this.A.correlate(face.qr.remainder, correlations);
      entering = this.firstToEnter(1e-11 * least);
    }
    if (entering > 0 && lambda > LEAST_LAMBDA) return LAMBDA_SHRINK * Math.min(lambda, entering);
    if (least >= this.radius) {
      const allowed = Math.max((this.epsilon / this.bNorm) * (1 + EPSILON_SLACK / 2), EXACT_SLACK / 2);
      if (least > allowed) throw unreachableEpsilon(this.epsilon, least * this.bNorm, "residual");
      this.radius = least * (1 + 1e-9);
    }
    return 0.1 * lambda;
  }

  /** The largest λ at which an inactive column with a correlation above `noise` enters. */
  private firstToEnter(noise: number): number {
    const { face, correlations, costs } = this;
    let entering = 0;
    for (let j = 0; j < costs.length; j++) {
      const size = Math.abs(correlations[j]);
      if (!face.isActive[j] && size > noise) entering = Math.max(entering, size / costs[j]);
    }
    return entering;
  }

  /**
   * Lists the columns that break |aⱼᵀr| ≤ λwⱼ, and returns a bound on their largest relative excess.
   * The correlations are estimates, except where their error could change the verdict.
   */
  private price(lambda: number): number {
    const { correlations, costs, violators } = this;
    const { isActive } = this.face;
    const error = this.A.estimate(this.residual, correlations);
    const noise = CORRELATION_NOISE * norm(this.residual);
    const limit = lambda * (1 + 1e-11);
    const doubtful: number[] = [];
    let violation = 0;
    const judge = (j: number, doubt: number): void => {
      const over = Math.abs(correlations[j]) - limit * costs[j] - noise;
      if (over <= 0) return;
      this.excess[violators.length] = over;
      violators.push(j);
      violation = Math.max(violation, (over + doubt) / (lambda * costs[j]));
    };
    violators.length = 0;
    for (let j = 0; j < costs.length; j++) {
      const over = Math.abs(correlations[j]) - limit * costs[j] - noise;
      if (over <= -error || isActive[j]) continue;
      if (over > error) judge(j, error);
      else doubtful.push(j);
    }
    if (doubtful.length > 0) this.A.refine(this.residual, doubtful, correlations);
    for (const j of doubtful) judge(j, 0);
    return violation;
  }

  /** Lets the worst columns in: many while there is room, since a pricing costs more than an entry. */
  private admit(violation: number): boolean {
    if (violation === 0) return false;
    const { face, candidates } = this;
    const room = candidates.length - face.size;
    const wanted = Math.max(1, Math.floor(Math.min(8 + face.size / 3, room / 4)));
    const excess = this.excess.subarray(0, this.violators.length);
    while (true) {
      const indices: number[] = [];
      for (let c = 0, count = largestIndices(excess, wanted, candidates); c < count; c++) {
        indices.push(this.violators[candidates[c]]);
        excess[candidates[c]] = 0;
      }
      if (indices.length === 0) return false;
      const signs = indices.map((j) => Math.sign(this.correlations[j]));
      if (wanted > 1 && face.addAll(indices, signs)) return true;
      if (indices.some((j, c) => face.add(j, signs[c]) || face.exchange(j, signs[c]))) return true;
    }
  }

  /** Whether `v` lies in the span of the active columns. */
  spans(v: Vector): boolean {
    return this.face.qr.distanceToSpan(v) <= 1e-8 * norm(v);
  }

  /** Gives up the kernel memory; the solver must not be run again. */
  discard(): void {
    this.face.qr.discard();
    this.A.discard();
  }

  private publish(values: Vector): void {
    const { indices, size } = this.face;
    this.x.fill(0);
    for (let i = 0; i < size; i++)
      this.x[indices[i]] = values[i] * this.A.inverseNorms[indices[i]] * this.bNorm;
  }

  /**
   * The current point, as a copy. Where the ball stood in for Ax = b, this is its centre:
   * the least-squares fit, without the entries that only the ball's radius had let in.
   */
  solution(): Vector {
    const { face } = this;
    if (!this.feasible || this.epsilon / this.bNorm >= LEAST_RADIUS) return this.x.slice();
    const fit = new Float64Array(face.values.length);
    for (let dropped = true; dropped; ) {
      dropped = false;
      face.leastSquares(fit);
      for (let i = face.size - 1; i >= 0; i--) {
        if (Math.abs(fit[i]) < 10 * LEAST_RADIUS) dropped = face.removeIfRedundant(i, this.radius) || dropped;
      }
    }
    this.publish(fit);
    return this.x.slice();
  }
}
