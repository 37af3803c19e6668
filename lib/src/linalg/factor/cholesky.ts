import { InputError, NumericalError } from "../../core/errors.js";
import { checkDenseSize, checkLength } from "../../core/validate.js";
import { DenseMatrix } from "../dense.js";
import { axpyKernel, dotKernel, GEMM_WORKSPACE, gemmKernel, gemvKernel } from "../kernels/blas.js";
import { choleskySolveKernel } from "../kernels/factor.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

/** Columns that take the earlier ones' update in one matrix product. */
const PANEL = 64;

/** Writes L into `lower`; false if A is not positive definite to working precision. */
function factorInto(lower: Block, A: DenseMatrix): boolean {
  const n = A.rows;
  open(lower);
  const products = reserve(n);
  const workspace = reserve(n > PANEL ? GEMM_WORKSPACE : 0);
  const l = lower.address;
  const h = heap();
  h.set(A.data, l);
  for (let j = 0; j < n; j++) {
    const row = l + j * n;
    const done = j - (j % PANEL);
    if (j > 0 && j === done) {
      gemmKernel(n - j, Math.min(PANEL, n - j), j, -1, row, n, 1, row, 1, n, row + j, n, 0, workspace);
    }
    gemvKernel(n - j, j - done, row + done, n, row + done, products);
    const pivot = h[row + j] - h[products];
    // A smaller pivot is rounding error alone. NaN and infinity fail here too.
    if (!(pivot > Number.EPSILON * Math.abs(A.data[j * n + j]))) return false;
    const root = Math.sqrt(pivot);
    h[row + j] = root;
    for (let i = 1, at = row + n + j; i < n - j; i++, at += n) h[at] = (h[at] - h[products + i]) / root;
  }
  return true;
}

/** The upper triangle R with RᵀR = A, if there is one. */
export function upperRoot(A: DenseMatrix): DenseMatrix | undefined {
  const n = A.rows;
  const lower = new Block(n * n);
  const R = factorInto(lower, A) ? new DenseMatrix(n, n) : undefined;
  const [h, { address }] = [heap(), lower];
  for (let i = 0; R && i < n; i++) for (let j = 0; j <= i; j++) R.data[j * n + i] = h[address + i * n + j];
  lower.discard();
  return R;
}

/** A = L·Lᵀ for a symmetric positive definite A. One instance serves any number of matrices of its size. */
export class Cholesky {
  private readonly lower: Block;
  private readonly shape: string;
  private factored = false;

  constructor(readonly size: number) {
    checkDenseSize("A", size, size);
    this.lower = new Block(size * size);
    this.shape = `the factor is ${size} × ${size}`;
  }

  /** Factors the lower triangle of `A`; false if it is not positive definite to working precision. */
  factor(A: DenseMatrix): boolean {
    const n = this.size;
    if (A.rows !== n || A.columns !== n) {
      throw new InputError("A", `is ${A.rows} × ${A.columns}, but ${this.shape}`);
    }
    this.factored = factorInto(this.lower, A);
    return this.factored;
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.lower.discard();
  }

  /** out ← A⁻¹·b; `out` may be `b`. */
  solve(b: Vector, out: Vector): void {
    if (!this.factored) throw new NumericalError("A", "has no Cholesky factor: factor(A) must succeed first");
    checkLength("b", b.length, this.size, this.shape);
    checkLength("out", out.length, this.size, this.shape);
    open(this.lower);
    const x = stage(b);
    choleskySolveKernel(this.size, this.lower.address, x);
    fetch(x, out);
  }

  /** x ← L⁻¹·x, once `factor` has succeeded. */
  solveLower(x: Vector): void {
    open(this.lower);
    const at = stage(x);
    const h = heap();
    for (let i = 0, row = this.lower.address; i < this.size; i++, row += this.size) {
      h[at + i] = (h[at + i] - dotKernel(i, row, at)) / h[row + i];
    }
    fetch(at, x);
  }

  /** x ← L⁻ᵀ·x, once `factor` has succeeded. */
  solveUpper(x: Vector): void {
    open(this.lower);
    const at = stage(x);
    const h = heap();
    for (let i = this.size - 1; i >= 0; i--) {
      const row = this.lower.address + i * this.size;
      h[at + i] /= h[row + i];
      axpyKernel(i, -h[at + i], row, at);
    }
    fetch(at, x);
  }
}

export function cholesky(A: DenseMatrix): Cholesky {
  if (A.rows !== A.columns) throw new InputError("A", `must be square, but is ${A.rows} × ${A.columns}`);
  const factor = new Cholesky(A.rows);
  if (!factor.factor(A)) throw new NumericalError("A", "is not positive definite");
  return factor;
}
