import { productError } from "../../numeric/exact-sum.js";
import { addScaled, dot, norm, type Vector } from "../vector.js";

/** For each basis vector, the share of a column that rounding may leave outside the span. */
const ROUNDING = 1e-15;

/** A vector as Σ(high + low)ₘ·uₘ, plus a rest outside the basis's span. */
export interface Split {
  readonly high: Vector;
  readonly low: Vector;
  /** Exactly zero if it is only rounding. */
  readonly rest: Vector;
}

/** Orthogonal vectors uₘ that span the unpenalised columns. They keep their lengths, so a column of ones stays exact. */
export class FreeBasis {
  readonly vectors: Vector[] = [];
  private readonly lengths: number[] = [];

  get size(): number {
    return this.vectors.length;
  }

  /** The multiple of uₘ in a vector whose inner product with it is `product`. */
  share(m: number, product: number): number {
    return product / this.lengths[m] / this.lengths[m];
  }

  /** The length of Σcₘuₘ, for a basis that is not empty. */
  lengthOf(coordinate: (m: number) => number): number {
    let total = Math.abs(this.lengths[0] * coordinate(0));
    for (let m = 1; m < this.size; m++) total = Math.hypot(total, this.lengths[m] * coordinate(m));
    return total;
  }

  /** Gram-Schmidt twice over, with exact products, so an offset of any size leaves no error behind. */
  split(vector: Vector): Split {
    const rest = vector.slice();
    const [high, low] = [0, 1].map(() =>
      Float64Array.from(this.vectors, (u, m) => {
        const share = this.share(m, dot(u, rest));
        for (let i = 0; i < u.length; i++) rest[i] = rest[i] - share * u[i] - productError(share, u[i]);
        return share;
      }),
    );
    if (norm(rest) <= ROUNDING * this.size * norm(vector)) rest.fill(0);
    return { high, low, rest };
  }

  /** Takes the span out of `vector`, to within rounding of its length. */
  project(vector: Vector): Vector {
    for (const [m, u] of this.vectors.entries()) addScaled(-this.share(m, dot(u, vector)), u, vector);
    return vector;
  }

  /** Adds the rest of a split; false if there is none. */
  extend(rest: Vector): boolean {
    const length = norm(rest);
    if (length === 0) return false;
    this.vectors.push(rest);
    this.lengths.push(length);
    return true;
  }
}
