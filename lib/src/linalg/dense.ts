import { checkDenseSize, checkLength } from "../core/validate.js";
import { matrixSummary } from "../display/arrays.js";
import { showAs } from "../display/summary.js";
import { columnNames } from "./frames.js";
import type { LinearOperator } from "./operator.js";
import type { Vector } from "./vector.js";

/** Rows moved together: enough to fill cache lines, and few enough to stay in the cache. */
const TRANSPOSE_TILE = 32;

/** A matrix stored row by row. For many products with one matrix, `pin` it. */
export class DenseMatrix implements LinearOperator {
  readonly data: Float64Array;

  static {
    showAs(DenseMatrix.prototype, (matrix) => matrixSummary(matrix, "DenseMatrix", columnNames(matrix)));
  }

  /** Wraps `data` without copying it; all zeros if it is left out. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    data?: Float64Array,
  ) {
    checkDenseSize("matrix", rows, columns);
    this.data = data ?? new Float64Array(rows * columns);
    checkLength("data", this.data.length, rows * columns, `the matrix is ${rows} × ${columns}`);
  }

  static from(rows: number, columns: number, entry: (row: number, column: number) => number): DenseMatrix {
    const matrix = new DenseMatrix(rows, columns);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
    return matrix;
  }

  static identity(size: number): DenseMatrix {
    return DenseMatrix.from(size, size, (i, j) => (i === j ? 1 : 0));
  }

  get(row: number, column: number): number {
    return this.data[row * this.columns + column];
  }

  set(row: number, column: number, value: number): void {
    this.data[row * this.columns + column] = value;
  }

  /** A view: writing to it changes the matrix. */
  row(index: number): Vector {
    return this.data.subarray(index * this.columns, (index + 1) * this.columns);
  }

  /** A copy, written into `out`. */
  column(index: number, out: Vector = new Float64Array(this.rows)): Vector {
    for (let i = 0; i < this.rows; i++) out[i] = this.data[i * this.columns + index];
    return out;
  }

  apply(x: Vector, out: Vector): void {
    const { rows, columns, data } = this;
    for (let i = 0; i < rows; i++) {
      let total = 0;
      for (let j = 0, at = i * columns; j < columns; j++) total += data[at + j] * x[j];
      out[i] = total;
    }
  }

  applyTransposed(y: Vector, out: Vector): void {
    const { rows, columns, data } = this;
    out.fill(0);
    for (let i = 0; i < rows; i++) {
      const weight = y[i];
      for (let j = 0, at = i * columns; j < columns; j++) out[j] += weight * data[at + j];
    }
  }

  transposed(out: DenseMatrix = new DenseMatrix(this.columns, this.rows)): DenseMatrix {
    const { rows, columns, data } = this;
    const target = out.data;
    for (let top = 0; top < rows; top += TRANSPOSE_TILE) {
      const bottom = Math.min(top + TRANSPOSE_TILE, rows);
      for (let j = 0; j < columns; j++) {
        for (let i = top; i < bottom; i++) target[j * rows + i] = data[i * columns + j];
      }
    }
    return out;
  }

  selectRows(indices: ArrayLike<number>): DenseMatrix {
    const selected = new DenseMatrix(indices.length, this.columns);
    for (let i = 0; i < indices.length; i++) selected.data.set(this.row(indices[i]), i * this.columns);
    return selected;
  }

  selectColumns(indices: ArrayLike<number>): DenseMatrix {
    const count = indices.length;
    const selected = new DenseMatrix(this.rows, count);
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < count; j++) selected.data[i * count + j] = this.data[i * this.columns + indices[j]];
    }
    return selected;
  }

  clone(): DenseMatrix {
    return new DenseMatrix(this.rows, this.columns, this.data.slice());
  }

  to2DArray(): number[][] {
    return Array.from({ length: this.rows }, (_, i) => Array.from(this.row(i)));
  }
}
