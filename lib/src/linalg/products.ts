import { InputError } from "../core/errors.js";
import { DenseMatrix } from "./dense.js";
import { addRowsKernel, GEMM_WORKSPACE, gemmKernel, gemvKernel } from "./kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage } from "./kernels/heap.js";
import type { LinearOperator } from "./operator.js";
import { PinnedSparse } from "./pinned-sparse.js";
import { SparseMatrix } from "./sparse.js";
import type { Vector } from "./vector.js";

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

export interface ProductOptions {
  transposeLeft?: boolean;
  transposeRight?: boolean;
  /** Receives the product; it may be one of the factors. */
  out?: DenseMatrix;
}

function product(A: DenseMatrix, B: DenseMatrix, options: ProductOptions, symmetric: boolean): DenseMatrix {
  const { transposeLeft, transposeRight } = options;
  const m = transposeLeft ? A.columns : A.rows;
  const k = transposeLeft ? A.rows : A.columns;
  const n = transposeRight ? B.rows : B.columns;
  const depth = transposeRight ? B.columns : B.rows;
  if (k !== depth) throw new InputError("B", `cannot multiply ${m} × ${k} by ${depth} × ${n}`);
  const out = options.out ?? new DenseMatrix(m, n);
  if (out.rows !== m || out.columns !== n) throw new InputError("out", `must be ${m} × ${n}`);
  open();
  const a = stage(A.data);
  const b = A === B ? a : stage(B.data);
  const c = reserve(m * n);
  const workspace = reserve(GEMM_WORKSPACE);
  const h = heap().fill(0, c, c + m * n);
  // biome-ignore format: one operand a line
  gemmKernel(
    m, n, k, 1,
    a, transposeLeft ? 1 : k, transposeLeft ? m : 1,
    b, transposeRight ? 1 : n, transposeRight ? k : 1,
    c, n, symmetric ? 1 : 0, workspace,
  );
  if (symmetric) for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) h[c + j * n + i] = h[c + i * n + j];
  fetch(c, out.data);
  return out;
}

/** A·B, with either factor transposed on request. */
export function multiply(A: DenseMatrix, B: DenseMatrix, options: ProductOptions = {}): DenseMatrix {
  return product(A, B, options, false);
}

/** A·Aᵀ */
export function rowGram(A: DenseMatrix, out?: DenseMatrix): DenseMatrix {
  return product(A, A, { transposeRight: true, out }, true);
}

/** Aᵀ·A */
export function columnGram(A: DenseMatrix, out?: DenseMatrix): DenseMatrix {
  return product(A, A, { transposeLeft: true, out }, true);
}
