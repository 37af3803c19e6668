import { gemvKernel } from "../kernels/blas.js";
import { Block, heap, open, reserve } from "../kernels/heap.js";
import type { PinnedMatrix } from "./dense.js";

const MOST_COLUMNS = 2048;
const FIRST_ROOM = 120;
/** Newcomers that share one pass over the other columns. */
export const BATCH = 8;

/** The address of a temporary with a row for each of `others`: its products with the batch. `byColumn` must be open. */
export function columnProducts(byColumn: PinnedMatrix, others: readonly number[], batch: Int32Array): number {
  const height = byColumn.columns;
  const { address } = byColumn.block;
  const columns = reserve(batch.length * height);
  const out = reserve(batch.length * others.length);
  for (const [c, j] of batch.entries())
    heap().copyWithin(columns + c * height, address + j * height, address + (j + 1) * height);
  for (let k = 0; k < others.length; k++)
    gemvKernel(batch.length, height, columns, height, address + others[k] * height, out + k * batch.length);
  return out;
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

  private grow(size: number): void {
    const stride = Math.min(this.capacity, Math.max(FIRST_ROOM, size, 2 * this.stride));
    const block = new Block(stride * stride);
    open(this.block, block);
    const { length } = this.members;
    for (let i = 0, from = this.block.address; i < length; i++, from += this.stride)
      heap().copyWithin(block.address + i * stride, from, from + length);
    this.block.discard();
    this.block = block;
    this.stride = stride;
  }

  /** Takes in the columns `wanted`, which must fit. */
  cover(wanted: Int32Array): void {
    const { members, slots, byColumn } = this;
    const newcomers = wanted.filter((j) => slots[j] < 0);
    if (members.length + newcomers.length > this.stride) this.grow(members.length + newcomers.length);
    for (let first = 0; first < newcomers.length; first += BATCH) {
      const batch = newcomers.subarray(first, first + BATCH);
      const top = members.length;
      for (const j of batch) slots[j] = members.push(j) - 1;
      open(byColumn.block, this.block);
      let from = columnProducts(byColumn, members, batch);
      const h = heap();
      const { stride } = this;
      const { address } = this.block;
      for (let k = 0; k < members.length; k++) {
        for (let slot = top; slot < members.length; slot++, from++)
          h[address + k * stride + slot] = h[address + slot * stride + k] = h[from];
      }
    }
  }
}
