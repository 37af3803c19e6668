import type { Iterates } from "../../core/driver.js";
import { NumericalError, unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual, EXACT_RADIUS } from "../../core/feasibility.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { maxAbs, multiplyEntries, norm, supportOf, type Vector } from "../../linalg/vector.js";
import { ActiveFace } from "../shared/active-face.js";
import { Pricing } from "./pricing.js";

/** A smaller ball is lost in the rounding of b. */
const LEAST_RADIUS = 2e-14;
/** A face needs every cost positive, so an unpenalised column costs this share of the cheapest other. */
const NEARLY_FREE = 1e-10;
/** An entry of the centre within this many radii of zero may be there only because of the ball. */
const SUSPECT = 10;
/** The share by which the centre may cost more than the optimum. */
const CENTRE_COST = 1e-6;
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
  /** The largest residual that meets the bound. */
  private readonly allowed: number;
  readonly nonNegative: boolean;
  /** That of the current point. */
  private lambda = 0;
  private readonly face: ActiveFace;
  private readonly bNorm: number;
  private radius: number;
  /** The bound's own radius, while a wider one stands in. */
  private tightRadius: number | undefined;
  /** The weights of the unit columns. */
  private readonly costs: Vector;
  private readonly unweightedCosts: Vector;
  /** That of the last pricing, for b at unit length. */
  readonly residual: Vector;
  private readonly pricing: Pricing;

  /** @param size What the residual is judged against if ε is 0. */
  constructor(
    readonly A: UnitColumns,
    readonly b: Vector,
    readonly epsilon: number,
    { size = norm(b), nonNegative = false } = {},
  ) {
    this.bNorm = norm(b);
    // Ax = b is solved as a tiny ball, which takes the degeneracy out of the linear programme.
    this.radius = Math.max((epsilon || EXACT_RADIUS * size) / this.bNorm, LEAST_RADIUS);
    this.allowed = allowedResidual(epsilon, size);
    this.nonNegative = nonNegative;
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
    this.pricing = new Pricing(A, this.costs, this.face.isActive, nonNegative);
  }

  /**
   * Yields after each pricing of the columns; the residual bounds the relative gap to the optimum.
   * @param sheds Whether the weights are expected to drive out many entries.
   */
  *minimize(weights?: Vector, sheds = false): Iterates {
    const { face, x } = this;
    this.setCosts(weights);
    if (sheds && this.feasible) face.shed(this.radius);
    let leastLambda = this.feasible ? 0 : this.lowerLambda(Infinity);
    let lowestCost = Infinity;
    for (let rounds = 1; ; rounds++) {
      const lambda = face.descend(this.radius, leastLambda);
      if (lambda > leastLambda) {
        this.feasible = true;
        leastLambda = 0;
      }
      this.lambda = lambda;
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

  /** How many columns are in use, and how many have entered so far. */
  get counts(): { size: number; entered: number } {
    return { size: this.face.size, entered: this.face.entered };
  }

  /** From a feasible point: solves in a ball of this radius from now on, or within the bound again if that is no smaller. */
  loosenTo(radius: number): void {
    const tight = this.tightRadius ?? this.radius;
    this.radius = Math.max(tight, radius / this.bNorm);
    this.tightRadius = this.radius > tight ? tight : undefined;
    this.feasible = this.face.floor() < this.radius ** 2;
  }

  /** Takes up an earlier solution at once. Pivots towards it would change one column at a time. */
  moveTo(x: Vector): void {
    this.face.moveTo(supportOf(x), (j) => (x[j] * this.A.norms[j]) / this.bNorm);
    this.loosenTo(0);
  }

  private setCosts(weights: Vector | undefined): void {
    const { costs, unweightedCosts } = this;
    if (weights) multiplyEntries(unweightedCosts, weights, costs);
    else costs.set(unweightedCosts);
    if (!costs.includes(0)) return;
    const least = costs.reduce((low, cost) => (cost > 0 && cost < low ? cost : low), Infinity);
    for (let j = 0; j < costs.length; j++) costs[j] ||= least < Infinity ? NEARLY_FREE * least : 1;
  }

  /** The next λ at which a column would enter. If none can lower the residual, ε is at or below its least value. */
  private lowerLambda(lambda: number): number {
    const { face } = this;
    face.qr.refreshRemainder();
    const least = Math.sqrt(face.floor());
    const entering = this.pricing.firstToEnter(face.qr.remainder);
    if (entering > 0 && lambda > LEAST_LAMBDA) return LAMBDA_SHRINK * Math.min(lambda, entering);
    if (least < this.radius) return 0.1 * lambda;
    const fit = new Float64Array(face.values.length);
    face.leastSquares(fit);
    // Entries that are on their way to zero have to leave before this is the least residual.
    if (this.nonNegative && lambda > LEAST_LAMBDA && fit.subarray(0, face.size).some((entry) => entry < 0))
      return 0.1 * lambda;
    if (least * this.bNorm > (this.epsilon + this.allowed) / 2)
      throw this.unreachable(fit, least * this.bNorm);
    this.radius = least * (1 + 1e-9);
    return 0.1 * lambda;
  }

  /** No column correlates with the residual of `fit`. The error names the residual that this point has on the data. */
  private unreachable(fit: Vector, least: number): Error {
    this.publish(fit);
    const reached = norm(this.A.residual(this.x, this.b));
    if (reached > this.epsilon && reached < 1.01 * least + 1e-14 * this.bNorm)
      return unreachableEpsilon(this.epsilon, reached, "residual");
    const cause = `double precision cannot tell whether ${this.epsilon} can be met, as the columns are nearly dependent`;
    return new NumericalError("epsilon", `${cause}; the smallest residual is about ${least.toPrecision(3)}`);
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
   * The current point, as a copy. Where a tiny ball stood in for Ax = b, this is its centre: the least-squares fit, without the
   * entries that only the radius had let in. But collinear columns can put the centre far off, and then the ball's point stays.
   */
  solution(): Vector {
    const { face, costs, radius } = this;
    const inBall = this.x.slice();
    if (!this.feasible || this.epsilon >= EXACT_RADIUS * this.bNorm) return inBall;
    // By duality, no solution of Ax = b costs less.
    const least = face.cost() + (this.epsilon > 0 ? 0 : (radius * radius) / this.lambda);
    const fit = new Float64Array(face.values.length);
    for (let dropped = true; dropped; ) {
      dropped = false;
      face.leastSquares(fit);
      for (let i = face.size - 1; i >= 0; i--)
        if (Math.abs(fit[i]) < SUSPECT * radius) dropped = face.removeIfRedundant(i, radius) || dropped;
    }
    face.leastSquares(fit);
    let cost = 0;
    for (let i = 0; i < face.size; i++)
      cost += this.nonNegative && fit[i] < 0 ? Infinity : costs[face.indices[i]] * Math.abs(fit[i]);
    if (cost > least * (1 + CENTRE_COST)) this.x.set(inBall);
    else this.publish(fit);
    return this.x.slice();
  }
}
