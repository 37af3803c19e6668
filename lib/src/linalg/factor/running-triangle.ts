import { DenseMatrix } from "../dense.js";
import { heap, open } from "../kernels/heap.js";
import { triangularise } from "./householder.js";
import { reservePanel } from "./panel.js";
import { triangleOf } from "./qr.js";

/**
 * The R of a QR factorisation of R with more rows below it, so that a tall matrix need never be held whole.
 * @param columns A row for each column of those rows. Their squares must be within a double's range.
 */
export function withMoreRows(R: DenseMatrix, columns: DenseMatrix): DenseMatrix {
  const size = R.columns;
  if (size === 0) return new DenseMatrix(0, 0);
  open();
  const panel = reservePanel(size, R.rows + columns.columns);
  const h = heap();
  for (let j = 0, at = panel.address; j < size; j++, at += panel.columns) {
    for (let i = 0; i < R.rows; i++) h[at + i] = R.data[i * size + j];
    h.set(columns.row(j), at + R.rows);
  }
  return triangleOf(triangularise(panel), 1);
}

/** Solves the leading `size` equations of R·x = b, for an upper triangle R. */
export function solveTriangle(R: DenseMatrix, b: Float64Array, size: number = R.rows): Float64Array {
  const x = b.slice(0, size);
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) x[i] -= R.get(i, j) * x[j];
    x[i] /= R.get(i, i);
  }
  return x;
}

/** The triangle to begin with: a ridge of this size on every column. */
export function ridgeTriangle(size: number, ridge: number): DenseMatrix {
  const R = new DenseMatrix(size, size);
  for (let i = 0; i < size; i++) R.set(i, i, ridge);
  return R;
}
