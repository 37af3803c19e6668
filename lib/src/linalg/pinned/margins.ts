import { axpyKernel } from "../kernels/blas.js";
import { fetch, open, stage } from "../kernels/heap.js";
import { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";

/** From this share of nonzeros on, storing the zeros too is faster and takes little more memory. */
const DENSE_SHARE = 0.7;

/** A copy of `A` with each column divided by its scale. If it is mostly nonzero, the copy stores every entry. */
export function scaleColumns(A: SparseMatrix, scales: Vector): SparseMatrix {
  const { rows, columns, columnStarts, rowIndices } = A;
  const dense = A.values.length >= DENSE_SHARE * rows * columns;
  const values = new Float64Array(dense ? rows * columns : A.values.length);
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      values[dense ? j * rows + rowIndices[k] : k] += A.values[k] / scales[j];
    }
  }
  if (!dense || storesEveryEntry(A)) return new SparseMatrix(rows, columns, columnStarts, rowIndices, values);
  const everyRow = new Int32Array(values.length).map((_, k) => k % rows);
  return new SparseMatrix(
    rows,
    columns,
    columnStarts.map((_, j) => j * rows),
    everyRow,
    values,
  );
}

function storesEveryEntry({ rows, columns, rowIndices }: SparseMatrix): boolean {
  if (rowIndices.length !== rows * columns) return false;
  for (let k = 0; k < rowIndices.length; k++) if (rowIndices[k] !== k % rows) return false;
  return true;
}

/** A pinned matrix that goes without its indices if it stores every entry. */
export class PinnedMargins extends PinnedSparse {
  readonly dense: boolean = storesEveryEntry(this.matrix);

  override addColumns(chosen: Int32Array, weights: Vector, count: number, y: Vector): void {
    if (!this.dense) {
      super.addColumns(chosen, weights, count, y);
      return;
    }
    open(this.block);
    const sum = stage(y);
    for (let c = 0; c < count; c++) {
      if (weights[c] !== 0)
        axpyKernel(this.rows, weights[c], this.block.address + chosen[c] * this.rows, sum);
    }
    fetch(sum, y);
  }
}
