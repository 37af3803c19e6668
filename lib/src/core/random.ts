import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { checkInteger } from "./validate.js";

/** Scrambles a seed, since the generator's streams for neighbouring seeds start out alike. */
function scramble(seed: number): number {
  let h = (seed | 0) ^ Math.imul(Math.floor(seed / 2 ** 32) + 1, 0x9e3779b9);
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

const WARM_UP_DRAWS = 8;

/** Seeded random numbers: the same seed gives the same stream everywhere. */
export class Random {
  private readonly generator;
  private spareNormal = Number.NaN;

  constructor(seed = 0) {
    this.generator = xoroshiro128plus(scramble(checkInteger("seed", seed, Number.MIN_SAFE_INTEGER)));
    for (let i = 0; i < WARM_UP_DRAWS; i++) this.generator.next();
  }

  /** Uniform on [low, high). */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * uniformFloat64(this.generator);
  }

  /** A whole number from `low` to `high`, both included. */
  integer(low: number, high: number): number {
    checkInteger("high", high, checkInteger("low", low, Number.MIN_SAFE_INTEGER));
    return uniformInt(this.generator, low, high);
  }

  sign(): number {
    return this.uniform() < 0.5 ? -1 : 1;
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = Number.NaN;
      return spare;
    }
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    const angle = 2 * Math.PI * this.uniform();
    this.spareNormal = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  normals(length: number, deviation = 1): Float64Array {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = deviation * this.normal();
    return values;
  }

  /** `count` distinct numbers from 0 to `size` − 1, in random order. */
  sample(size: number, count: number): Int32Array {
    checkInteger("size", size, checkInteger("count", count));
    const chosen = new Int32Array(count);
    // Fisher-Yates on a map of the moved places, so memory follows `count` and not `size`.
    const moved = new Map<number, number>();
    for (let i = 0; i < count; i++) {
      const j = this.integer(i, size - 1);
      chosen[i] = moved.get(j) ?? j;
      moved.set(j, moved.get(i) ?? i);
    }
    return chosen;
  }

  permutation(size: number): Int32Array {
    return this.sample(size, size);
  }
}
