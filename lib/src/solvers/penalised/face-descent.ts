import type { UnitColumnSource } from "../../linalg/pinned/unit-columns.js";
import { norm, supportOf, type Vector } from "../../linalg/vector.js";
import { ActiveFace } from "../shared/active-face.js";

/** Reweighting on a face ends at this relative change, or after this many steps. */
const SETTLED = 1e-10;
const MOST_STEPS = 100;

/**
 * Minimises ½‖Ax − b‖² plus a penalty over the signed support of x, by a QR factorisation that is kept from call to call.
 * Unlike sweeps and gradient steps, it is not slowed by collinear columns.
 */
export class FaceDescent {
  private readonly face: ActiveFace;
  private readonly weights: Vector;
  /** What the face's value of each entry is, for an entry of 1. */
  private readonly units: Vector;
  private readonly size: number;

  constructor(
    private readonly A: UnitColumnSource,
    lengths: Vector,
    b: Vector,
  ) {
    this.size = norm(b) || 1;
    this.units = lengths.map((length) => length / this.size);
    this.weights = new Float64Array(A.columns);
    this.face = new ActiveFace(
      A,
      b.map((entry) => entry / this.size),
      this.weights,
    );
  }

  /** About the multiply-adds of bringing the factor to the support of `x`. */
  updateWork(x: Vector, candidates: Int32Array): number {
    const { isActive, size } = this.face;
    let [count, kept] = [0, 0];
    for (const j of candidates) if (x[j] !== 0) [count, kept] = [count + 1, kept + isActive[j]];
    return 2 * this.A.rows * Math.min(count, this.A.rows) * (count + size - 2 * kept);
  }

  /**
   * Moves `x`, dropping the entries that reach zero. A concave penalty is followed by its tangents.
   * @param slope The derivative of entry j's penalty.
   */
  descend(x: Vector, slope: (j: number, entry: number) => number, linear: boolean): void {
    const { face, weights, units, size } = this;
    const { indices, values } = face;
    const price = (j: number, entry: number): void => {
      weights[j] = Math.min(1e100, slope(j, entry) / units[j] / size / size);
    };
    const support = supportOf(x).sort((i, j) => Math.abs(x[j] * units[j]) - Math.abs(x[i] * units[i]));
    for (const j of support) price(j, x[j]);
    face.moveTo(support, (j) => x[j] * units[j]);
    for (let step = 0, moving = true; moving && step < MOST_STEPS; step++) {
      face.descend(0, 1);
      moving = false;
      for (let i = 0; i < face.size && !linear; i++) {
        const before = weights[indices[i]];
        price(indices[i], values[i] / units[indices[i]]);
        moving ||= Math.abs(weights[indices[i]] - before) > SETTLED * before;
      }
    }
    x.fill(0);
    for (let i = 0; i < face.size; i++) x[indices[i]] = values[i] / units[indices[i]] || 0;
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.face.qr.discard();
  }
}
