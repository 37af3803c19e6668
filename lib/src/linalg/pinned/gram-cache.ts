import { gemvKernel } from "../kernels/blas.js";
import { Block, enlarged, heap, nextCapacity, open, reserve } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import type { PinnedMatrix } from "./dense.js";

/** A table of products of this many columns takes 32 MiB, and no longer fits any cache. */
export const MOST_COLUMNS = 2048;
/** Newcomers that share one pass over the other columns. More save passes, until they crowd each other out of the cache. */
export const BATCH = 8;

/** For each column of the batch, its products with `others`. */
export function columnProducts(
  byColumn: PinnedMatrix,
  others: readonly number[],
  batch: Int32Array,
): Vector[] {
  const [height, { length }] = [byColumn.columns, batch];
  open(byColumn.block);
  const { address } = byColumn.block;
  const [columns, out] = [reserve(length * height), reserve(length)];
  const h = heap();
  const products = Array.from(batch, (j, c) => {
    h.copyWithin(columns + c * height, address + j * height, address + (j + 1) * height);
    return new Float64Array(others.length);
  });
  for (let k = 0; k < others.length; k++) {
    gemvKernel(length, height, columns, height, address + others[k] * height, out);
    for (let c = 0; c < length; c++) products[c][k] = h[out + c];
  }
  return products;
}

/** The Gram matrix of the columns that have been asked for, in the order in which they came. */
export class GramCache {
  block = new Block(0);
  stride = 0;
  readonly members: number[] = [];
  /** Each column's place among the members, or −1. */
  readonly slots: Int32Array;
  /** Beyond half the columns' height, building the matrix costs more than its moves save. */
  private readonly capacity: number;

  /** @param byColumn Holds the columns as its rows. */
  constructor(private readonly byColumn: PinnedMatrix) {
    this.slots = new Int32Array(byColumn.rows).fill(-1);
    this.capacity = Math.min(byColumn.rows, byColumn.columns >> 1, MOST_COLUMNS);
  }

  /** The multiply-adds of `cover`; infinite if the columns do not fit. */
  coverWork(wanted: Int32Array): number {
    const { length } = this.members;
    let size = length;
    for (const j of wanted) if (this.slots[j] < 0) size++;
    return size > this.capacity ? Infinity : (this.byColumn.columns * (size ** 2 - length ** 2)) / 2;
  }

  /** Takes in the columns `wanted`, which must fit. */
  cover(wanted: Int32Array): void {
    const { members, slots, byColumn } = this;
    const newcomers = wanted.filter((j) => slots[j] < 0);
    const { length } = members;
    if (length + newcomers.length > this.stride) {
      // An odd stride keeps a column from falling into one set of the cache.
      const stride = nextCapacity(this.stride, length + newcomers.length, this.capacity) | 1;
      [this.block, this.stride] = [
        enlarged(this.block, stride ** 2, [length, length], [this.stride, stride]),
        stride,
      ];
    }
    for (let first = 0; first < newcomers.length; first += BATCH) {
      const batch = newcomers.subarray(first, first + BATCH);
      const top = members.length;
      for (const j of batch) slots[j] = members.push(j) - 1;
      const products = columnProducts(byColumn, members, batch);
      open(this.block);
      const [h, { stride }, { address }] = [heap(), this, this.block];
      for (const [c, row] of products.entries()) {
        h.set(row, address + (top + c) * stride);
        for (let k = 0; k < top; k++) h[address + k * stride + top + c] = row[k];
      }
    }
  }
}
