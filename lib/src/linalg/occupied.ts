import { DenseMatrix } from "./dense.js";
import { SparseMatrix } from "./sparse.js";

/** A sparse matrix without its empty rows and columns, which hold no information. */
export interface Occupied {
  readonly matrix: SparseMatrix;
  /** Where its rows and columns stand in the whole, ascending. */
  readonly rows: number[];
  readonly columns: number[];
  readonly emptyRows: number[];
  readonly emptyColumns: number[];
}

function divide(size: number, isUsed: (index: number) => boolean): [used: number[], empty: number[]] {
  const parts: [number[], number[]] = [[], []];
  for (let index = 0; index < size; index++) parts[isUsed(index) ? 0 : 1].push(index);
  return parts;
}

export function occupiedPart(A: SparseMatrix): Occupied {
  const { columnStarts, rowIndices, values } = A;
  const places = new Int32Array(A.rows);
  for (const i of rowIndices) places[i] = 1;
  const [rows, emptyRows] = divide(A.rows, (i) => places[i] === 1);
  const [columns, emptyColumns] = divide(A.columns, (j) => columnStarts[j] < columnStarts[j + 1]);
  if (emptyRows.length + emptyColumns.length === 0)
    return { matrix: A, rows, columns, emptyRows, emptyColumns };
  for (const [place, i] of rows.entries()) places[i] = place;
  const starts = Int32Array.from([...columns, A.columns], (j) => columnStarts[j]);
  const matrix = new SparseMatrix(
    rows.length,
    columns.length,
    starts,
    rowIndices.map((i) => places[i]),
    values,
  );
  return { matrix, rows, columns, emptyRows, emptyColumns };
}

/** The rows of A at these places among `size`, with zeros between. */
export function spreadRows(A: DenseMatrix, places: readonly number[], size: number): DenseMatrix {
  if (places.length === size) return A;
  const spread = new DenseMatrix(size, A.columns);
  for (const [i, place] of places.entries()) spread.row(place).set(A.row(i));
  return spread;
}
