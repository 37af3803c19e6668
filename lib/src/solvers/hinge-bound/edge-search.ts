import type { Vector } from "../../linalg/vector.js";
import type { MarginVertex } from "./vertex.js";

/** A kink approached at less than this share of the edge's length would make the basis singular. */
const LEAST_RATE = 1e-10;
/** The search looks this many typical steps ahead, and failing that, this many times as far, and then everywhere. */
const HORIZON = 6;

/** The exact line search along the edge that a vertex has traced. */
export class EdgeSearch {
  /** The step that reaches each kink in `ahead`. */
  readonly reach: Vector;
  private readonly ahead: Int32Array;
  /** A running mean of the distances moved. */
  private typical = 0;

  constructor(private readonly vertex: MarginVertex) {
    this.reach = new Float64Array(vertex.side.length);
    this.ahead = new Int32Array(vertex.side.length);
  }

  /** Lists the kinks that a step of `horizon` passes, and returns their number. */
  private collect(horizon: number, slowest: number): number {
    const { reach, ahead } = this;
    const { rate, offset, side } = this.vertex;
    let count = 0;
    for (let k = 0; k < rate.length; k++) {
      // The first test is nearly always true, and so costs little; the second alone would be a coin toss.
      if (side[k] * (offset[k] + horizon * rate[k]) >= 0 || side[k] * rate[k] >= -slowest) continue;
      reach[k] = Math.max(0, -offset[k] / rate[k]);
      ahead[count++] = k;
    }
    return count;
  }

  /** How much the slope grows across the kinks from `first` to `last` in `ahead`. */
  private turn(first: number, last: number, lambda: number, costs: Vector): number {
    const { rate } = this.vertex;
    let total = 0;
    for (let at = first; at <= last; at++) {
      const k = this.ahead[at];
      total += Math.abs(rate[k]) * (k < costs.length ? 2 * lambda * costs[k] : 1);
    }
    return total;
  }

  /** Hoare's partition by reach; returns the last place of the nearer part. */
  private partition(low: number, high: number): number {
    const { reach, ahead } = this;
    const middle = reach[ahead[(low + high) >> 1]];
    for (let i = low - 1, j = high + 1; ; ) {
      while (reach[ahead[++i]] < middle);
      while (reach[ahead[--j]] > middle);
      if (i >= j) return j;
      const moved = ahead[i];
      ahead[i] = ahead[j];
      ahead[j] = moved;
    }
  }

  /** The kink at which the slope turns, or −1 if none lies ahead. Those before it change sides. A weighted quickselect. */
  turningKink(initialSlope: number, edgeLength: number, lambda: number, costs: Vector): number {
    const { ahead, vertex } = this;
    const near = (HORIZON * this.typical) / edgeLength;
    let slope = initialSlope * (1 - 1e-11);
    let count = 0;
    for (const horizon of [near, HORIZON * near, Infinity]) {
      count = this.collect(horizon, LEAST_RATE * edgeLength);
      if (count > 0 && slope + this.turn(0, count - 1, lambda, costs) >= 0) break;
    }
    if (count === 0) return -1;
    let low = 0;
    for (let high = count - 1; low < high; ) {
      const split = this.partition(low, high);
      const gained = this.turn(low, split, lambda, costs);
      if (slope + gained >= 0) high = split;
      else {
        slope += gained;
        low = split + 1;
      }
    }
    for (let at = 0; at < low; at++) vertex.setSide(ahead[at], -vertex.side[ahead[at]]);
    this.typical += (this.reach[ahead[low]] * edgeLength - this.typical) / 4;
    return ahead[low];
  }
}
