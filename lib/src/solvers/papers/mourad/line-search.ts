/** The penalties of Mourad and Reilly, and their exact line search. */
import type { Vector } from "../../../linalg/vector.js";

const MANTISSA_BITS = 10;
const MANTISSAS = 2 ** MANTISSA_BITS;
const BIAS = 1023;
const number = new Float64Array([1]);
const words = new Int32Array(number.buffer);
/** The word that holds a double's exponent. */
const HIGH = words[1] === 0 ? 0 : 1;
const BINADES = Float64Array.from({ length: 2 * BIAS + 1 }, (_, e) => 2 ** (BIAS - e));
const RECIPROCALS = Float64Array.from({ length: MANTISSAS }, (_, i) => 1 / (1 + (i + 0.5) / MANTISSAS));
/** Stands for log 0. It is below the log of any double, so one more zero always lowers the penalty. */
const LOG_OF_ZERO = -1e4;

/** |t|ᵖ, or log|t| for p = 0. */
export class ConcavePenalty {
  private static latest: ConcavePenalty | undefined;
  private readonly ofBinade: Vector;
  private readonly ofMantissa: Vector;
  private readonly second: number;
  private readonly third: number;

  private constructor(readonly p: number) {
    this.ofBinade = BINADES.map((inverse, e) => (e === 0 ? 0 : inverse ** -p));
    this.ofMantissa = RECIPROCALS.map((inverse) => inverse ** -p);
    this.second = (p * (p - 1)) / 2;
    this.third = (this.second * (p - 2)) / 3;
  }

  /** The tables cost more than a small solve, so the latest are kept. */
  static of(p: number): ConcavePenalty {
    if (ConcavePenalty.latest?.p !== p) ConcavePenalty.latest = new ConcavePenalty(p);
    return ConcavePenalty.latest;
  }

  /** |t|ᵖ to 14 digits, from tables and a cubic. The line search is mostly powers, and `**` is far slower. */
  power(t: number): number {
    const size = Math.abs(t);
    number[0] = size;
    const high = words[HIGH];
    const e = high >> 20;
    const i = (high >> (20 - MANTISSA_BITS)) & (MANTISSAS - 1);
    const d = size * BINADES[e] * RECIPROCALS[i] - 1;
    return this.ofBinade[e] * this.ofMantissa[i] * (1 + d * (this.p + d * (this.second + d * this.third)));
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
      if (k !== zeroed) total += costs[k] * this.power(to[k] + q * (from[k] - to[k]));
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
