import { checkDenseSize } from "../core/validate.js";
import { axpyKernel, dotKernel } from "./kernels/blas.js";
import { Block, fetch, heap, open, stage } from "./kernels/heap.js";
import type { Vector } from "./vector.js";

const FIRST_CAPACITY = 32;

/** The upper triangle R of a changing list of columns, as in A = QR or AᵀA = RᵀR. It is stored transposed. */
export class TriangularFactor {
  size = 0;
  /** The Givens rotations of the last `remove`: number j mixed rows j and j + 1. */
  readonly cosines: Vector;
  readonly sines: Vector;
  private capacity = 0;
  private r = new Block(0);

  constructor(readonly maxSize: number) {
    this.cosines = new Float64Array(maxSize);
    this.sines = new Float64Array(maxSize);
  }

  private grow(): void {
    const capacity = Math.min(this.maxSize, Math.max(FIRST_CAPACITY, 2 * this.capacity));
    checkDenseSize("the active set", capacity, capacity);
    const r = new Block(capacity * capacity);
    open(this.r, r);
    for (let j = 0, from = this.r.address; j < this.size; j++, from += this.capacity) {
      heap().copyWithin(r.address + j * capacity, from, from + j + 1);
    }
    this.r = r;
    this.capacity = capacity;
  }

  /** Appends the column with the first `size` entries of `above` over `diagonal`. */
  append(above: Vector, diagonal: number): void {
    if (this.size === this.capacity) this.grow();
    open(this.r);
    const h = heap();
    const column = this.r.address + this.size * this.capacity;
    for (let i = 0; i < this.size; i++) h[column + i] = above[i];
    h[column + this.size++] = diagonal;
  }

  /** Removes the column at `position`; later ones move up. */
  remove(position: number): void {
    const { cosines, sines, capacity } = this;
    const last = --this.size;
    open(this.r);
    const h = heap();
    for (let j = position; j < last; j++) {
      const to = this.r.address + j * capacity;
      const from = to + capacity;
      h.copyWithin(to, from, from + position);
      let carried = h[from + position];
      for (let i = position; i < j; i++) {
        const next = h[from + i + 1];
        h[to + i] = cosines[i] * carried + sines[i] * next;
        carried = cosines[i] * next - sines[i] * carried;
      }
      const below = h[from + j + 1];
      h[to + j] = Math.sqrt(carried * carried + below * below);
      cosines[j] = carried / h[to + j];
      sines[j] = below / h[to + j];
    }
  }

  clear(): void {
    this.size = 0;
  }

  /** x ← R⁻¹·x */
  solve(x: Vector): void {
    open(this.r);
    const at = stage(x);
    const h = heap();
    for (let j = this.size - 1; j >= 0; j--) {
      const column = this.r.address + j * this.capacity;
      h[at + j] /= h[column + j];
      axpyKernel(j, -h[at + j], column, at);
    }
    fetch(at, x, this.size);
  }

  /** x ← R⁻ᵀ·x */
  solveTransposed(x: Vector): void {
    open(this.r);
    const at = stage(x);
    const h = heap();
    for (let j = 0; j < this.size; j++) {
      const column = this.r.address + j * this.capacity;
      h[at + j] = (h[at + j] - dotKernel(j, column, at)) / h[column + j];
    }
    fetch(at, x, this.size);
  }
}
