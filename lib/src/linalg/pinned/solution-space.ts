import { DenseMatrix } from "../dense.js";
import { leastSquares, pivotedQr } from "../factor/qr.js";
import { addRowsKernel, GEMM_WORKSPACE, gemmKernel, gemvKernel } from "../kernels/blas.js";
import { choleskySolveKernel } from "../kernels/factor.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import { times, transposedTimes } from "../operator.js";
import { distance, norm, type Vector } from "../vector.js";
import { columnNorms } from "./unit-columns.js";

/** A Cholesky pivot that has shrunk to this share of its diagonal entry is rounding. */
const LOST_PIVOT = 1e-14;
/** In place of such a pivot, this drops its equation. */
const HUGE_PIVOT = 1e100;
/** The residual past which the normal equations give way to QR, and that past which QR has failed too. */
const ACCURATE = 1e-11;
const ACCEPTABLE = 1e-9;
/** Keeps the lightest column above QR's rank threshold. */
const LEAST_ROOT = 1e-12;

/**
 * The least-squares solutions of Ax = b, as Qᵀu = c with orthonormal Q and ‖c‖ = 1. Here uⱼ is xⱼ times its column's
 * length, over `size`. Dependent rows and the scales of the data are gone from this form.
 */
export class SolutionSpace {
  readonly rank: number;
  /** The lengths of A's columns. */
  readonly norms: Vector;
  /** 0 if x = 0 is a solution. */
  readonly size: number;
  private readonly Q: DenseMatrix;
  private readonly block: Block;
  private readonly c: Vector;

  constructor(A: DenseMatrix, b: Vector) {
    const norms = columnNorms(A);
    const unit = DenseMatrix.from(A.rows, A.columns, (i, j) => (norms[j] > 0 ? A.get(i, j) / norms[j] : 0));
    const { Q, rank } = pivotedQr(unit.transposed());
    const shortest = leastSquares(unit, b);
    this.norms = norms;
    this.rank = rank;
    this.size = norm(shortest);
    this.Q = DenseMatrix.from(A.columns, rank, (j, i) => (norms[j] > 0 ? Q.get(j, i) : 0));
    this.block = new Block(this.Q.data.length, this.Q.data, true);
    this.c = transposedTimes(
      this.Q,
      shortest.map((entry) => entry / (this.size || 1)),
    );
  }

  /** Moves `u` to the nearest solution. */
  project(u: Vector): void {
    const { rank, block } = this;
    open(block);
    const point = stage(u);
    const gap = stage(this.c);
    const move = reserve(u.length);
    addRowsKernel(u.length, rank, -1, block.address, rank, point, gap);
    gemvKernel(u.length, rank, block.address, rank, gap, move);
    for (let j = 0, h = heap(); j < u.length; j++) u[j] += h[move + j];
  }

  /**
   * out ← W·(QᵀW)⁺·c on the first `count` of `columns`, with W = diag(roots) and the largest root 1.
   * False if no solution was found on those columns.
   */
  weightedSolution(count: number, columns: Int32Array, roots: Vector, out: Vector): boolean {
    return this.byCholesky(count, columns, roots, out) || this.byQr(count, columns, roots, out);
  }

  private byCholesky(count: number, columns: Int32Array, roots: Vector, out: Vector): boolean {
    const { rank: r, block } = this;
    open(block);
    const rows = reserve(count * r);
    const gram = reserve(r * r);
    const products = reserve(r);
    const multipliers = stage(this.c);
    const gap = stage(this.c);
    const solution = reserve(count);
    const workspace = reserve(GEMM_WORKSPACE);
    const h = heap().fill(0, gram, gram + r * r);
    for (let k = 0, at = rows; k < count; k++) {
      const root = roots[k];
      for (let from = block.address + columns[k] * r, end = from + r; from < end; from++)
        h[at++] = root * h[from];
    }
    gemmKernel(r, r, count, 1, rows, 1, r, rows, r, 1, gram, r, 1, workspace);
    for (let j = 0; j < r; j++) {
      const row = gram + j * r;
      gemvKernel(r - j, j, row, r, row, products);
      const pivot = h[row + j] - h[products];
      const root = pivot > LOST_PIVOT * h[row + j] ? Math.sqrt(pivot) : HUGE_PIVOT;
      h[row + j] = root;
      for (let i = 1, at = row + r + j; i < r - j; i++, at += r) h[at] = (h[at] - h[products + i]) / root;
    }
    choleskySolveKernel(r, gram, multipliers);
    gemvKernel(count, r, rows, r, multipliers, solution);
    addRowsKernel(count, r, -1, rows, r, solution, gap);
    fetch(solution, out, count);
    for (let k = 0; k < count; k++) out[k] *= roots[k];
    let squares = 0;
    for (let i = 0; i < r; i++) squares += h[gap + i] * h[gap + i];
    return squares <= ACCURATE * ACCURATE;
  }

  /** The slow way, for weights that span more than half the digits. */
  private byQr(count: number, columns: Int32Array, roots: Vector, out: Vector): boolean {
    const floored = roots.slice(0, count).map((root) => Math.max(root, LEAST_ROOT));
    const weighted = DenseMatrix.from(this.rank, count, (i, k) => floored[k] * this.Q.get(columns[k], i));
    const solution = leastSquares(weighted, this.c);
    for (let k = 0; k < count; k++) out[k] = floored[k] * solution[k];
    return distance(times(weighted, solution), this.c) <= ACCEPTABLE;
  }
}
