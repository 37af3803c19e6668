import { NumericalError } from "../../core/errors.js";
import { dot, supportOf, type Vector } from "../../linalg/vector.js";
import { EdgeSearch } from "./edge-search.js";
import type { KeptExamples } from "./kept-examples.js";
import type { Limit } from "./limit.js";
import { MarginVertex } from "./vertex.js";

/** A refresh clears the rounding of the updates, and costs an inversion. */
const PIVOTS_PER_REFRESH = 100;
/** What a pivot spends on each kink, in multiply-adds. */
const KINK_WORK = 25;

/**
 * The simplex method for min Σ(1 − aᵢ·w)⁺ + Σcⱼ|wⱼ|, as Barrodale and Roberts arrange it for ℓ1 fits: a pivot
 * passes every kink that still leaves the slope negative. Edges are chosen by Harris's Devex weights.
 */
export class HingeSimplex {
  readonly vertex: MarginVertex;
  pivots = 0;
  /** About the multiply-adds so far. */
  work = 0;
  /** The slope of the loss and the active weights' costs along the edge of each tight kink. */
  private readonly slopes: Vector;
  private readonly edgeSquares: Vector;
  private readonly multipliers: Vector;
  private readonly search: EdgeSearch;
  /** Of a pivot, for each active weight: its column, and two rows. */
  private readonly productWork: number;

  /** @param noise The slope below which an edge counts as flat. */
  constructor(
    readonly kept: KeptExamples,
    private readonly noise: number,
  ) {
    const A = kept.columns.matrix;
    const kinks = A.columns + A.rows;
    this.productWork = A.values.length * (1 / A.columns + 2 / A.rows);
    this.vertex = new MarginVertex(kept);
    this.slopes = new Float64Array(kinks);
    this.search = new EdgeSearch(this.vertex);
    this.multipliers = new Float64Array(Math.min(A.rows, A.columns));
    this.edgeSquares = new Float64Array(kinks).fill(1);
    for (let j = 0; j < A.columns; j++) {
      for (let k = A.columnStarts[j]; k < A.columnStarts[j + 1]; k++) this.edgeSquares[j] += A.values[k] ** 2;
    }
  }

  /** Σ(1 − aᵢ·w)⁺, with the perturbed margins. */
  loss(): number {
    const { offset, side } = this.vertex;
    const { farMargin, farSum } = this.kept;
    let total = farMargin - dot(farSum, offset);
    for (let k = farSum.length; k < side.length; k++) if (side[k] < 0) total -= offset[k];
    return total;
  }

  /** Pivots to the optimum for the costs λ·c, unless the budget ends first. False if an edge leads past the kept examples. */
  minimize(lambda: number, costs: Vector, budget: Limit): boolean {
    const { vertex } = this;
    const limit = this.pivots + 1000 + 50 * this.slopes.length;
    for (
      let kink = this.price(lambda, costs);
      kink >= 0 && budget.remains();
      kink = this.price(lambda, costs)
    ) {
      if (
        !this.follow(kink, -Math.sign(this.slopes[kink]), -this.descent(kink, lambda, costs), lambda, costs)
      )
        return this.kept.isAll;
      if (++this.pivots % (PIVOTS_PER_REFRESH + vertex.basis.size) === 0) vertex.refresh();
      if (this.pivots > limit)
        throw new NumericalError("X", "the simplex method stalled on nearly dependent features");
    }
    return true;
  }

  /** Goes from the origin to a vertex that is no worse than `w`, by one pivot for each of its nonzero weights. False as for `minimize`. */
  startNear(w: Vector, lambda: number, costs: Vector, budget: Limit): boolean {
    const { vertex } = this;
    const { side } = vertex;
    vertex.moveTo(w);
    const loose = supportOf(w).sort((i, j) => Math.abs(w[j]) - Math.abs(w[i]));
    for (const j of loose) {
      if (budget.remains()) {
        this.computeSlopes(lambda, costs);
        const slope = this.slopes[j] + lambda * costs[j] * side[j];
        const sign = Math.abs(slope) > this.noise ? -Math.sign(slope) : -side[j];
        if (this.follow(j, sign, sign * slope, lambda, costs)) {
          this.pivots++;
          continue;
        }
        if (!this.kept.isAll) return false;
      }
      vertex.setSide(j, 0);
    }
    vertex.refresh();
    vertex.takeSides();
    return true;
  }

  /** Pivots along the edge that leaves `kink` at the rate `sign`; false if nothing lies ahead, or only beyond the kept examples. */
  private follow(kink: number, sign: number, slope: number, lambda: number, costs: Vector): boolean {
    const { vertex } = this;
    vertex.trace(kink, sign);
    this.work +=
      KINK_WORK * this.slopes.length + vertex.basis.size * (this.productWork + 4 * vertex.basis.size);
    const squares = dot(vertex.rate, vertex.rate);
    const blocking = this.search.turningKink(slope, Math.sqrt(squares), lambda, costs);
    if (blocking < 0) return false;
    const { band, margins } = this.kept;
    if (this.search.reach[blocking] * Math.sqrt(squares / margins.length) > 2 * band) return false;
    if (blocking !== kink) this.updateEdges(blocking, squares / vertex.rate[blocking] ** 2);
    vertex.pivot(kink, blocking, this.search.reach[blocking]);
    return true;
  }

  /** How fast the objective falls along the better edge from a tight kink. */
  private descent(kink: number, lambda: number, costs: Vector): number {
    const slope = this.slopes[kink];
    return kink < costs.length
      ? Math.abs(slope) - lambda * costs[kink] * (1 + 1e-10)
      : Math.max(-slope, slope - 1);
  }

  private computeSlopes(lambda: number, costs: Vector): void {
    const { slopes, multipliers } = this;
    const { basis, activeColumns, side, losingSum } = this.vertex;
    const columns = costs.length;
    for (let j = 0; j < basis.size; j++) {
      multipliers[j] =
        lambda * costs[activeColumns[j]] * side[activeColumns[j]] - losingSum[activeColumns[j]];
    }
    basis.solveTransposed(multipliers, multipliers);
    for (let j = 0; j < columns; j++) slopes[j] = -losingSum[j];
    this.vertex.eliminate(multipliers, slopes);
  }

  /** Each example's multiplier, in [0, 1], at the optimum for these costs. */
  duals(lambda: number, costs: Vector): Vector {
    const { basis, activeRows, side } = this.vertex;
    this.computeSlopes(lambda, costs);
    const duals = Float64Array.from(side.subarray(costs.length), (own) => +(own < 0));
    for (let i = 0; i < basis.size; i++) duals[activeRows[i]] = Math.min(1, Math.max(0, this.multipliers[i]));
    return duals;
  }

  /** The tight kink with the steepest edge, or −1 at the optimum. */
  private price(lambda: number, costs: Vector): number {
    const { edgeSquares, noise } = this;
    const { basis, activeRows, side } = this.vertex;
    const columns = costs.length;
    this.computeSlopes(lambda, costs);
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
