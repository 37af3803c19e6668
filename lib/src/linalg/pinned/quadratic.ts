import { gemvKernel } from "../kernels/blas.js";
import { gramSweepKernel, TERMS } from "../kernels/coordinate.js";
import { addOuterKernel } from "../kernels/factor.js";
import { Block, enlarged, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import type { WeightedColumns } from "./weighted-columns.js";

/** The symmetric matrix H of a small quadratic, in kernel memory. */
export class Quadratic {
  size = 0;
  private stride = 0;
  private block = new Block(0);

  /** Keeps the rows and columns at `places`, which rise. */
  keep(places: readonly number[]): void {
    if (places.length === this.size) return;
    open(this.block);
    const [h, { address }, { stride }] = [heap(), this.block, this];
    this.size = places.length;
    for (let a = 0; a < places.length; a++) {
      const [to, from] = [address + a * stride, address + places[a] * stride];
      for (let b = 0; b < places.length; b++) h[to + b] = h[from + places[b]];
    }
  }

  /** Grows to the Gram matrix of the listed columns, of which it holds the first. */
  extend(columns: WeightedColumns, list: Int32Array, weights: Vector): void {
    const [from, size] = [this.size, list.length];
    if (size === from) return;
    if (size > this.stride) {
      // An odd number of cache lines keeps a column from falling into one cache set.
      const wider = 16 * Math.ceil(size / 10) + 8;
      this.block = enlarged(this.block, wider * wider, [from, from], [this.stride, wider]);
      this.stride = wider;
    }
    const [added, step] = columns.stageGram(list, from, weights, this.block);
    const [h, { address }, { stride }] = [heap(), this.block, this];
    for (let a = from, row = added; a < size; a++, row += step) {
      h.copyWithin(address + a * stride, row, row + a + 1);
      for (let b = 0; b < a; b++) h[address + b * stride + a] = h[row + b];
    }
    this.size = size;
  }

  diagonal(a: number): number {
    open(this.block);
    return heap()[this.block.address + a * (this.stride + 1)];
  }

  /** Writes row `a`'s entries at `places` into `out`. */
  read(a: number, places: readonly number[], out: Vector): void {
    open(this.block);
    const [h, row] = [heap(), this.block.address + a * this.stride];
    for (let k = 0; k < places.length; k++) out[k] = h[row + places[k]];
  }

  /** out ← H·v */
  apply(v: Vector, out: Vector): void {
    const { size, block } = this;
    open(block);
    const result = reserve(size);
    gemvKernel(size, size, block.address, this.stride, stage(v), result);
    fetch(result, out);
  }

  /** H ← H + weight·v·vᵀ */
  addOuter(weight: number, v: Vector): void {
    const { size, block } = this;
    open(block);
    const staged = stage(v);
    addOuterKernel(size, size, weight, staged, staged, block.address, this.stride);
  }

  /**
   * A pass of coordinate descent on the quadratic plus Σ pricesₐ·|zₐ|. `pulls`, minus its gradient at z, is kept up to date.
   * Returns the largest change of an entry's own pull, over its unit.
   */
  sweep(z: Vector, pulls: Vector, prices: Vector, units: Vector): number {
    const { size, block } = this;
    open(block);
    const [entries, staged, order, terms] = [
      stage(z),
      stage(pulls),
      reserve(size / 2),
      reserve(TERMS * size),
    ];
    const h = heap();
    const places = new Int32Array(h.buffer, 8 * order, size);
    for (let a = 0, term = terms; a < size; a++, term += TERMS) {
      const curvature = h[block.address + a * (this.stride + 1)] || Infinity;
      places[a] = a;
      h[term] = curvature;
      h[term + 2] = h[term + 3] = prices[a] / curvature;
      h[term + 4] = curvature / units[a];
    }
    const change = gramSweepKernel(
      size,
      order,
      terms,
      entries,
      1,
      0,
      0,
      size,
      block.address,
      this.stride,
      staged,
    );
    fetch(entries, z);
    fetch(staged, pulls);
    return change;
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.block.discard();
  }
}
