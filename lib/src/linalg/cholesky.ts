import { InputError, NumericalError } from "../core/errors.js";
import { checkDenseSize, checkLength } from "../core/validate.js";
import type { DenseMatrix } from "./dense.js";
import { gemvKernel } from "./kernels/blas.js";
import { choleskySolveKernel } from "./kernels/factor.js";
import { Block, fetch, heap, open, reserve, stage } from "./kernels/heap.js";
import type { Vector } from "./vector.js";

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
    this.factored = false;
    open(this.lower);
    const products = reserve(n);
    const l = this.lower.address;
    const h = heap();
    h.set(A.data, l);
    for (let j = 0; j < n; j++) {
      const row = l + j * n;
      gemvKernel(n - j, j, row, n, row, products);
      const pivot = h[row + j] - h[products];
      // A smaller pivot is rounding error alone. NaN and infinity fail here too.
      if (!(pivot > Number.EPSILON * Math.abs(h[row + j]))) return false;
      const root = Math.sqrt(pivot);
      h[row + j] = root;
      for (let i = 1, at = row + n + j; i < n - j; i++, at += n) h[at] = (h[at] - h[products + i]) / root;
    }
    this.factored = true;
    return true;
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
}

export function cholesky(A: DenseMatrix): Cholesky {
  if (A.rows !== A.columns) throw new InputError("A", `must be square, but is ${A.rows} × ${A.columns}`);
  const factor = new Cholesky(A.rows);
  if (!factor.factor(A)) throw new NumericalError("A", "is not positive definite");
  return factor;
}
