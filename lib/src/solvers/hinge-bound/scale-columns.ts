import type { DenseMatrix } from "../../linalg/dense.js";
import { storesEveryEntry } from "../../linalg/pinned/sparse.js";
import { SparseMatrix, withValues } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";

/** From this share of nonzeros on, storing the zeros too is faster and takes little more memory. */
const DENSE_SHARE = 0.7;
/** Rows that are turned together, so that each column gets whole cache lines. */
const BAND = 32;

/** @param values Column by column. */
function withEveryEntry(rows: number, columns: number, values: Vector): SparseMatrix {
  const [everyRow, rowIndices] = [upTo(rows), new Int32Array(values.length)];
  for (let j = 0; j < columns; j++) rowIndices.set(everyRow, j * rows);
  const starts = upTo(columns + 1).map((j) => j * rows);
  return new SparseMatrix(rows, columns, starts, rowIndices, values);
}

export function isMostlyNonzero({ data }: DenseMatrix): boolean {
  let count = 0;
  for (let k = 0; k < data.length; k++) count += Number(data[k] !== 0);
  return count >= DENSE_SHARE * data.length;
}

/** The margin matrix, bias included, with each column of X divided by its scale. It stores every entry. */
export function scaledMargins(
  { rows, columns, data }: DenseMatrix,
  signs: Vector,
  scales: Vector,
): SparseMatrix {
  const values = new Float64Array(rows * (columns + 1));
  for (let top = 0; top < rows; top += BAND) {
    const end = Math.min(rows, top + BAND);
    for (let j = 0; j < columns; j++)
      for (let i = top; i < end; i++) values[j * rows + i] = (signs[i] * data[i * columns + j]) / scales[j];
  }
  values.set(signs, rows * columns);
  return withEveryEntry(rows, columns + 1, values);
}

/** A copy of `A` with each column divided by its scale. If it is mostly nonzero, the copy stores every entry. */
export function scaleColumns(A: SparseMatrix, scales: Vector): SparseMatrix {
  const { rows, columns, columnStarts, rowIndices, values: given } = A;
  const dense = given.length >= DENSE_SHARE * rows * columns;
  const values = new Float64Array(dense ? rows * columns : given.length);
  const moves = dense && !storesEveryEntry(A);
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j], end = columnStarts[j + 1], scale = scales[j]; k < end; k++) {
      if (moves) values[j * rows + rowIndices[k]] += given[k] / scale;
      else values[k] = given[k] / scale;
    }
  }
  return moves ? withEveryEntry(rows, columns, values) : withValues(A, values);
}
