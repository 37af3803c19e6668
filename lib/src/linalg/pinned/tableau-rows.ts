import { addRowsKernel } from "../kernels/blas.js";
import { bestEntrantKernel, updateRemainderKernel } from "../kernels/exchange.js";
import { addOuterKernel } from "../kernels/factor.js";
import { Block, enlarged, heap, open } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

/** Rows of one length, kept in kernel memory for the passes of the sweep operator. The arguments of its methods are rows' numbers. */
export class TableauRows {
  private block: Block;
  private entries: Vector = new Float64Array(0);
  private memory: Vector | undefined;
  private address = -1;

  constructor(
    private readonly width: number,
    private capacity: number,
  ) {
    this.block = new Block(capacity * width);
  }

  /** All the entries, with room for at least `rows` rows. The view and the methods below work until the next kernel call from elsewhere. */
  open(rows = 0): Vector {
    const { width, capacity } = this;
    if (rows > capacity) {
      this.capacity = Math.max(rows, 2 * capacity);
      this.block = enlarged(this.block, this.capacity * width, [1, capacity * width], [0, 0]);
    }
    open(this.block);
    const { address, length } = this.block;
    if (address !== this.address || heap() !== this.memory || length !== this.entries.length) {
      this.address = address;
      this.memory = heap();
      this.entries = heap().subarray(address, address + length);
    }
    return this.entries;
  }

  /** Takes on the first `rows` rows of another. */
  copyFrom(other: TableauRows, rows: number): void {
    this.open(rows);
    open(this.block, other.block);
    const { address } = other.block;
    heap().copyWithin(this.block.address, address, address + rows * this.width);
  }

  private at(row: number): number {
    return this.address + row * this.width;
  }

  /** Takes from each of `count` rows its share of `source`. */
  subtractFromEach(first: number, count: number, shares: number, source: number): void {
    addOuterKernel(count, this.width, -1, this.at(shares), this.at(source), this.at(first), this.width);
  }

  /** Takes from `target` a share of each of `count` rows. */
  subtractEach(first: number, count: number, shares: number, target: number): void {
    addRowsKernel(count, this.width, -1, this.at(first), this.width, this.at(shares), this.at(target));
  }

  /** pulls ← pulls + move·v, and the next row, of pivots, gains weight·v². */
  update(pulls: number, v: number, move: number, weight: number): void {
    updateRemainderKernel(this.width, this.at(pulls), this.at(v), move, weight);
  }

  /** Where pull²/pivot would be greatest after that update, among the pivots above their floors; −1 if none beats `leastGain`. */
  bestAfter(
    pulls: number,
    v: number,
    move: number,
    weight: number,
    floors: number,
    leastPull: number,
    leastGain: number,
  ): number {
    // biome-ignore format: the update, then the conditions
    return bestEntrantKernel(
      this.width, this.at(pulls), this.at(v), move, weight,
      this.at(floors), leastPull, leastGain,
    );
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.block.discard();
  }
}
