/** The door of a loss whose data are hidden: the change of variables of `linalg/conditioning`, read from the gradient. */
import { addScaled, combine, dot, type Vector, zerosLike } from "../linalg/vector.js";
import type { SmoothLoss } from "./smooth-loss.js";

/** A probe bends the loss by this share of its size. A long one is exact for a linear model, and drowns rounding. */
const BEND = 1e-3;
/** Each costs some dozens of values, and a pass over x in every later gradient. */
const MOST_FREE = 64;
/** The steps that a probe tries, from short to long, since a long first step can overflow a sound loss. */
const [FIRST_STEP, LAST_STEP] = [1e-20, 1e20];

export class DecoupledLoss implements SmoothLoss {
  readonly dimension: number;
  /** A step in entry j now moves the entry `source` by −shares[j] times as much. */
  private readonly pivots: { source: number; shares: Vector; sensitivity: number }[] = [];

  /**
   * In a linear model, a step in an unpenalised entry changes each gradient by a weighted sum of that entry's column.
   * So the ratios of the changes are weighted means of the columns, which is all that centring needs.
   * @param origin A point at which the loss is finite.
   */
  constructor(
    private readonly loss: SmoothLoss,
    free: readonly number[],
    origin: Vector,
  ) {
    this.dimension = loss.dimension;
    for (const source of free.length <= MOST_FREE ? free : []) {
      const { change, sensitivity } = this.probe(this.enter(origin), source);
      if (!(change[source] > 0 && change.every(Number.isFinite))) continue;
      const shares = change.map((entry) => entry / change[source]);
      for (const j of [source, ...this.pivots.map((pivot) => pivot.source)]) shares[j] = 0;
      this.pivots.push({ source, shares, sensitivity });
    }
  }

  /** The change of the gradient over a step in one entry; zero if no step bends the loss. `sensitivity` is a typical slope along that entry. */
  private probe(z: Vector, source: number): { change: Vector; sensitivity: number } {
    const [gradient, change, point] = [zerosLike(z), zerosLike(z), z.slice()];
    const value = this.value(z);
    this.gradient(z, gradient);
    for (let step = FIRST_STEP; step < LAST_STEP; step *= 4) {
      point[source] = z[source] + step;
      const bend = this.value(point) - value - step * gradient[source];
      if (bend === Infinity || Math.abs(step * gradient[source]) > 1e6 * (Math.abs(value) || 1)) break;
      if (bend < BEND * (Math.abs(value) || 1)) continue;
      this.gradient(point, change);
      combine(1, change, -1, gradient, change);
      return { change, sensitivity: Math.sqrt((Math.abs(value) * change[source]) / step) };
    }
    return { change, sensitivity: 0 };
  }

  /** How far the loss's own arithmetic may be off near z, since it still adds up the offsets. */
  rounding(z: Vector): number {
    let total = 0;
    for (const { shares, sensitivity } of this.pivots)
      for (let j = 0; j < z.length; j++) total += sensitivity * Math.abs(shares[j] * z[j]);
    return Number.EPSILON * total;
  }

  enter(x: Vector): Vector {
    const z = x.slice();
    for (const { source, shares } of this.pivots) z[source] += dot(shares, x);
    return z;
  }

  restore(z: Vector): Vector {
    const x = z.slice();
    for (const { source, shares } of this.pivots.toReversed()) x[source] -= dot(shares, x);
    return x;
  }

  value(z: Vector): number {
    return this.loss.value(this.pivots.length > 0 ? this.restore(z) : z);
  }

  gradient(z: Vector, out: Vector): void {
    this.loss.gradient(this.pivots.length > 0 ? this.restore(z) : z, out);
    for (const { source, shares } of this.pivots) addScaled(-out[source], shares, out);
  }
}
