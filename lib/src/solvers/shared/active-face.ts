import { UpdatableQr } from "../../linalg/factor/updatable-qr.js";
import type { UnitColumnSource } from "../../linalg/pinned/unit-columns.js";
import { dot, type Vector } from "../../linalg/vector.js";

/** What rounding leaves of a unit target that lies in the span of the columns. */
const ROUNDING = 1e-14;
/** Low enough to tell milliseconds since 1970 from a constant, and above what rounding leaves of a dependent column. */
const DEPENDENT = 1e-13;
/** Fewer entries than this are dropped one by one, which drops none that must come back. */
const MANY = 8;

/**
 * A point z on one face of the weighted ℓ1 ball: independent unit columns, each with a fixed sign s.
 * On the face, ½‖Az − b‖² + λ·Σwⱼ|zⱼ| is least at z = R⁻¹(Qᵀb − λt), where t = R⁻ᵀ(w∘s),
 * and there ‖Az − b‖² = ‖remainder‖² + λ²‖t‖².
 */
export class ActiveFace {
  readonly indices: Int32Array;
  readonly values: Vector;
  readonly isActive: Uint8Array;
  readonly qr: UpdatableQr;
  /** How many columns have entered so far. */
  entered = 0;
  private readonly signs: Vector;
  private readonly slope: Vector;
  private readonly direction: Vector;

  /** @param weights Read at every step, so the owner may change them between steps. */
  constructor(
    private readonly A: UnitColumnSource,
    b: Vector,
    private readonly weights: Vector,
  ) {
    const most = Math.min(A.rows, A.columns);
    this.qr = new UpdatableQr(b, most, DEPENDENT);
    this.indices = new Int32Array(most);
    this.values = new Float64Array(most);
    this.signs = new Float64Array(most);
    this.slope = new Float64Array(most);
    this.direction = new Float64Array(most);
    this.isActive = new Uint8Array(A.columns);
  }

  get size(): number {
    return this.qr.size;
  }

  /** Σwⱼ|zⱼ| */
  cost(): number {
    let total = 0;
    for (let i = 0; i < this.size; i++) total += this.weights[this.indices[i]] * Math.abs(this.values[i]);
    return total;
  }

  /** The least squared residual on these columns, whatever the signs. */
  floor(): number {
    const { remainder } = this.qr;
    let squares = dot(remainder, remainder);
    if (squares > 0 && squares < 1e-10) {
      // It is about to be divided by a tiny λ, so its rounding matters.
      this.qr.refreshRemainder();
      squares = dot(remainder, remainder);
    }
    if (squares > ROUNDING ** 2) return squares;
    remainder.fill(0);
    return 0;
  }

  /** Adds at zero those of the columns that do not depend on the active ones, and says whether there were any. */
  addAll(indices: readonly number[], signs: readonly number[]): boolean {
    let position = this.size;
    const appended = this.qr.append(
      indices.length,
      (memory, address) => this.A.gather(indices, memory, address),
      this.direction,
    );
    for (const [c, index] of indices.entries()) {
      if (!appended[c]) continue;
      this.indices[position] = index;
      this.signs[position] = signs[c];
      this.values[position++] = 0;
      this.isActive[index] = 1;
      this.entered++;
    }
    return appended.includes(true);
  }

  /** Adds a column at `value`, unless it depends on the active ones. */
  add(index: number, sign: number, value = 0): boolean {
    if (!this.addAll([index], [sign])) return false;
    this.values[this.size - 1] = value;
    return true;
  }

  remove(position: number): void {
    this.isActive[this.indices[position]] = 0;
    this.indices.copyWithin(position, position + 1, this.size);
    this.signs.copyWithin(position, position + 1, this.size);
    this.values.copyWithin(position, position + 1, this.size);
    this.qr.remove(position);
  }

  /** Removes the column at `position` if the others still fit to within `radius`; else it moves to the end. */
  removeIfRedundant(position: number, radius: number): boolean {
    const index = this.indices[position];
    const sign = this.signs[position];
    const value = this.values[position];
    this.remove(position);
    return this.floor() < radius * radius || !this.add(index, sign, value);
  }

  /** The position of the entry that reaches zero first along `direction` within a step of `limit`, or −1. */
  private firstBlocking(limit: number): number {
    const { size: count, signs, direction, values } = this;
    let blocking = -1;
    for (let i = 0, step = limit; i < count; i++) {
      const rate = -signs[i] * direction[i];
      const size = Math.abs(values[i]);
      // Among equals the last wins: it is the cheapest to remove.
      if (size <= step * rate && rate > 0) {
        step = size / rate;
        blocking = i;
      }
    }
    return blocking;
  }

  private advance(step: number): void {
    const { size, values, signs, direction } = this;
    for (let i = 0; i < size; i++) {
      const moved = values[i] + step * direction[i];
      values[i] = signs[i] * moved > 0 ? moved : 0;
    }
  }

