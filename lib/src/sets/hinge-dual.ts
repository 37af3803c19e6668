import { TriangularFactor } from "../linalg/factor/triangular-factor.js";
import { PinnedSparse } from "../linalg/pinned/sparse.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { addScaled, dot, type Vector } from "../linalg/vector.js";

export const SAFE = 0;
const ON_MARGIN = 1;
export const LOSING = 2;

/** A vector with less than this share of its squared length outside a span counts as inside it. */
const DEPENDENT = 1e-12;

/**
 * The dual of the projection of v onto Σ(1 − aᵢ·w)⁺ ≤ allowance: w = v + Σαᵢaᵢ with 0 ≤ αᵢ ≤ price.
 * Safe examples have α = 0 and losing ones α = price; those on the margin are kept independent.
 */
export class HingeDual {
  readonly w: Vector;
  readonly state: Uint8Array;
  price = 0;
  private readonly factor: TriangularFactor;
  private readonly pinned: PinnedSparse;
  private readonly members: Int32Array;
  private readonly alpha: Vector;
  private readonly losingSum: Vector;
  private losingCount = 0;
  private readonly direction: Vector;
  private readonly coupling: Vector;
  private readonly scratch: Vector;

  /** @param examples One example a column. */
  constructor(private readonly examples: SparseMatrix) {
    const most = Math.min(examples.rows, examples.columns);
    this.w = new Float64Array(examples.rows);
    this.losingSum = new Float64Array(examples.rows);
    this.scratch = new Float64Array(examples.rows);
    this.state = new Uint8Array(examples.columns);
    this.factor = new TriangularFactor(most);
    this.pinned = new PinnedSparse(examples);
    this.members = new Int32Array(most);
    this.alpha = new Float64Array(most);
    this.direction = new Float64Array(most);
    this.coupling = new Float64Array(most);
  }

  private setState(example: number, state: number): void {
    const change = Number(state === LOSING) - Number(this.state[example] === LOSING);
    this.state[example] = state;
    if (change === 0) return;
    this.losingCount += change;
    this.examples.addColumn(example, change, this.losingSum);
    if (this.losingCount === 0) this.losingSum.fill(0);
  }

  /** Starts afresh at v, with every example that v leaves short of the margin losing. */
  reset(v: Vector, margins: Vector, price: number): void {
    this.factor.clear();
    this.state.fill(SAFE);
    this.losingCount = 0;
    this.losingSum.fill(0);
    for (let i = 0; i < margins.length; i++) if (margins[i] < 1) this.setState(i, LOSING);
    this.price = price;
    this.moveTo(v);
  }

  /** Keeps the multipliers for a new v. */
  moveTo(v: Vector): void {
    this.w.set(v);
    addScaled(this.price, this.losingSum, this.w);
    this.pinned.addColumns(this.members, this.alpha, this.factor.size, this.w);
  }

  /** Scales all multipliers to suit a new v. False if the best scale is none, so that they are no use. */
  rescaleFor(v: Vector, allowance: number): boolean {
    this.moveTo(this.scratch.fill(0));
    let gain = this.price * (this.losingCount - allowance) - dot(this.w, v);
    for (let i = 0; i < this.factor.size; i++) gain += this.alpha[i];
    const factor = gain / dot(this.w, this.w);
    if (!(factor > 0 && factor < Infinity)) return false;
    this.price *= factor;
    for (let i = 0; i < this.factor.size; i++) this.alpha[i] *= factor;
    this.moveTo(v);
    return true;
  }

  /** Frees an example's multiplier, unless it depends on those on the margin. */
  release(example: number): boolean {
    const { examples, direction, scratch, factor } = this;
    const size = factor.size;
    examples.column(example, scratch);
    const squares = examples.dotColumn(example, scratch);
    this.pinned.dotColumns(this.members, size, scratch, direction);
    factor.solveTransposed(direction);
    let outside = squares;
    for (let i = 0; i < size; i++) outside -= direction[i] * direction[i];
    if (outside <= DEPENDENT * squares || size === factor.maxSize) return false;
    factor.append(direction, Math.sqrt(outside));
    this.members[size] = example;
    this.alpha[size] = this.state[example] === LOSING ? this.price : 0;
    this.setState(example, ON_MARGIN);
    return true;
  }

