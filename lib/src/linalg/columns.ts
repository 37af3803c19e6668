import { DenseMatrix } from "./dense.js";
import type { Matrix } from "./input.js";
import type { LinearOperator } from "./operator.js";
import { pin } from "./products.js";
import { SparseMatrix } from "./sparse.js";
import { norm, type Vector } from "./vector.js";

/** Below this share of nonzeros, sparse products beat the dense kernels. */
const SPARSE_DENSITY = 0.1;

/** `A` in sparse form if it is mostly zeros. */
export function compact(A: Matrix): Matrix {
  if (A instanceof SparseMatrix) return A;
  const { data } = A;
  for (let k = 0, allowed = SPARSE_DENSITY * data.length; k < data.length; k++) {
    if (data[k] !== 0 && --allowed < 0) return A;
  }
  return SparseMatrix.fromDense(A);
}

export function columnNorms(A: Matrix): Vector {
  const norms = new Float64Array(A.columns);
  if (A instanceof DenseMatrix) {
    const { rows, columns, data } = A;
    for (let i = 0; i < rows; i++) {
      for (let j = 0, at = i * columns; j < columns; j++) norms[j] += data[at + j] * data[at + j];
    }
    // Squares that over- or underflowed are redone with scaling.
    return norms.map((squares, j) =>
      squares > 1e-280 && squares < 1e280 ? Math.sqrt(squares) : norm(A.column(j)),
    );
  }
  return norms.map((_, j) => norm(A.values.subarray(A.columnStarts[j], A.columnStarts[j + 1])));
}

/** A matrix seen with its columns scaled to unit length; zero columns stay zero. */
export class UnitColumns {
  readonly rows: number;
  readonly columns: number;
  readonly matrix: Matrix;
  /** The matrix itself, unscaled, in its fastest form. */
  readonly operator: LinearOperator;
  readonly norms: Vector;
  readonly inverseNorms: Vector;

  constructor(A: Matrix) {
    this.rows = A.rows;
    this.columns = A.columns;
    this.matrix = compact(A);
    this.operator = pin(this.matrix);
    this.norms = columnNorms(this.matrix);
    this.inverseNorms = this.norms.map((length) => (length > 0 ? 1 / length : 0));
  }

  column(index: number, out: Vector): Vector {
    this.matrix.column(index, out);
    for (let i = 0; i < out.length; i++) out[i] *= this.inverseNorms[index];
    return out;
  }

  /** The inner product of each unit column with `y`. */
  correlate(y: Vector, out: Vector): void {
    this.operator.applyTransposed(y, out);
    for (let j = 0; j < out.length; j++) out[j] *= this.inverseNorms[j];
  }
}
