import { checkDenseSize } from "../../core/validate.js";
import { Block, enlarged, fetch, heap, nextCapacity, open, reserve, stage } from "../kernels/heap.js";
import { removeColumnKernel, solveUpperKernel, solveUpperTransposedKernel } from "../kernels/triangle.js";
import type { Vector } from "../vector.js";

/** Keeps a column from falling into one cache set. */
const ROW_PADDING = 8;

/** The upper triangle R of a changing list of columns, as in A = QR or AᵀA = RᵀR. */
export class TriangularFactor {
  size = 0;
  /** The Givens rotations of the last `remove`: number j mixed rows j and j + 1. */
  readonly cosines: Vector;
  readonly sines: Vector;
  private capacity = 0;
  private stride = 0;
  private r = new Block(0);

  constructor(readonly maxSize: number) {
    this.cosines = new Float64Array(maxSize);
    this.sines = new Float64Array(maxSize);
  }

  /** Makes room for `size` columns, and returns the block that holds them. */
  makeRoom(size: number): Block {
    if (size <= this.capacity) return this.r;
    const capacity = nextCapacity(this.capacity, size, this.maxSize);
    checkDenseSize("the active set", capacity, capacity);
    const stride = capacity + ROW_PADDING;
    this.r = enlarged(this.r, capacity * stride, [this.size, this.size], [this.stride, stride]);
    [this.capacity, this.stride] = [capacity, stride];
    return this.r;
  }

  /** Appends the column with the first `size` entries of `above` over `diagonal`. */
  append(above: Vector, diagonal: number): void {
    open(this.makeRoom(this.size + 1));
    this.appendFrom(above, 0, diagonal);
  }

  /** As `append`, reading `above` from `start`, for a caller that has opened the block of `makeRoom`. */
  appendFrom(above: Vector, start: number, diagonal: number): void {
    const h = heap();
    const { size, stride } = this;
    const column = this.r.address + size;
    for (let i = 0; i < size; i++) h[column + i * stride] = above[start + i];
    h[column + size * stride] = diagonal;
    this.size++;
  }

  /** Removes the column at `position`; later ones move up. */
  remove(position: number): void {
    open(this.r);
    const cosines = reserve(this.size);
    const sines = reserve(this.size);
    removeColumnKernel(this.size--, position, this.r.address, this.stride, cosines, sines);
    fetch(cosines, this.cosines, this.size);
    fetch(sines, this.sines, this.size);
  }

  /** Gives up the memory; the factor must not be used again. */
  discard(): void {
    this.r.discard();
  }

  clear(): void {
    this.size = 0;
  }

  /** x ← R⁻¹·x */
  solve(x: Vector): void {
    open(this.r);
    const at = stage(x);
    solveUpperKernel(this.size, this.r.address, this.stride, at);
    fetch(at, x, this.size);
  }

  /** x ← R⁻ᵀ·x */
  solveTransposed(x: Vector): void {
    open(this.r);
    const at = stage(x);
    solveUpperTransposedKernel(this.size, this.r.address, this.stride, at);
    fetch(at, x, this.size);
  }
}
