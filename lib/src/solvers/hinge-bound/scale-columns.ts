import { storesEveryEntry } from "../../linalg/pinned/sparse.js";
import { SparseMatrix, withValues } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";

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
  if (!dense || storesEveryEntry(A)) return withValues(A, values);
  const [starts, everyRow] = [
    columnStarts.map((_, j) => j * rows),
    new Int32Array(values.length).map((_, k) => k % rows),
  ];
  return new SparseMatrix(rows, columns, starts, everyRow, values);
}
