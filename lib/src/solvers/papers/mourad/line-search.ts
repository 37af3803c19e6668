/** The penalties of Mourad and Reilly, and their exact line search. */

import type { Vector } from "../../../linalg/vector.js";
import { Power } from "../../../numeric/power.js";

/** Stands for log 0. It is below the log of any double, so one more zero always lowers the penalty. */
const LOG_OF_ZERO = -1e4;

/** |t|ᵖ, or log|t| for p = 0. */
export class ConcavePenalty {
  private static latest: ConcavePenalty | undefined;
  /** The line search is mostly powers, and `**` is far slower. */
  readonly power: Power;

  private constructor(readonly p: number) {
    this.power = new Power(p, Infinity);
  }

  /** The tables cost more than a small solve, so the latest are kept. */
  static of(p: number): ConcavePenalty {
    if (ConcavePenalty.latest?.p !== p) ConcavePenalty.latest = new ConcavePenalty(p);
    return ConcavePenalty.latest;
  }

  /** The penalty of to + q·(from − to) over the first `count` entries, taking entry `zeroed` as exactly 0. */
  along(count: number, from: Vector, to: Vector, costs: Vector, q: number, zeroed = -1): number {
    let total = 0;
    if (this.p === 0) {
      for (let k = 0; k < count; k++) {
        const t = to[k] + q * (from[k] - to[k]);
        total += k === zeroed || t === 0 ? LOG_OF_ZERO : Math.log(Math.abs(t));
      }
      return total;
    }
    for (let k = 0; k < count; k++) {
      if (k !== zeroed) total += costs[k] * this.power.of(Math.abs(to[k] + q * (from[k] - to[k])));
    }
    return total;
  }

  /**
   * Algorithm 1, steps 4 and 5: moves `to` to the best point to + q·(from − to) with q in [−1, 0], and returns its
   * penalty. The penalty is concave between the places where an entry crosses zero, so only those and the ends count.
   */
  search(count: number, from: Vector, to: Vector, costs: Vector): number {
    let lowest = this.along(count, from, to, costs, 0);
    let best = 0;
    let zeroed = -1;
    for (let k = -1; k < count; k++) {
      const q = k < 0 ? -1 : to[k] / (to[k] - from[k]);
      if (!(q >= -1 && q < 0)) continue;
      const value = this.along(count, from, to, costs, q, k);
      if (value < lowest) {
        lowest = value;
        best = q;
        zeroed = k;
      }
    }
    for (let k = 0; k < count; k++) to[k] = k === zeroed ? 0 : to[k] + best * (from[k] - to[k]);
    return lowest;
  }
}
