import type { Budget, Iterates } from "../../core/driver.js";
import { NumericalError, unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { transposedTimes } from "../../linalg/operator.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { combine, maxAbs, sum, type Vector } from "../../linalg/vector.js";
import { meanHinge } from "../../sets/margins.js";
import { scaleColumns } from "./scale-columns.js";
import { HingeSimplex } from "./simplex.js";
import { estimateHinge } from "./warm-start.js";

/** An optimum of the penalised problem, in scaled columns. */
interface Corner {
  readonly perturbed: Vector;
  readonly exact: Vector;
  readonly cost: number;
  readonly loss: number;
}

/** A weight that adds less than this to any margin is a zero at a degenerate vertex. */
const NEGLIGIBLE = 1e-11;

/**
 * Solves min Σcⱼ|wⱼ| subject to a mean hinge loss of at most ε exactly. It brackets the bound between optima of the
 * penalised problem, and solves again at the slope of their chord until nothing lies below it (Eisner and Severance).
 */
export class WeightedHinge {
  /** The current point. */
  readonly x: Vector;
  feasible = false;
  /** The largest entry of each column. */
  readonly scales: Vector;
  private readonly scaled: SparseMatrix;
  private readonly simplex: HingeSimplex;
  private readonly costs: Vector;
  private allowance: number;
  /** The λ of the last solve. */
  private lambda = 0;
  /** Of the points met before the first feasible one. */
  private leastLoss = 1;

  /** @param A Maps weights to margins. */
  constructor(
    readonly A: SparseMatrix,
    readonly epsilon: number,
  ) {
    const { rows, columns, columnStarts, values } = A;
    this.scales = Float64Array.from(
      { length: columns },
      (_, j) => maxAbs(values.subarray(columnStarts[j], columnStarts[j + 1])) || 1,
    );
    this.scaled = scaleColumns(A, this.scales);
    this.simplex = new HingeSimplex(this.scaled);
    this.x = new Float64Array(columns);
    this.costs = new Float64Array(columns);
    this.allowance = epsilon * rows;
  }

  get pivots(): number {
    return this.simplex.pivots;
  }

  /** The examples' multipliers in the last penalised solve. */
  get duals(): Vector {
    return this.simplex.duals(this.lambda, this.costs);
  }

  private costOf(w: Vector): number {
    let cost = 0;
    for (let j = 0; j < this.costs.length; j++) cost += this.costs[j] * Math.abs(w[j]);
    return cost;
  }

  private solveAt(lambda: number, budget: Budget): Corner {
    const { simplex, x } = this;
    simplex.minimize(lambda, this.costs, budget);
    const perturbed = simplex.vertex.offset.slice(0, x.length);
    const exact = simplex.vertex.weights(false, new Float64Array(x.length));
    for (let j = 0; j < x.length; j++) if (Math.abs(exact[j]) < NEGLIGIBLE) exact[j] = 0;
    return { perturbed, exact, cost: this.costOf(perturbed), loss: simplex.loss() };
  }

  /** Sets the costs, and returns the λ that keeps the typical active weight's price. */
  private setCosts(weights: Vector): number {
    const { costs, scales } = this;
    const { side, losingSum } = this.simplex.vertex;
    const ratios: number[] = [];
    for (let j = 0; j < costs.length; j++) {
      if (side[j] !== 0 && weights[j] > 0) ratios.push((costs[j] * scales[j]) / weights[j]);
      costs[j] = weights[j] / scales[j];
    }
    const kept = this.lambda * ratios.sort((a, b) => a - b)[ratios.length >> 1];
    if (kept > 0) return kept;
    let largest = 0;
    for (let j = 0; j < losingSum.length; j++) {
      if (this.costs[j] > 0) largest = Math.max(largest, Math.abs(losingSum[j]) / this.costs[j]);
    }
    return largest / 2 || 1;
  }

  /** Moves the simplex method near the optimum, and returns an estimate of λ there. */
  private leaveOrigin(largest: number, budget: Budget): number {
    const { simplex, costs } = this;
    const { w, lambda } = estimateHinge(simplex.vertex.pinnedColumns, costs, this.allowance, largest, budget);
    simplex.startNear(w, lambda, costs, budget);
    return lambda;
  }

  private publish(w: Vector): void {
    for (let j = 0; j < w.length; j++) this.x[j] = w[j] / this.scales[j];
  }

  /** Publishes the point between two corners that spends the whole allowance. */
  private publishBetween(inside: Corner, outside: Corner = inside): void {
    const { epsilon, scaled } = this;
    const near =
      meanHinge(scaled, inside.exact) <= allowedResidual(epsilon, 1) ? inside.exact : inside.perturbed;
    const [low, high] = [meanHinge(scaled, near), meanHinge(scaled, outside.exact)];
    const share =
      high <= epsilon * (1 + 1e-9) + 1e-14
        ? 1
        : low >= epsilon * (1 - 1e-9)
          ? 0
          : (epsilon - low) / (high - low);
    combine(1 - share, near, share, outside.exact, this.x);
    this.publish(this.x);
    this.feasible = true;
  }

  /** The error for a bound that is neither met nor shown to be out of reach. */
  unsettled(): NumericalError {
    const cause = `${this.epsilon} cannot be met in double precision, as the features are nearly dependent`;
    return new NumericalError(
      "epsilon",
      `${cause}; the smallest loss reached is ${this.leastLoss.toPrecision(7)}`,
    );
  }

  /** At the least loss there is: ε is unreachable, unless only the perturbation put it out of reach. */
  private admitLeastLoss(corner: Corner): void {
    const least = meanHinge(this.scaled, corner.exact);
    if (least > allowedResidual(this.epsilon, 1)) {
      // Multipliers that balance every feature bound the loss from below, whatever the weights.
      const duals = this.simplex.duals(0, this.costs);
      const balanced = maxAbs(transposedTimes(this.scaled, duals)) <= 100 * this.simplex.noise;
      if (balanced && sum(duals) > this.epsilon * duals.length)
        throw unreachableEpsilon(this.epsilon, least, "mean hinge loss");
      throw this.unsettled();
    }
    this.allowance = corner.loss * (1 + 1e-12);
  }

  /** Yields after each penalised solve; the residual is the relative gap to the optimum. A weight may be 0. */
  *minimize(weights: Vector, budget: Budget): Iterates {
    const { x } = this;
    const warm = this.lambda > 0;
    const typical = this.setCosts(weights);
    const first = warm ? typical : this.leaveOrigin(2 * typical, budget);
    let inside: Corner | undefined;
    let outside: Corner | undefined;
    for (let lambda = first, factor = warm ? 1.05 : 1.003; ; ) {
      const pivots = this.pivots;
      const corner = this.solveAt(lambda, budget);
      if (!budget.remains()) return yield { x, residual: Infinity };
      if (lambda === 0 && corner.loss > this.allowance) this.admitLeastLoss(corner);
      const chord = inside ? inside.loss + lambda * inside.cost : 0;
      const gap =
        inside && outside ? (chord - corner.loss - lambda * corner.cost) / (lambda * inside.cost) : Infinity;
      if (gap > 1e-11) {
        if (corner.loss <= this.allowance + 1e-12) inside = corner;
        else outside = corner;
      }
      if (inside) this.publishBetween(inside, outside);
      else if (!this.feasible) {
        const loss = meanHinge(this.scaled, corner.exact);
        if (loss <= this.leastLoss) this.publish(corner.exact);
        this.leastLoss = Math.min(this.leastLoss, loss);
      }
      if (lambda > 0) this.lambda = lambda;
      if (inside && outside) lambda = (outside.loss - inside.loss) / (inside.cost - outside.cost);
      else {
        factor = this.pivots === pivots ? factor * factor : Math.min(2, factor * factor);
        lambda = inside ? lambda * factor : lambda / factor < 1e-30 * first ? 0 : lambda / factor;
      }
      const done = inside && (inside.cost === 0 || gap <= 1e-11 || (outside && inside.cost <= outside.cost));
      yield { x, residual: done ? 0 : gap };
      if (done) return;
    }
  }
}
