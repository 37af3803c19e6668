import { checkDenseSize } from "../../core/validate.js";
import {
  addRowsKernel,
  axpyKernel,
  dotKernel,
  GEMM_WORKSPACE,
  gemmKernel,
  gemvKernel,
  rotateKernel,
} from "../kernels/blas.js";
import { Block, enlarged, fetch, heap, nextCapacity, open, reserve, stage } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import { TriangularFactor } from "./triangular-factor.js";

/** Gram-Schmidt is repeated when it leaves less than this of a unit column. */
const REORTHOGONALISE = 0.3;
/** From this many columns at once, matrix products beat one product for each. */
const LEAST_BATCH = 24;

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

  /** @param dependent A unit column with less than this outside the span of the others counts as dependent on them. */
  constructor(
    private readonly target: Vector,
    readonly maxSize: number,
    private readonly dependent = 1e-11,
  ) {
    this.fitted = new Float64Array(maxSize);
    this.remainder = target.slice();
    this.r = new TriangularFactor(maxSize);
  }

  /**
   * Removes the span of the columns from `first` on from the vector at `v`, adds its coordinates at `sum`,
   * and returns its length. `work` has room for the coordinates.
   */
  private orthogonalise(v: number, sum: number, work: number, first = 0): number {
    const rows = this.target.length;
    const count = this.size - first;
    const q = this.q.address + first * rows;
    gemvKernel(count, rows, q, rows, v, work);
    addRowsKernel(count, rows, -1, q, rows, work, v);
    axpyKernel(count, 1, work, sum + first);
    return Math.sqrt(dotKernel(rows, v, v));
  }

  distanceToSpan(v: Vector): number {
    open(this.q);
    return this.orthogonalise(stage(v), reserve(this.size), reserve(this.size));
  }

  /**
   * Appends those of `count` columns that do not depend on the ones before, and says which they are.
   * @param write Puts the columns into the memory, one after another from the address.
   * @param coordinates Receives Qᵀ·column, for the last of them.
   */
  append(count: number, write: (memory: Vector, address: number) => void, coordinates: Vector): boolean[] {
    const rows = this.target.length;
    const most = Math.min(this.size + count, this.maxSize);
    if (most > this.capacity) {
      const capacity = nextCapacity(this.capacity, most, this.maxSize);
      checkDenseSize("the active columns", rows, capacity);
      [this.q, this.capacity] = [
        enlarged(this.q, capacity * rows, [this.size, rows], [rows, rows]),
        capacity,
      ];
    }
    open(this.q, this.r.makeRoom(most));
    const columns = reserve(count * rows);
    const sums = reserve(count * most);
    const work = reserve(count >= LEAST_BATCH ? Math.max(GEMM_WORKSPACE, most) : most);
    const remainder = stage(this.remainder);
    write(heap().fill(0, sums, sums + count * most), columns);
    const known = count >= LEAST_BATCH ? this.size : 0;
    if (known > 0) {
      const q = this.q.address;
      gemmKernel(count, known, rows, 1, columns, rows, 1, q, 1, rows, sums, most, 0, work);
      gemmKernel(count, rows, known, -1, sums, most, 1, q, rows, 1, columns, rows, 0, work);
    }
    const appended: boolean[] = [];
    for (let c = 0; c < count; c++) {
      const v = columns + c * rows;
      const sum = sums + c * most;
      const hasRoom = this.size < this.maxSize;
      let length = this.orthogonalise(v, sum, work, known);
      if (length < REORTHOGONALISE && hasRoom) length = this.orthogonalise(v, sum, work);
      if (c === count - 1) fetch(sum, coordinates, this.size);
      appended.push(hasRoom && length >= this.dependent);
      if (!appended[c]) continue;
      const newQ = this.q.address + this.size * rows;
      heap().fill(0, newQ, newQ + rows);
      axpyKernel(rows, 1 / length, v, newQ);
      const fit = dotKernel(rows, newQ, remainder);
      axpyKernel(rows, -fit, newQ, remainder);
      this.fitted[this.size++] = fit;
      this.r.appendFrom(heap(), sum, length);
    }
    fetch(remainder, this.remainder);
    return appended;
  }

  /** Removes the column at `position`; later ones move up. Givens rotations restore the triangle. */
  remove(position: number): void {
    const { fitted, remainder } = this;
    const rows = remainder.length;
    const last = --this.size;
    this.r.remove(position);
    open(this.q);
    for (let j = position; j < last; j++) {
      const c = this.r.cosines[j];
      const s = this.r.sines[j];
      rotateKernel(rows, c, s, this.q.address + j * rows, this.q.address + (j + 1) * rows);
      const fit = fitted[j];
      fitted[j] = c * fit + s * fitted[j + 1];
      fitted[j + 1] = c * fitted[j + 1] - s * fit;
    }
    const sum = stage(remainder);
    axpyKernel(rows, fitted[last], this.q.address + last * rows, sum);
    fetch(sum, remainder);
  }

  /** Clears the rounding that updates leave of the columns' span in `remainder`. */
  refreshRemainder(): void {
    open(this.q);
    const v = stage(this.remainder);
    const fitted = stage(this.fitted);
    this.orthogonalise(v, fitted, reserve(this.size));
    fetch(v, this.remainder);
    fetch(fitted, this.fitted, this.size);
  }

  /** Gives up the memory; the factorisation must not be used again. */
  discard(): void {
    this.q.discard();
    this.r.discard();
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
