import { TriangularFactor } from "../../linalg/factor/triangular-factor.js";
import type { PinnedMatrix } from "../../linalg/pinned/dense.js";
import type { Design } from "../../linalg/pinned/design.js";
import { BATCH, columnProducts, MOST_COLUMNS } from "../../linalg/pinned/gram-cache.js";
import { dot, type Vector } from "../../linalg/vector.js";

/** A column with less than this share of its squares outside the members' span is left out. */
const DEPENDENT = 1e-9;

/** Newton's method for the lasso on a signed support of a dense design, with a Cholesky factor kept from call to call. */
export class SupportNewton {
  readonly capacity: number;
  private readonly factor: TriangularFactor;
  /** The factor's columns, in its order. */
  private readonly members: number[] = [];
  private readonly isMember: Uint8Array;
  /** Room for a step, with an entry for each member. */
  private readonly signs: Vector;
  private readonly pulls: Vector;
  private readonly direction: Vector;

  constructor(
    private readonly design: Design,
    private readonly nonNegative: boolean,
  ) {
    this.capacity = Math.min(design.rows, design.columns, MOST_COLUMNS);
    this.factor = new TriangularFactor(this.capacity);
    this.isMember = new Uint8Array(design.columns);
    [this.signs, this.pulls, this.direction] = [0, 1, 2].map(() => new Float64Array(this.capacity));
  }

  /**
   * The support, and the candidates that break their limit. Those wait while the support is as far off, as it is
   * after λ has fallen: most of them are back within the limit once it has moved.
   */
  entriesToMove(
    x: Vector,
    candidates: Int32Array,
    correlations: Vector,
    lambda: number,
    costs: Vector,
  ): Int32Array {
    const excess = (j: number): number =>
      (this.nonNegative ? correlations[j] : Math.abs(correlations[j])) - lambda * costs[j];
    let inside = 0;
    let outside = 0;
    for (const j of candidates) {
      if (x[j] === 0) outside = Math.max(outside, excess(j));
      else inside = Math.max(inside, Math.abs(correlations[j] - lambda * costs[j] * Math.sign(x[j])));
    }
    return candidates.filter((j) => x[j] !== 0 || (outside > 2 * inside && excess(j) > 0));
  }

  /** About the multiply-adds of bringing the factor to the columns `wanted`. */
  updateWork(wanted: Int32Array): number {
    let kept = 0;
    for (const j of wanted) kept += this.isMember[j];
    const { length } = wanted;
    const joining = (((length - kept) * (length + kept)) / 2) * (this.design.rows + length / 2);
    return joining + (this.members.length - kept) * this.members.length ** 2;
  }

  private remove(position: number): void {
    this.factor.remove(position);
    this.isMember[this.members.splice(position, 1)[0]] = 0;
  }

  /** Makes `wanted` the members; false if they are dependent. */
  private update(wanted: Int32Array): boolean {
    const { members, isMember, factor } = this;
    const stays = new Uint8Array(isMember.length);
    for (const j of wanted) stays[j] = 1;
    for (let k = members.length - 1; k >= 0; k--) if (!stays[members[k]]) this.remove(k);
    const newcomers = wanted.filter((j) => !isMember[j]);
    for (let first = 0; first < newcomers.length; first += BATCH) {
      const batch = newcomers.subarray(first, first + BATCH);
      const all = columnProducts(this.design.storage as PinnedMatrix, [...members, ...batch], batch);
      for (const [c, products] of all.entries()) {
        const above = products.subarray(0, members.length);
        const squares = products[members.length];
        factor.solveTransposed(above);
        const outside = squares - dot(above, above);
        if (!(outside > DEPENDENT * squares)) return false;
        factor.append(above, Math.sqrt(outside));
        members.push(batch[c]);
        isMember[batch[c]] = 1;
      }
    }
    return true;
  }

  /**
   * Moves `x` towards the minimum over the entries `wanted`, which include its support and number at most `capacity`.
   * A zero takes the sign of its correlation, and an entry that would change sign stops at zero and stays.
   * False, with `x` as it was, if the columns are dependent.
   */
  step(x: Vector, wanted: Int32Array, correlations: Vector, lambda: number, costs: Vector): boolean {
    if (!this.update(wanted)) return false;
    const { members, factor } = this;
    const { signs, pulls } = this;
    for (let k = 0; k < members.length; k++) {
      const j = members[k];
      signs[k] = this.nonNegative || lambda * costs[j] > 0 ? Math.sign(x[j] || correlations[j]) : 0;
      pulls[k] = correlations[j] - lambda * costs[j] * signs[k];
    }
    while (members.length > 0) {
      const direction = this.direction.subarray(0, members.length);
      direction.set(pulls.subarray(0, members.length));
      factor.solveTransposed(direction);
      factor.solve(direction);
      let length = 1;
      let blocking = -1;
      for (let k = 0; k < members.length; k++) {
        if (signs[k] * (x[members[k]] + length * direction[k]) >= 0) continue;
        length = Math.max(0, -x[members[k]] / direction[k]);
        blocking = k;
      }
      for (let k = 0; k < members.length; k++) {
        x[members[k]] += length * direction[k];
        pulls[k] *= 1 - length;
      }
      if (blocking < 0) break;
      x[members[blocking]] = 0;
      this.remove(blocking);
      signs.copyWithin(blocking, blocking + 1);
      pulls.copyWithin(blocking, blocking + 1);
    }
    return true;
  }
}
