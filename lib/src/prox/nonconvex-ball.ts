/**
 * The projection onto Σxᵖ ≤ bound for p < 1, of falling positive values. The dual names one entry, the last, such that
 * those before it take their right roots and those after it are zero (docs/lp-ball.md has the proof). What remains is
 * how to share the bound between the last entry and the rest.
 */

import type { Vector } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";
import { SortedSum } from "./sorted-sum.js";
import { StationaryRoot } from "./stationary-root.js";

/** Shares that cannot beat the best by this part of the objective are not searched. */
const GAP = 1e-14;

/** The first `count` entries take their right roots at `unit`, and the next one is `last`. */
export interface BallSolution {
  count: number;
  unit: number;
  last: number;
}

/** One feasible point. Prices, masses (Σxᵖ) and costs are in units of the last entry's value. */
interface Share {
  /** θ, over its value at which the last entry jumps. */
  price: number;
  /** What the others leave of the bound, and their part of the objective. */
  mass: number;
  othersCost: number;
  cost: number;
}

export class NonconvexBall {
  private readonly sums: SortedSum;
  readonly root: StationaryRoot;

  constructor(
    private readonly values: Vector,
    private readonly p: number,
    private readonly bound: number,
  ) {
    this.root = new StationaryRoot(p, 10 * values.length);
    this.sums = new SortedSum(values, 0.025 * (1 - p));
  }

  /** The unit at `price` times the θ at which entry `k` jumps. */
  private unitAt(k: number, price: number): number {
    return (this.values[k] / this.root.jump) * price ** (1 / (2 - this.p));
  }

  /** Σxᵖ over the first `count` right roots, less the bound. */
  private excess(count: number, unit: number): number {
    const { root, p, sums, bound } = this;
    if (!(1 / unit < Infinity)) return sums.sum(count, (value) => value ** p) - bound;
    const mass = (value: number): number => {
      const pull = root.pull(value / unit);
      return (value / unit - pull) * pull;
    };
    return unit ** p * sums.sum(count, mass, root.fold * unit) - bound;
  }

  /** The price, from `low` to `high`, at which the first `count` right roots fill the bound. */
  private fillingPrice(count: number, k: number, low: number, high: number): number {
    return findRoot((price) => this.excess(count, this.unitAt(k, price)), low, high);
  }

  solve(): BallSolution {
    let [k, beyond] = [0, this.values.length];
    while (k < beyond) {
      const middle = (k + beyond) >> 1;
      if (this.excess(middle + 1, this.unitAt(middle, 1)) >= 0) beyond = middle;
      else k = middle + 1;
    }
    if (k === 0) return { count: 0, unit: 0, last: Math.min(this.values[0], this.bound ** (1 / this.p)) };
    if (k < this.values.length && this.excess(k, this.unitAt(k, 1)) < 0) return this.shareWith(k);
    // The bound falls between two jumps, where the prox is the projection.
    return { count: k, unit: this.unitAt(k - 1, this.fillingPrice(k, k - 1, 0, 1)), last: 0 };
  }

  /** The price at which entry `k` too has a right root and the bound is filled; else that of its fold. */
  private highestPrice(k: number): number {
    const atFold = (this.root.jump / this.root.fold) ** (2 - this.p);
    // Sums near the fold are slow, so the bracket grows towards it only as needed.
    for (let low = 1, reach = 1 / k; ; reach *= 8) {
      const high = 1 + (atFold - 1) * Math.min(1, reach);
      if (this.excess(k + 1, this.unitAt(k, high)) <= 0) return this.fillingPrice(k + 1, k, low, high);
      if (reach >= 1) return atFold;
      low = high;
    }
  }

  private lastCost(mass: number): number {
    return (1 - Math.min(1, mass ** (1 / this.p))) ** 2 / 2;
  }

  private shareAt(k: number, price: number, spent = false): Share {
    const { root, values, p } = this;
    const unit = this.unitAt(k, price);
    const mass = spent ? 0 : Math.max(0, -this.excess(k, unit)) / values[k] ** p;
    const pulls =
      1 / unit < Infinity ? this.sums.sum(k, (value) => root.pull(value / unit) ** 2, root.fold * unit) : 0;
    const othersCost = ((unit / values[k]) ** 2 * pulls) / 2;
    return { price, mass, othersCost, cost: othersCost + this.lastCost(mass) };
  }

  /**
   * Branch and bound over the last entry's mass. The others' cost is convex in it, with slope θ, so it lies above two
   * tangents; the last entry's cost is concave up to its fold. Their sum is thus least at an end or where the tangents cross.
   */
  private shareWith(k: number): BallSolution {
    const { p } = this;
    const theta = this.root.jump ** (p - 2) / p;
    const roomToSpare = this.excess(k, 0) < -4 * Number.EPSILON * this.bound;
    const first = roomToSpare ? this.shareAt(k, 0) : this.shareAt(k, this.fillingPrice(k, k, 0, 1), true);
    const final = this.shareAt(k, this.highestPrice(k));
    let best = first.cost <= final.cost ? first : final;
    for (const pending = [[first, final]]; pending.length > 0; ) {
      const [a, b] = pending.shift() as Share[];
      const span = b.mass - a.mass;
      const crossing = (b.price * span - (b.othersCost - a.othersCost) / theta) / (b.price - a.price);
      const reach = Math.min(span, Math.max(0, crossing));
      const lowest = a.othersCost + theta * a.price * reach + this.lastCost(a.mass + reach);
      if (!(lowest < best.cost * (1 - GAP)) || b.price - a.price < 1e-12 * final.price) continue;
      const middle = this.shareAt(k, (a.price + b.price) / 2);
      if (middle.cost < best.cost) best = middle;
      pending.push([a, middle], [middle, b]);
    }
    if (best !== first && best !== final) best = this.sharpen(k, best, theta);
    return {
      count: k,
      unit: this.unitAt(k, best.price),
      last: this.values[k] * Math.min(1, best.mass ** (1 / p)),
    };
  }

  /** Costs place a minimum to half the digits; equation (7) for the last entry gives the rest. */
  private sharpen(k: number, near: Share, theta: number): Share {
    const { p } = this;
    const slope = (price: number): number => {
      const last = this.shareAt(k, price).mass ** (1 / p);
      return p * theta * price - (1 - last) * last ** (1 - p);
    };
    const sharp = this.shareAt(k, findRoot(slope, near.price * (1 - 1e-3), near.price * (1 + 1e-3)));
    return sharp.mass > 0 && sharp.cost <= near.cost * (1 + GAP) ? sharp : near;
  }
}
