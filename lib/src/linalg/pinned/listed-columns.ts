import { DenseMatrix } from "../dense.js";
import {
  addRowsKernel,
  axpyKernel,
  dotKernel,
  GEMM_WORKSPACE,
  gemmKernel,
  gemvKernel,
} from "../kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";

/** Rows that share one matrix product: enough for its full speed, and few enough to stay in the cache. */
const CHUNK = 256;

/** A matrix for products with a few listed columns at a time. */
export interface ListedColumns {
  readonly rows: number;
  readonly columns: number;
  /** The multiply-adds of a product with these columns, at the speed of the dense kernels. */
  workOn(list: Int32Array): number;

  /** out ← Σ weightsᶜ·column(listᶜ) */
  combine(list: Int32Array, weights: Vector, out: Vector): void;
  /** outᶜ ← ⟨column(listᶜ), y⟩ */
  correlate(list: Int32Array, y: Vector, out: Vector): void;
  /** The products, weighted by row, of the listed columns from place `from` on with all. Those above the diagonal are undefined. */
  gram(list: Int32Array, from: number, weights: Vector): DenseMatrix;
  /** The diagonal of that. */
  squares(weights: Vector, list: Int32Array): Vector;
  /** Gives up the memory; it must not be used again. */
  discard(): void;
}

/** Calls `visit` for each run of neighbouring columns, which the kernels take four at a time. */
function forRuns(list: Int32Array, visit: (place: number, length: number) => void): void {
  for (let place = 0, end = 1; place < list.length; place = end++) {
    while (end < list.length && list[end] === list[end - 1] + 1) end++;
    visit(place, end - place);
  }
}

export class DenseColumns implements ListedColumns {
  private readonly block: Block;

  /** @param write Puts the columns, one after another, into `out`. It may be called again. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    write: (out: Vector) => void,
  ) {
    const length = rows * columns;
    this.block = new Block(
      length,
      (memory, address) => write(memory.subarray(address, address + length)),
      true,
    );
  }

  workOn(list: Int32Array): number {
    return list.length * (this.rows + 50);
  }

  combine(list: Int32Array, weights: Vector, out: Vector): void {
    const { rows, block } = this;
    open(block);
    const [shares, total] = [stage(weights), reserve(rows)];
    heap().fill(0, total, total + rows);
    forRuns(list, (place, length) => {
      const first = block.address + list[place] * rows;
      if (length === 1) axpyKernel(rows, weights[place], first, total);
      else addRowsKernel(length, rows, 1, first, rows, shares + place, total);
    });
    fetch(total, out, rows);
  }

  correlate(list: Int32Array, y: Vector, out: Vector): void {
    const { rows, block } = this;
    open(block);
    const [input, result] = [stage(y), reserve(list.length)];
    const h = heap();
    forRuns(list, (place, length) => {
      const first = block.address + list[place] * rows;
      if (length === 1) h[result + place] = dotKernel(rows, first, input);
      else gemvKernel(length, rows, first, rows, input, result + place);
    });
    fetch(result, out, list.length);
  }

  gram(list: Int32Array, from: number, weights: Vector): DenseMatrix {
    const { rows, block } = this;
    const out = new DenseMatrix(list.length - from, list.length);
    open(block);
    const [plain, weighted] = [reserve(list.length * CHUNK), reserve(out.rows * CHUNK)];
    const [result, workspace] = [stage(out.data), reserve(GEMM_WORKSPACE)];
    const h = heap();
    for (let top = 0; top < rows; top += CHUNK) {
      const depth = Math.min(CHUNK, rows - top);
      for (let c = 0; c < list.length; c++) {
        const source = block.address + list[c] * rows + top;
        h.copyWithin(plain + c * depth, source, source + depth);
        if (c >= from)
          for (let i = 0, at = weighted + (c - from) * depth; i < depth; i++)
            h[at + i] = h[source + i] * weights[top + i];
      }
      // biome-ignore format: one operand a line
      gemmKernel(
        out.rows, out.columns, depth, 1,
        weighted, depth, 1,
        plain, 1, depth,
        result, out.columns, from === 0 ? 1 : 0, workspace,
      );
    }
    fetch(result, out.data);
    return out;
  }

  squares(weights: Vector, list: Int32Array): Vector {
    const { rows, block } = this;
    open(block);
    const [h, out] = [heap(), new Float64Array(list.length)];
    for (let c = 0; c < out.length; c++) {
      let total = 0;
      for (let i = 0, at = block.address + list[c] * rows; i < rows; i++, at++)
        total += weights[i] * h[at] * h[at];
      out[c] = total;
    }
    return out;
  }

  discard(): void {
    this.block.discard();
  }
}

export class SparseColumns implements ListedColumns {
  readonly rows: number;
  readonly columns: number;
  private readonly pinned: PinnedSparse;

  constructor(private readonly matrix: SparseMatrix) {
    [this.rows, this.columns, this.pinned] = [matrix.rows, matrix.columns, new PinnedSparse(matrix)];
  }

  workOn(list: Int32Array): number {
    const { columnStarts } = this.matrix;
    return list.reduce((work, j) => work + 3 * (columnStarts[j + 1] - columnStarts[j]) + 10, this.rows);
  }

  combine(list: Int32Array, weights: Vector, out: Vector): void {
    this.pinned.addColumns(list, weights, list.length, out.fill(0));
  }

  correlate(list: Int32Array, y: Vector, out: Vector): void {
    this.pinned.dotColumns(list, list.length, y, out);
  }

  gram(list: Int32Array, from: number, weights: Vector): DenseMatrix {
    const { columnStarts, rowIndices, values } = this.matrix;
    const out = new DenseMatrix(list.length - from, list.length);
    const column = new Float64Array(this.rows);
    for (let c = from; c < list.length; c++) {
      const [first, end] = [columnStarts[list[c]], columnStarts[list[c] + 1]];
      for (let k = first; k < end; k++) column[rowIndices[k]] = values[k] * weights[rowIndices[k]];
      this.pinned.dotColumns(list.subarray(0, c + 1), c + 1, column, out.row(c - from));
      for (let k = first; k < end; k++) column[rowIndices[k]] = 0;
    }
    return out;
  }

  squares(weights: Vector, list: Int32Array): Vector {
    const { columnStarts, rowIndices, values } = this.matrix;
    const out = new Float64Array(list.length);
    for (let c = 0; c < out.length; c++)
      for (let k = columnStarts[list[c]]; k < columnStarts[list[c] + 1]; k++)
        out[c] += weights[rowIndices[k]] * values[k] * values[k];
    return out;
  }

  discard(): void {
    this.pinned.discard();
  }
}
