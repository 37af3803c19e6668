import type { DenseMatrix } from "../dense.js";
import { addRowsKernel } from "../kernels/blas.js";
import { Block, heap, open } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

/** pulls − H·Δ for a symmetric H, kept in kernel memory while Δ changes a few entries at a time. */
export class GramPulls {
  private readonly size: number;
  /** The pulls, room for a change, and then H. */
  private readonly block: Block;

  constructor(H: DenseMatrix, pulls: Vector) {
    const size = pulls.length;
    this.size = size;
    this.block = new Block(size * (size + 2), (memory, address) => {
      memory.set(pulls, address);
      memory.set(H.data, address + 2 * size);
    });
  }

  /** Two views, which last until the next kernel call from elsewhere. `move` reads `changes`. */
  views(): { pulls: Vector; changes: Vector } {
    open(this.block);
    const [{ address }, { size }] = [this.block, this];
    return {
      pulls: heap().subarray(address, address + size),
      changes: heap().subarray(address + size, address + 2 * size),
    };
  }

  /** Takes in the changes from `first` up to `end`, while the views last. */
  move(first: number, end: number): void {
    const { size } = this;
    const { address } = this.block;
    addRowsKernel(end - first, size, -1, address + (2 + first) * size, size, address + size + first, address);
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.block.discard();
  }
}
