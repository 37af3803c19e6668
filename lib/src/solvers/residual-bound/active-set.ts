import type { Iterates } from "../../core/driver.js";
import { unreachableEpsilon } from "../../core/errors.js";
import { EPSILON_SLACK, EXACT_SLACK } from "../../core/feasibility.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { ActiveFace } from "./active-face.js";
import { Pricing } from "./pricing.js";

/** Ax = b is solved as a ball this small, relative to ‖b‖, which takes the degeneracy out of the linear programme. */
const LEAST_RADIUS = 1e-10;
/** On the way to feasibility. A faster fall takes fewer pricings, and admits columns that must leave. */
const LAMBDA_SHRINK = 0.5;
const LEAST_LAMBDA = 1e-100;
const ROUNDS_PER_LAMBDA = 3;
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
  private readonly pricing: Pricing;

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
    this.residual = new Float64Array(A.rows);
    this.face = new ActiveFace(
      A,
      b.map((entry) => entry / this.bNorm),
      this.costs,
    );
    this.pricing = new Pricing(A, this.costs, this.face.isActive);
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
      const violation = this.pricing.scan(this.residual, lambda);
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
    const { face } = this;
    face.qr.refreshRemainder();
    const least = Math.sqrt(face.floor());
    const entering = this.pricing.firstToEnter(face.qr.remainder, 1e-11 * least);
    if (entering > 0 && lambda > LEAST_LAMBDA) return LAMBDA_SHRINK * Math.min(lambda, entering);
    if (least >= this.radius) {
      const allowed = Math.max((this.epsilon / this.bNorm) * (1 + EPSILON_SLACK / 2), EXACT_SLACK / 2);
      if (least > allowed) throw unreachableEpsilon(this.epsilon, least * this.bNorm, "residual");
      this.radius = least * (1 + 1e-9);
    }
    return 0.1 * lambda;
  }

  /** Lets the worst columns in: many while there is room, since a pricing costs more than an entry. */
  private admit(violation: number): boolean {
    if (violation === 0) return false;
    const { face } = this;
    const room = face.qr.maxSize - face.size;
    const wanted = Math.max(1, Math.floor(Math.min(8 + face.size / 3, room / 4)));
    while (true) {
      const { indices, signs } = this.pricing.takeWorst(wanted);
      if (indices.length === 0) return false;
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
