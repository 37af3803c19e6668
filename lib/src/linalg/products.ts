import { InputError } from "../core/errors.js";
import { DenseMatrix } from "./dense.js";
import { GEMM_WORKSPACE, gemmKernel } from "./kernels/blas.js";
import { fetch, heap, open, reserve, stage } from "./kernels/heap.js";
import { gramOfRows } from "./pinned/gram-rows.js";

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
  if (out && (out.rows !== A.columns || out.columns !== A.columns))
    throw new InputError("out", `must be ${A.columns} × ${A.columns}`);
  return gramOfRows(A, { out });
}
