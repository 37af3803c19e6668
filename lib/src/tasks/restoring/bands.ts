import type { Vector } from "../../linalg/vector.js";

/** Waves of about one frequency and one gain, by their means. */
export interface Band {
  count: number;
  roughness: number;
  gain: number;
  power: number;
}

/** Bands to each factor of e. More follow a spectrum closer, and each is then less sure. */
const FINENESS = { roughness: 3, gain: 1.5 };
/** A smaller gain is rounding. */
const NO_GAIN = 1e-14;

/** Sorts a frame's waves into a few hundred bands. The first wave, which is the mean, is in none. */
export class Bands {
  private readonly bandOf: Int32Array;
  private readonly bands: Band[] = [];

  constructor(gains: Vector, roughness: Vector) {
    const places = new Map<number, number>();
    this.bandOf = new Int32Array(gains.length);
    for (let k = 1; k < gains.length; k++) {
      const key =
        1000 * Math.round(FINENESS.roughness * Math.log(roughness[k])) +
        Math.round(FINENESS.gain * Math.log(gains[k] + NO_GAIN));
      const place = places.get(key) ?? this.bands.push({ count: 0, roughness: 0, gain: 0, power: 0 }) - 1;
      places.set(key, place);
      this.bandOf[k] = place;
      const band = this.bands[place];
      band.count++;
      band.roughness += (roughness[k] - band.roughness) / band.count;
      band.gain += (gains[k] - band.gain) / band.count;
    }
  }

  /** @param powers Of each wave. */
  holding(powers: Vector): Band[] {
    const bands = this.bands.map((band) => ({ ...band }));
    for (let k = 1; k < powers.length; k++) {
      const band = bands[this.bandOf[k]];
      band.power += powers[k] / band.count;
    }
    return bands;
  }

  /** Gives each wave the value of its band, and the mean an infinite one. */
  spread(values: readonly number[]): Vector {
    const spread = new Float64Array(this.bandOf.length).fill(Infinity);
    for (let k = 1; k < spread.length; k++) spread[k] = values[this.bandOf[k]];
    return spread;
  }
}
