import type { Iterates } from "../../core/driver.js";
import { NumericalError, unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { transposedTimes } from "../../linalg/operator.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { combine, maxAbs, sum, type Vector } from "../../linalg/vector.js";
import { meanHinge } from "../../sets/margins.js";
import type { Limit } from "./limit.js";
import { scaleColumns } from "./scale-columns.js";
import { ScreenedSimplex } from "./screened-simplex.js";
import { estimateHinge } from "./warm-start.js";

/** An optimum of the penalised problem, in scaled columns. */
interface Corner {
  readonly perturbed: Vector;
  readonly exact: Vector;
  readonly cost: number;
  readonly loss: number;
  /** The mean loss of the exact weights. */
  readonly exactLoss: number;
}

/** Two corners, with the bound between their losses. */
type Chord = readonly [inside: Corner, outside: Corner];

function slopeOf([inside, outside]: Chord): number {
  return (outside.loss - inside.loss) / (inside.cost - outside.cost);
}

function isNear(chord: Chord, lambda: number): boolean {
  return Math.abs(slopeOf(chord) / lambda - 1) < MOST_STRIDE;
}

/** How far the optimum at λ lies below the line of that slope through `inside`, as a share of its cost. */
function gapBelow(inside: Corner, optimum: Corner, lambda: number): number {
  return (inside.loss + lambda * inside.cost - optimum.loss - lambda * optimum.cost) / (lambda * inside.cost);
}

/** A point near the optimum, and the multiplier there. */
export interface Guess {
  readonly x: Vector;
  readonly lambda: number;
}

/** A weight that adds less than this to any margin is a zero at a degenerate vertex. */
const NEGLIGIBLE = 1e-11;
/** The first share by which λ moves to find the bound's other side: after an estimate, and after a change of weights. */
const [COLD_STRIDE, LEAST_STRIDE, MOST_STRIDE] = [0.003, 1e-4, 0.05];
/** Each further stride is this many times the last. */
const [LEAST_GROWTH, MOST_GROWTH] = [1.5, 3];
/** Past this share, a change of prices nearly always moves the answer. */
const SMALL_CHANGE = 0.01;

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
  /** A, with each column divided by its scale. */
  readonly scaled: PinnedSparse;
  private readonly simplex: ScreenedSimplex;
  private readonly costs: Vector;
  private allowance: number;
  private chord: Chord | undefined;
  /** The λ of the last solve. */
  lambda = 0;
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
    this.scaled = new PinnedSparse(scaleColumns(A, this.scales));
    this.simplex = new ScreenedSimplex(this.scaled, 1);
    this.x = new Float64Array(columns);
    this.costs = new Float64Array(columns);
    this.allowance = epsilon * rows;
  }

  get pivots(): number {
    return this.simplex.pivots;
  }

  /** About the multiply-adds of the pivots so far. */
  get work(): number {
    return this.simplex.work;
  }

  /** At the vertex that the pivots have reached. */
  get nonzeros(): number {
    return this.simplex.nonzeros;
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

  private solveAt(lambda: number, budget: Limit): Corner {
    const { simplex, x } = this;
    simplex.minimize(lambda, this.costs, budget);
    const [perturbed, exact] = [simplex.perturbed.slice(), simplex.exactWeights()];
    for (let j = 0; j < x.length; j++) if (Math.abs(exact[j]) < NEGLIGIBLE) exact[j] = 0;
    return {
      perturbed,
      exact,
      cost: this.costOf(perturbed),
      loss: simplex.loss(),
      exactLoss: simplex.meanLoss(exact),
    };
  }

  /** By what share these weights change the prices of the current point's nonzeros. */
  private priceChange(weights: Vector): number {
    const { costs, scales, simplex } = this;
    let change = 0;
    for (let j = 0; j < costs.length; j++)
      change += Math.abs((weights[j] / scales[j] - costs[j]) * simplex.perturbed[j]);
    return change / this.costOf(simplex.perturbed) || 0;
  }

  /** Sets the costs, and returns the λ that keeps the typical active weight's price. */
  private setCosts(weights: Vector): number {
    const { costs, scales } = this;
    const { perturbed, losingSum } = this.simplex;
    const ratios: number[] = [];
    for (let j = 0; j < costs.length; j++) {
      if (perturbed[j] !== 0 && weights[j] > 0) ratios.push((costs[j] * scales[j]) / weights[j]);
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
  private jump(guess: Guess | undefined, largest: number, budget: Limit): number {
    const { simplex, costs, scales } = this;
    const { w, lambda } = guess
      ? { w: guess.x.map((entry, j) => entry * scales[j]), lambda: guess.lambda }
      : estimateHinge(this.scaled, costs, this.allowance, largest, budget);
    simplex.startNear(w, lambda, costs, budget);
    return lambda;
  }

  private publish(w: Vector): void {
    for (let j = 0; j < w.length; j++) this.x[j] = w[j] / this.scales[j];
  }

  /** Publishes the point between two corners that spends the whole allowance. */
  private publishBetween(inside: Corner, outside: Corner = inside): void {
    const { epsilon, scaled } = this;
    const [near, low] =
      inside.exactLoss <= allowedResidual(epsilon, 1)
        ? [inside.exact, inside.exactLoss]
        : [inside.perturbed, meanHinge(scaled.matrix, inside.perturbed)];
    const high = outside.exactLoss;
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
    const least = corner.exactLoss;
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

  /** The last solve's corners at the new costs, if their chord's slope is still about `lambda`. */
  private lastChord(lambda: number): Chord | undefined {
    const ends = this.chord?.map((corner) => ({ ...corner, cost: this.costOf(corner.perturbed) })) as
      | Chord
      | undefined;
    return ends && isNear(ends, lambda) ? ends : undefined;
  }

  /**
   * Yields after each penalised solve; the residual is the relative gap to the optimum. A weight may be 0.
   * @param guess Where to start, in place of the current point.
   */
  *minimize(weights: Vector, budget: Limit, guess?: Guess): Iterates {
    const { x } = this;
    const warm = this.lambda > 0 && !guess;
    const change = this.priceChange(weights);
    const typical = this.setCosts(weights);
    // After a small change the answer mostly stays, and one solve at its own slope proves that.
    const kept = warm && change < SMALL_CHANGE ? this.lastChord(typical) : undefined;
    const first = kept ? slopeOf(kept) : warm ? typical : this.jump(guess, 2 * typical, budget);
    this.chord = undefined;
    let [inside, outside]: Partial<Chord> = kept ?? [];
    let stride = warm ? Math.min(MOST_STRIDE, LEAST_STRIDE + change / 2) : COLD_STRIDE;
    for (let lambda = first, last: Corner | undefined; ; ) {
      const pivots = this.pivots;
      const corner = this.solveAt(lambda, budget);
      if (!budget.remains()) return yield { x, residual: Infinity };
      if (lambda === 0 && corner.loss > this.allowance) this.admitLeastLoss(corner);
      const gap = inside && outside ? gapBelow(inside, corner, lambda) : Infinity;
      if (gap > 1e-11) {
        if (corner.loss <= this.allowance + 1e-12) inside = corner;
        else outside = corner;
        // A corner of the last solve is no optimum now, and is kept only while it leads nearby.
        if (kept && inside && outside && !isNear([inside, outside], lambda)) {
          if (inside === kept[0]) inside = undefined;
          if (outside === kept[1]) outside = undefined;
        }
      }
      if (inside) this.publishBetween(inside, outside);
      else if (!this.feasible) {
        const loss = corner.exactLoss;
        if (loss <= this.leastLoss) this.publish(corner.exact);
        this.leastLoss = Math.min(this.leastLoss, loss);
      }
      if (lambda > 0) this.lambda = lambda;
      if (inside && outside) {
        this.chord = [inside, outside];
        lambda = slopeOf(this.chord);
      } else {
        // A little past where the last two losses point, as far as such a line can be trusted.
        const ahead =
          last && last.loss !== corner.loss
            ? 1.2 * Math.abs((this.allowance - corner.loss) / (corner.loss - last.loss))
            : 2;
        stride *= Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, ahead));
        if (this.pivots > pivots) stride = Math.min(stride, Math.LN2);
        lambda *= Math.exp(inside ? stride : -stride);
        if (lambda < 1e-30 * first) lambda = 0;
      }
      last = corner;
      const done = inside && (inside.cost === 0 || gap <= 1e-11 || (outside && inside.cost <= outside.cost));
      yield { x, residual: done ? 0 : gap };
      if (done) return;
    }
  }
}
