import { DenseMatrix } from "../dense.js";
import { addRowsKernel, dotKernel, gemvKernel } from "../kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { LinearOperator } from "../operator.js";
import { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";

type BlockProduct = (A: Block, rows: number, columns: number, stride: number, x: Vector, out: Vector) => void;

export const blockTimes: BlockProduct = (A, rows, columns, stride, x, out) => {
  open(A);
  const result = reserve(rows);
  gemvKernel(rows, columns, A.address, stride, stage(x), result);
  fetch(result, out, rows);
};

export const blockTransposedTimes: BlockProduct = (A, rows, columns, stride, y, out) => {
  open(A);
  const result = reserve(columns);
  heap().fill(0, result, result + columns);
  addRowsKernel(rows, columns, 1, A.address, stride, stage(y), result);
  fetch(result, out, columns);
};

/** A dense matrix kept in kernel memory, for fast repeated products. */
export class PinnedMatrix implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  readonly block: Block;

  /**
   * `matrix` must not change while this is in use.
   * @param transposed Whether to stand for its transpose, which is written straight into kernel memory.
   */
  constructor(matrix: DenseMatrix, transposed = false) {
    const { rows, columns, data } = matrix;
    [this.rows, this.columns] = transposed ? [columns, rows] : [rows, columns];
    const transpose = (memory: Float64Array, address: number): void => {
      matrix.transposed(new DenseMatrix(columns, rows, memory.subarray(address, address + data.length)));
    };
    this.block = new Block(data.length, transposed ? transpose : data, true);
  }

  /** Writes each row's squared norm. */
  rowSquares(out: Vector): void {
    const { rows, columns, block } = this;
    open(block);
    for (let i = 0, at = block.address; i < rows; i++, at += columns) out[i] = dotKernel(columns, at, at);
  }

  apply(x: Vector, out: Vector): void {
    blockTimes(this.block, this.rows, this.columns, this.columns, x, out);
  }

  applyTransposed(y: Vector, out: Vector): void {
    blockTransposedTimes(this.block, this.rows, this.columns, this.columns, y, out);
  }
}

/** The fastest form of `A` for repeated products. `A` must not change while the result is in use. */
export function pin(A: LinearOperator): LinearOperator {
  if (A instanceof SparseMatrix) return new PinnedSparse(A);
  return A instanceof DenseMatrix ? new PinnedMatrix(A) : A;
}