  /** For a column that `add` has just refused: aims at letting it in with A·z unchanged, and returns the cost's rate on that way. */
  private aimAtExchange(index: number, sign: number): number {
    const { direction, signs, indices, weights } = this;
    this.qr.solve(direction);
    let costRate = weights[index];
    for (let i = 0; i < this.size; i++) {
      direction[i] = Math.abs(direction[i]) < 1e-9 ? 0 : -sign * direction[i];
      costRate += weights[indices[i]] * signs[i] * direction[i];
    }
    return costRate;
  }

  /** Goes along `direction` until an entry reaches zero, and drops it; or as far as `limit`. Returns the step. */
  private advanceToZero(limit: number): number {
    const blocking = this.firstBlocking(limit);
    const step = blocking < 0 ? limit : Math.abs(this.values[blocking] / this.direction[blocking]);
    this.advance(step);
    if (blocking >= 0) this.remove(blocking);
    return step;
  }

  /** The simplex pivot for a column that `add` has just refused: it enters with A·z unchanged, if that costs less. */
  exchange(index: number, sign: number): boolean {
    if (this.aimAtExchange(index, sign) >= 0 || this.firstBlocking(Number.MAX_VALUE) < 0) return false;
    this.add(index, sign, sign * this.advanceToZero(Number.MAX_VALUE));
    return true;
  }

  /** Takes up the point with these nonzeros. Where their columns are dependent, it moves to fewer at no higher cost. */
  moveTo(support: readonly number[], entry: (index: number) => number): void {
    const { indices, values, signs, direction } = this;
    for (let i = this.size - 1; i >= 0; i--) {
      [values[i], signs[i]] = [entry(indices[i]), Math.sign(entry(indices[i]))];
      if (values[i] === 0) this.remove(i);
    }
    for (const index of support.filter((j) => !this.isActive[j])) {
      const sign = Math.sign(entry(index));
      for (let size = Math.abs(entry(index)); size > 0 && !this.add(index, sign, sign * size); ) {
        if (this.aimAtExchange(index, sign) < 0 && this.firstBlocking(Number.MAX_VALUE) >= 0)
          size += this.advanceToZero(Number.MAX_VALUE);
        else {
          for (let i = 0; i < this.size; i++) direction[i] = -direction[i];
          size -= this.advanceToZero(size);
        }
      }
    }
  }

  /** Writes the least point of the face, whatever the signs, into `direction`, and returns its λ. */
  private aim(radius: number, leastLambda: number): number {
    const { qr, slope, direction, weights, indices, signs, size } = this;
    const { fitted } = qr;
    for (let i = 0; i < size; i++) slope[i] = weights[indices[i]] * signs[i];
    qr.solveTransposed(slope);
    let steepness = 0;
    for (let i = 0; i < size; i++) steepness += slope[i] * slope[i];
    const slack = Math.max(0, radius * radius - this.floor());
    const lambda = Math.max(leastLambda, Math.sqrt(slack / steepness) || 0);
    for (let i = 0; i < size; i++) direction[i] = fitted[i] - lambda * slope[i];
    qr.solve(direction);
    return lambda;
  }

  /** The positions whose sign the least point would change, from the last, which is the cheapest to remove. */
  private leaving(radius: number): number[] {
    this.aim(radius, 0);
    const positions: number[] = [];
    for (let i = this.size - 1; i >= 0; i--) if (!(this.signs[i] * this.direction[i] > 0)) positions.push(i);
    return positions;
  }

  /**
   * From a point within `radius`, drops together the entries whose sign the least point would change, until there are none.
   * `descend` takes two triangular solves for each. It is undone if the entries that are left cannot fit.
   */
  shed(radius: number): void {
    const { indices, values, direction } = this;
    let positions = this.leaving(radius);
    if (positions.length < MANY) return;
    const start = new Map(Array.from({ length: this.size }, (_, i) => [indices[i], values[i]]));
    for (; positions.length > 0; positions = this.leaving(radius)) {
      for (const position of positions) {
        this.remove(position);
        if (this.floor() < radius * radius) continue;
        this.moveTo([...start.keys()], (index) => start.get(index) as number);
        return;
      }
    }
    values.set(direction.subarray(0, this.size));
  }

  /**
   * Moves to the least point of the face, dropping each entry that reaches zero on the way, and returns its λ:
   * the one at which the residual is `radius`, or `leastLambda` if that is larger.
   */
  descend(radius: number, leastLambda: number): number {
    const { direction, values } = this;
    while (true) {
      const size = this.size;
      if (size === 0) return leastLambda;
      const lambda = this.aim(radius, leastLambda);
      for (let i = 0; i < size; i++) direction[i] -= values[i];
      this.advanceToZero(1);
      if (this.size === size) return lambda;
    }
  }

  /** b − A·z, after `descend` returned `lambda`. */
  residual(lambda: number, out: Vector): void {
    this.qr.offsetRemainder(lambda, this.slope, out);
  }

  /** The least-squares coefficients on the active columns, in the first `size` entries of `out`. */
  leastSquares(out: Vector): void {
    out.set(this.qr.fitted);
    this.qr.solve(out);
  }
}
