import { checkDenseSize } from "../../core/validate.js";
import { axpyKernel } from "../kernels/blas.js";
import { Block, enlarged, heap, nextCapacity, open, stage } from "../kernels/heap.js";
import { blockTimes, blockTransposedTimes } from "../pinned/dense.js";
import type { Vector } from "../vector.js";

/**
 * The inverse of a square matrix M whose rows and columns come and go, as a simplex basis does.
 * Row j of the inverse belongs to M's column j. Removal moves the last row or column into the gap.
 */
export class UpdatableInverse {
  size = 0;
  private capacity = 0;
  private inverse = new Block(0);

  constructor(private readonly maxSize: number) {}

  /** out ← M⁻¹·x */
  solve(x: Vector, out: Vector): void {
    blockTimes(this.inverse, this.size, this.size, this.capacity, x, out);
  }

  /** out ← M⁻ᵀ·x */
  solveTransposed(x: Vector, out: Vector): void {
    blockTransposedTimes(this.inverse, this.size, this.size, this.capacity, x, out);
  }

  /** M⁻¹ ← M⁻¹ + weight·u·vᵀ */
  addOuter(weight: number, u: Vector, v: Vector): void {
    open(this.inverse);
    const row = stage(v);
    for (let j = 0; j < this.size; j++) {
      if (u[j] !== 0) axpyKernel(this.size, weight * u[j], row, this.inverse.address + j * this.capacity);
    }
  }

  /** Adds a last row and column of zeros to the inverse, for `addOuter` to fill. */
  extend(): void {
    if (this.size === this.capacity) {
      const capacity = nextCapacity(this.capacity, 0, this.maxSize);
      checkDenseSize("the active features", capacity, capacity);
      this.inverse = enlarged(this.inverse, capacity ** 2, [this.size, this.size], [this.size, capacity]);
      this.capacity = capacity;
    }
    open(this.inverse);
    const h = heap();
    const { address } = this.inverse;
    const last = this.size++;
    for (let j = 0; j < last; j++) h[address + j * this.capacity + last] = 0;
    h.fill(0, address + last * this.capacity, address + last * this.capacity + this.size);
  }

  /** Drops M's `row` and `column`, which `addOuter` has cleared from the inverse. */
  shrink(row: number, column: number): void {
    open(this.inverse);
    const h = heap();
    const { address } = this.inverse;
    const last = --this.size;
    const from = address + last * this.capacity;
    h.copyWithin(address + column * this.capacity, from, from + last + 1);
    for (let j = 0; j < last; j++)
      h[address + j * this.capacity + row] = h[address + j * this.capacity + last];
  }

  /** Inverts M afresh, by Gauss-Jordan elimination, to clear what rounding has gathered. */
  invert(writeRow: (row: number, out: Vector) => void): void {
    const { size, capacity } = this;
    const width = 2 * size;
    const augmented = new Float64Array(size * width);
    for (let i = 0; i < size; i++) {
      writeRow(i, augmented.subarray(i * width, i * width + size));
      augmented[i * width + size + i] = 1;
    }
    open(this.inverse);
    const at = stage(augmented);
    const h = heap();
    const rows = Array.from({ length: size }, (_, i) => at + i * width);
    for (let j = 0; j < size; j++) {
      let best = j;
      for (let i = j + 1; i < size; i++) if (Math.abs(h[rows[i] + j]) > Math.abs(h[rows[best] + j])) best = i;
      [rows[j], rows[best]] = [rows[best], rows[j]];
      for (let l = j, factor = 1 / h[rows[j] + j]; l < width; l++) h[rows[j] + l] *= factor;
      for (let i = 0; i < size; i++) {
        if (i !== j && h[rows[i] + j] !== 0) axpyKernel(width - j, -h[rows[i] + j], rows[j] + j, rows[i] + j);
      }
    }
    for (let j = 0; j < size; j++)
      h.copyWithin(this.inverse.address + j * capacity, rows[j] + size, rows[j] + width);
  }
}
