import { checkDenseSize } from "../core/validate.js";
import { addRowsKernel, axpyKernel, dotKernel, gemvKernel, rotateKernel } from "./kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage } from "./kernels/heap.js";
import { TriangularFactor } from "./triangular-factor.js";
import type { Vector } from "./vector.js";

/** A unit column with less than this outside the span of the others counts as dependent on them. */
const DEPENDENT = 1e-11;
/** Gram-Schmidt is repeated when it leaves less than this of a unit column. */
const REORTHOGONALISE = 0.3;
const FIRST_CAPACITY = 32;

/**
 * The thin QR factorisation of a changing list of unit columns, with the least-squares fit of one target.
 * Q is stored transposed, so that every operation runs along rows.
 */
export class UpdatableQr {
  size = 0;
  /** Qᵀ·target, in the first `size` entries. */
  readonly fitted: Vector;
  /** The part of the target outside the span of the columns. */
  readonly remainder: Vector;
  private capacity = 0;
  private q = new Block(0);
  private readonly r: TriangularFactor;

  constructor(
    private readonly target: Vector,
    readonly maxSize: number,
  ) {
    this.fitted = new Float64Array(maxSize);
    this.remainder = target.slice();
    this.r = new TriangularFactor(maxSize);
  }

  private grow(): void {
    const rows = this.target.length;
    const capacity = Math.min(this.maxSize, Math.max(FIRST_CAPACITY, 2 * this.capacity));
    checkDenseSize("the active columns", rows, capacity);
    const q = new Block(capacity * rows);
    open(this.q, q);
    heap().copyWithin(q.address, this.q.address, this.q.address + this.size * rows);
    this.q = q;
    this.capacity = capacity;
  }

  /** Removes the span of the columns from the vector at `v`, adds its coordinates at `sum`, returns its length. */
  private orthogonalise(v: number, sum: number): number {
    const rows = this.target.length;
    const coordinates = reserve(this.size);
    gemvKernel(this.size, rows, this.q.address, rows, v, coordinates);
    addRowsKernel(this.size, rows, -1, this.q.address, rows, coordinates, v);
    axpyKernel(this.size, 1, coordinates, sum);
    return Math.sqrt(dotKernel(rows, v, v));
  }

  distanceToSpan(v: Vector): number {
    open(this.q);
    return this.orthogonalise(stage(v), reserve(this.size));
  }

  /** Writes Qᵀ·column into `coordinates`, and appends the column unless it depends on the others. */
  append(column: Vector, coordinates: Vector): boolean {
    if (this.size === this.capacity && this.size < this.maxSize) this.grow();
    const { size, remainder } = this;
    const rows = column.length;
    open(this.q);
    const v = stage(column);
    const sum = reserve(size);
    heap().fill(0, sum, sum + size);
    let length = this.orthogonalise(v, sum);
    if (length < REORTHOGONALISE && size < this.maxSize) length = this.orthogonalise(v, sum);
    fetch(sum, coordinates, size);
    if (length < DEPENDENT || size === this.maxSize) return false;

    const h = heap();
    const newQ = this.q.address + size * rows;
    let fit = 0;
    for (let i = 0, inverse = 1 / length; i < rows; i++) {
      h[newQ + i] = inverse * h[v + i];
      fit += h[newQ + i] * remainder[i];
    }
    for (let i = 0; i < rows; i++) remainder[i] -= fit * h[newQ + i];
    this.fitted[this.size++] = fit;
    this.r.append(coordinates, length);
    return true;
  }

  /** Removes the column at `position`; later ones move up. Givens rotations restore the triangle. */
  remove(position: number): void {
    const { fitted, remainder } = this;
    const rows = remainder.length;
    const last = --this.size;
    this.r.remove(position);
    open(this.q);
    const h = heap();
    for (let j = position; j < last; j++) {
      const c = this.r.cosines[j];
      const s = this.r.sines[j];
      rotateKernel(rows, c, s, this.q.address + j * rows, this.q.address + (j + 1) * rows);
      const fit = fitted[j];
      fitted[j] = c * fit + s * fitted[j + 1];
      fitted[j + 1] = c * fitted[j + 1] - s * fit;
    }
    for (let i = 0, dropped = this.q.address + last * rows; i < rows; i++) {
      remainder[i] += fitted[last] * h[dropped + i];
    }
  }

  /** Clears the rounding that updates leave of the columns' span in `remainder`. */
  refreshRemainder(): void {
    open(this.q);
    const v = stage(this.remainder);
    const fitted = stage(this.fitted);
    this.orthogonalise(v, fitted);
    fetch(v, this.remainder);
    fetch(fitted, this.fitted, this.size);
  }

  /** x ← R⁻¹·x */
  solve(x: Vector): void {
    this.r.solve(x);
  }

  /** x ← R⁻ᵀ·x */
  solveTransposed(x: Vector): void {
    this.r.solveTransposed(x);
  }

  /** out ← remainder + weight·Q·coordinates */
  offsetRemainder(weight: number, coordinates: Vector, out: Vector): void {
    const rows = this.target.length;
    open(this.q);
    const result = stage(this.remainder);
    addRowsKernel(this.size, rows, weight, this.q.address, rows, stage(coordinates), result);
    fetch(result, out);
  }
}
