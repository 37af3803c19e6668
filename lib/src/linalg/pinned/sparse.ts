import { axpyKernel } from "../kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage, stageIndices } from "../kernels/heap.js";
import { addColumnsKernel, dotColumnsKernel } from "../kernels/sparse.js";
import type { LinearOperator } from "../operator.js";
import type { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";

export function storesEveryEntry({ rows, columns, rowIndices }: SparseMatrix): boolean {
  if (rowIndices.length !== rows * columns) return false;
  for (let k = 0; k < rowIndices.length; k++) if (rowIndices[k] !== k % rows) return false;
  return true;
}

/** A sparse matrix kept in kernel memory, for fast repeated products. */
export class PinnedSparse implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  /** The values, then the row indices from `rowsOffset`, then the column starts from `startsOffset`. */
  readonly block: Block;
  readonly rowsOffset: number;
  readonly startsOffset: number;
  /** Whether it stores every entry, and so can go without its indices. */
  readonly dense: boolean;

  /** `matrix` must not change while this is in use. */
  constructor(readonly matrix: SparseMatrix) {
    this.rows = matrix.rows;
    this.columns = matrix.columns;
    this.dense = storesEveryEntry(matrix);
    this.rowsOffset = matrix.values.length;
    this.startsOffset = this.rowsOffset + Math.ceil(matrix.rowIndices.length / 2);
    const load = (memory: Float64Array, address: number): void => {
      memory.set(matrix.values, address);
      new Int32Array(memory.buffer, 8 * (address + this.rowsOffset)).set(matrix.rowIndices);
      new Int32Array(memory.buffer, 8 * (address + this.startsOffset)).set(matrix.columnStarts);
    };
    this.block = new Block(this.startsOffset + Math.ceil(matrix.columnStarts.length / 2), load, true);
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.block.discard();
  }

  private run(product: typeof addColumnsKernel, count: number, chosen: number, x: number, y: number): void {
    const { address } = this.block;
    product(count, chosen, x, address + this.startsOffset, address + this.rowsOffset, address, y);
  }

  apply(x: Vector, out: Vector): void {
    open(this.block);
    const y = reserve(this.rows);
    heap().fill(0, y, y + this.rows);
    this.run(addColumnsKernel, this.columns, -1, stage(x), y);
    fetch(y, out, this.rows);
  }

  applyTransposed(y: Vector, out: Vector): void {
    open(this.block);
    const x = reserve(this.columns);
    this.run(dotColumnsKernel, this.columns, -1, x, stage(y));
    fetch(x, out, this.columns);
  }

  /** y ← y + Σ weightsᶜ·column(chosenᶜ), over the first `count` of them. */
  addColumns(chosen: Int32Array, weights: Vector, count: number, y: Vector): void {
    open(this.block);
    const sum = stage(y);
    if (!this.dense) this.run(addColumnsKernel, count, stageIndices(chosen), stage(weights), sum);
    else
      for (let c = 0; c < count; c++) {
        if (weights[c] !== 0)
          axpyKernel(this.rows, weights[c], this.block.address + chosen[c] * this.rows, sum);
      }
    fetch(sum, y);
  }

  /** outᶜ ← ⟨column(chosenᶜ), y⟩, for the first `count` of them. */
  dotColumns(chosen: Int32Array, count: number, y: Vector, out: Vector): void {
    open(this.block);
    const x = reserve(count);
    this.run(dotColumnsKernel, count, stageIndices(chosen), x, stage(y));
    fetch(x, out, count);
  }
}
