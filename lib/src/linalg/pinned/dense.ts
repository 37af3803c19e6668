import { DenseMatrix } from "../dense.js";
import { addRowsKernel, gemvKernel } from "../kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { LinearOperator } from "../operator.js";
import { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";
/** A dense matrix kept in kernel memory, for fast repeated products. */
export class PinnedMatrix implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  readonly block: Block;

  /** `matrix` must not change while this is in use. */
  constructor(readonly matrix: DenseMatrix) {
    this.rows = matrix.rows;
    this.columns = matrix.columns;
    this.block = new Block(matrix.data.length, matrix.data, true);
  }

  apply(x: Vector, out: Vector): void {
    open(this.block);
    const result = reserve(this.rows);
    gemvKernel(this.rows, this.columns, this.block.address, this.columns, stage(x), result);
    fetch(result, out, this.rows);
  }

  applyTransposed(y: Vector, out: Vector): void {
    open(this.block);
    const result = reserve(this.columns);
    heap().fill(0, result, result + this.columns);
    addRowsKernel(this.rows, this.columns, 1, this.block.address, this.columns, stage(y), result);
    fetch(result, out, this.columns);
  }
}

/** The fastest form of `A` for repeated products. `A` must not change while the result is in use. */
export function pin(A: LinearOperator): LinearOperator {
  if (A instanceof SparseMatrix) return new PinnedSparse(A);
  return A instanceof DenseMatrix ? new PinnedMatrix(A) : A;
}
