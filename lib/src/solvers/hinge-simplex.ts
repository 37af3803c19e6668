import type { Budget } from "../core/driver.js";
import { NumericalError } from "../core/errors.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { dot, type Vector } from "../linalg/vector.js";
import { MarginVertex } from "./margin-vertex.js";

/** Slopes below this, for each example, are rounding. */
const SLOPE_NOISE = 1e-13;
/** A kink approached at less than this share of the edge's length would make the basis singular. */
const LEAST_RATE = 1e-10;
const PIVOTS_PER_REFRESH = 100;

/**
 * The simplex method for min Σ(1 − aᵢ·w)⁺ + Σcⱼ|wⱼ|, as Barrodale and Roberts arrange it for ℓ1 fits: a pivot
 * passes every kink that still leaves the slope negative. Edges are chosen by Harris's Devex weights.
 */
export class HingeSimplex {
  readonly vertex: MarginVertex;
  pivots = 0;
  /** The slope of the loss and the active weights' costs along the edge of each tight kink. */
  private readonly slopes: Vector;
  private readonly edgeSquares: Vector;
  private readonly multipliers: Vector;
  private readonly reach: Vector;
  private readonly ahead: Int32Array;

  constructor(private readonly A: SparseMatrix) {
    const kinks = A.columns + A.rows;
    this.vertex = new MarginVertex(A);
    this.slopes = new Float64Array(kinks);
    this.reach = new Float64Array(kinks);
    this.ahead = new Int32Array(kinks);
    this.multipliers = new Float64Array(Math.min(A.rows, A.columns));
    this.edgeSquares = new Float64Array(kinks).fill(1);
    for (let j = 0; j < A.columns; j++) {
      for (let k = A.columnStarts[j]; k < A.columnStarts[j + 1]; k++) this.edgeSquares[j] += A.values[k] ** 2;
    }
  }

  /** Σ(1 − aᵢ·w)⁺, with the perturbed margins. */
  loss(): number {
    const { offset, side } = this.vertex;
    let total = 0;
    for (let k = this.A.columns; k < side.length; k++) if (side[k] < 0) total -= offset[k];
    return total;
  }

  /** Pivots to the optimum for the costs λ·c, unless the budget ends first. */
  minimize(lambda: number, costs: Vector, budget: Budget): void {
    const { vertex } = this;
    const limit = this.pivots + 1000 + 200 * this.slopes.length;
    for (
      let kink = this.price(lambda, costs);
      kink >= 0 && budget.remains();
      kink = this.price(lambda, costs)
    ) {
      const sign = -Math.sign(this.slopes[kink]);
      const slope = -this.descent(kink, lambda, costs);
      vertex.trace(kink, sign);
      const squares = dot(vertex.rate, vertex.rate);
      const blocking = this.search(slope, squares, lambda, costs);
      if (blocking < 0) return;
      const step = this.reach[blocking];
      this.updateEdges(blocking, squares / vertex.rate[blocking] ** 2);
      vertex.pivot(kink, blocking, step);
      if (++this.pivots % (PIVOTS_PER_REFRESH + vertex.basis.size) === 0) vertex.refresh();
      if (this.pivots > limit)
        throw new NumericalError("X", "the simplex method stalled on nearly dependent features");
    }
  }

  /** How fast the objective falls along the better edge from a tight kink. */
  private descent(kink: number, lambda: number, costs: Vector): number {
    const slope = this.slopes[kink];
    return kink < costs.length
      ? Math.abs(slope) - lambda * costs[kink] * (1 + 1e-10)
      : Math.max(-slope, slope - 1);
  }

  /** The tight kink with the steepest edge, or −1 at the optimum. */
  private price(lambda: number, costs: Vector): number {
    const { slopes, multipliers, edgeSquares } = this;
    const { basis, activeColumns, activeRows, side, losingSum } = this.vertex;
    const columns = costs.length;
    for (let j = 0; j < basis.size; j++) {
      multipliers[j] =
        lambda * costs[activeColumns[j]] * side[activeColumns[j]] - losingSum[activeColumns[j]];
    }
    basis.solveTransposed(multipliers, multipliers);
    for (let j = 0; j < columns; j++) slopes[j] = -losingSum[j];
    this.vertex.eliminate(multipliers, slopes);
    const noise = SLOPE_NOISE * this.A.rows + 1e-11;
    let best = -1;
    for (let at = 0, steepest = 0; at < columns + basis.size; at++) {
      const kink = at < columns ? at : columns + activeRows[at - columns];
      if (side[kink] !== 0) continue;
      const descent = this.descent(kink, lambda, costs);
      if (descent > noise && descent * descent > steepest * edgeSquares[kink]) {
        steepest = (descent * descent) / edgeSquares[kink];
        best = kink;
      }
    }
    return best;
  }

  /** The kink on the traced edge at which the slope turns; those before it change sides. A weighted quickselect. */
  private search(initialSlope: number, edgeSquares: number, lambda: number, costs: Vector): number {
    const { reach, ahead, vertex } = this;
    const { rate, offset, side } = vertex;
    const slowest = LEAST_RATE * Math.sqrt(edgeSquares);
    let count = 0;
    for (let k = 0; k < rate.length; k++) {
      if (side[k] * rate[k] >= -slowest) continue;
      reach[k] = Math.max(0, -offset[k] / rate[k]);
      ahead[count++] = k;
    }
    if (count === 0) return -1;
    const turn = (k: number): number => Math.abs(rate[k]) * (k < costs.length ? 2 * lambda * costs[k] : 1);
    let low = 0;
    for (let high = count - 1, slope = initialSlope * (1 - 1e-11); low < high; ) {
      const middle = reach[ahead[(low + high) >> 1]];
      let i = low - 1;
      let j = high + 1;
      while (true) {
        while (reach[ahead[++i]] < middle);
        while (reach[ahead[--j]] > middle);
        if (i >= j) break;
        const moved = ahead[i];
        ahead[i] = ahead[j];
        ahead[j] = moved;
      }
      let gained = 0;
      for (let at = low; at <= j; at++) gained += turn(ahead[at]);
      if (slope + gained >= 0) high = j;
      else {
        slope += gained;
        low = j + 1;
      }
    }
    for (let at = 0; at < low; at++) vertex.setSide(ahead[at], -side[ahead[at]]);
    return ahead[low];
  }

  private updateEdges(blocking: number, squares: number): void {
    const { edgeSquares, slopes: rates } = this;
    this.vertex.ratesOf(blocking, rates);
    for (let k = 0; k < rates.length; k++) {
      // Devex weights only grow; the slow decay stands in for resetting them.
      const decayed = 0.98 * edgeSquares[k] + 0.02;
      const grown = rates[k] * rates[k] * squares;
      edgeSquares[k] = decayed;
      if (grown > decayed) edgeSquares[k] = grown;
    }
    edgeSquares[blocking] = squares;
  }
}