  /** For an example that `release` has just refused: moves its multiplier, and the others so that w stays. */
  exchange(example: number): void {
    const sign = this.state[example] === LOSING ? -1 : 1;
    this.factor.solve(this.direction);
    for (let i = 0; i < this.factor.size; i++) {
      this.direction[i] = Math.abs(this.direction[i]) < 1e-9 ? 0 : -sign * this.direction[i];
    }
    const step = this.advance(0, this.price);
    if (step < this.price && this.release(example)) this.alpha[this.factor.size - 1] += sign * step;
    else if (step > this.price / 2) this.setState(example, sign > 0 ? LOSING : SAFE);
  }

  /** Steps up to `limit` along `direction`, and binds the multiplier that stops it. Returns the step. */
  private advance(priceRate: number, limit: number): number {
    const { alpha, direction, members } = this;
    const size = this.factor.size;
    let step = limit;
    let blocking = -1;
    let bound = SAFE;
    for (let i = 0; i < size; i++) {
      const toZero = direction[i] < 0 ? alpha[i] / -direction[i] : Infinity;
      const toPrice =
        direction[i] > priceRate ? (this.price - alpha[i]) / (direction[i] - priceRate) : Infinity;
      const reach = Math.max(0, Math.min(toZero, toPrice));
      if (reach <= step && reach < limit) {
        step = reach;
        blocking = i;
        bound = toZero <= toPrice ? SAFE : LOSING;
      }
    }
    if (step === Infinity) return step;
    this.price += step * priceRate;
    for (let i = 0; i < size; i++) alpha[i] += step * direction[i];
    if (blocking >= 0) {
      this.setState(members[blocking], bound);
      members.copyWithin(blocking, blocking + 1, size);
      alpha.copyWithin(blocking, blocking + 1, size);
      this.factor.remove(blocking);
    }
    return step;
  }

  /**
   * Maximises the dual over the free multipliers, and over the price too if there is an `allowance`.
   * False if it is unbounded, which means that the set is empty.
   * @param softness The allowance grows by this much for each unit of price.
   */
  ascend(v: Vector, allowance?: number, softness = 0): boolean {
    const { pinned, direction, coupling, losingSum, members, factor, w } = this;
    for (let done = false; ; ) {
      this.moveTo(v);
      if (done) return true;
      const size = factor.size;
      pinned.dotColumns(members, size, w, direction);
      for (let i = 0; i < size; i++) direction[i] = 1 - direction[i];
      factor.solveTransposed(direction);
      let priceRate = 0;
      let limit = 1;
      if (allowance !== undefined) {
        pinned.dotColumns(members, size, losingSum, coupling);
        factor.solveTransposed(coupling);
        const squares = dot(losingSum, losingSum);
        let curvature = squares + softness;
        let excess = this.losingCount - allowance - softness * this.price - dot(losingSum, w);
        for (let i = 0; i < size; i++) {
          curvature -= coupling[i] * coupling[i];
          excess -= coupling[i] * direction[i];
        }
        if (curvature > DEPENDENT * squares) priceRate = excess / curvature;
        else if (Math.abs(excess) > 1e-9 * Math.abs(allowance) + 1e-11 * this.losingCount) {
          // The dual is linear along this ray.
          priceRate = Math.sign(excess) * (this.price || 1);
          limit = Infinity;
          direction.fill(0);
        }
        for (let i = 0; i < size; i++) direction[i] -= priceRate * coupling[i];
      }
      factor.solve(direction);
      if (this.advance(priceRate, limit) === Infinity) return false;
      done = factor.size === size;
    }
  }
}
