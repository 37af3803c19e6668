/** Householder QR. It works on Aᵀ, whose rows are A's columns. */

import { checkLength } from "../../core/validate.js";
import { upTo } from "../../numeric/indices.js";
import { DenseMatrix } from "../dense.js";
import { axpyKernel, dotKernel } from "../kernels/blas.js";
import { heap, open } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import { Reflections, triangularise } from "./householder.js";
import { fetchColumns, type Panel, reservePanel, stagePanel, unitOf } from "./panel.js";

/** With k = min(rows, columns): Q has k orthonormal columns, and R is upper triangular with k rows. */
export interface Qr {
  readonly Q: DenseMatrix;
  readonly R: DenseMatrix;
}

export interface PivotedQr extends Qr {
  /** Column j of Q·R is column `permutation[j]` of A. */
  readonly permutation: Int32Array;
  /** How many of R's diagonal entries, which fall in size, stand above rounding error. */
  readonly rank: number;
}

/** The R that the reflections have left, times `unit`. */
export function triangleOf({ panel, count, heads }: Reflections, unit: number): DenseMatrix {
  const h = heap();
  return DenseMatrix.from(count, panel.rows, (i, j) =>
    j < i ? 0 : unit * h[j > i ? panel.address + j * panel.columns + i : heads + i],
  );
}

function factorsOf(reflections: Reflections, unit: number): Qr {
  return { R: triangleOf(reflections, unit), Q: fetchColumns(reflections.basis(reflections.count)) };
}

/** A = Q·R */
export function qr(A: DenseMatrix): Qr {
  open();
  const { panel, unit } = stagePanel(A, true);
  return factorsOf(triangularise(panel), unit);
}

function swap(values: Float64Array | Int32Array, first: number, second: number, length: number): void {
  for (let i = 0; i < length; i++) {
    const kept = values[first + i];
    values[first + i] = values[second + i];
    values[second + i] = kept;
  }
}

function triangulariseWithPivots(panel: Panel) {
  const { address, rows, columns } = panel;
  const reflections = new Reflections(panel, Math.min(rows, columns));
  const permutation = upTo(rows);
  const h = heap();
  for (let k = 0; k < reflections.count; k++) {
    // Lengths are measured afresh: updating them cancels just where the rank is decided.
    let pivot = k;
    let longest = 0;
    for (let j = k; j < rows; j++) {
      const rest = address + j * columns + k;
      const squares = dotKernel(columns - k, rest, rest);
      if (squares > longest) {
        longest = squares;
        pivot = j;
      }
    }
    swap(h, address + k * columns, address + pivot * columns, columns);
    swap(permutation, k, pivot, 1);
    reflections.eliminate(k);
  }
  const noise = 2 * Math.max(rows, columns) * Number.EPSILON * Math.abs(h[reflections.heads]);
  let rank = 0;
  while (rank < reflections.count && Math.abs(h[reflections.heads + rank]) > noise) rank++;
  return { reflections, permutation, rank };
}

/** QR that takes the longest remaining column at each step. */
export function pivotedQr(A: DenseMatrix): PivotedQr {
  open();
  const { panel, unit } = stagePanel(A, true);
  const { reflections, permutation, rank } = triangulariseWithPivots(panel);
  return { ...factorsOf(reflections, unit), permutation, rank };
}

/** Solves R·z = c in place, for a square R. */
function backSubstitute({ panel, heads }: Reflections, c: number): number {
  const h = heap();
  for (let j = panel.rows - 1; j >= 0; j--) {
    h[c + j] /= h[heads + j];
    axpyKernel(j, -h[c + j], panel.address + j * panel.columns, c);
  }
  return c;
}

/** The address of the shortest z that meets the first `rank` rows of R·z = c, from their factors L·Z. */
function shortestSolution(reflections: Reflections, rank: number, c: number): number {
  const n = reflections.panel.rows;
  const [R, z] = [reservePanel(rank, n), reservePanel(1, n)];
  heap().set(triangleOf(reflections, 1).data.subarray(0, rank * n), R.address);
  const Z = triangularise(R);
  const h = heap().fill(0, z.address, z.address + n);
  for (let i = 0; i < rank; i++) {
    h[z.address + i] = (h[c + i] - dotKernel(i, R.address + i * n, z.address)) / h[Z.heads + i];
  }
  Z.undo(z);
  return z.address;
}

/** The shortest x that minimises ‖A·x − b‖, for any shape and rank. */
export function leastSquares(A: DenseMatrix, b: Vector): Vector {
  open();
  const { panel, unit } = stagePanel(A, true);
  checkLength("b", b.length, A.rows, `A has ${A.rows} rows`);
  const bUnit = unitOf("b", b);
  const { reflections, permutation, rank } = triangulariseWithPivots(panel);
  const c = reservePanel(1, A.rows);
  for (let i = 0, h = heap(); i < b.length; i++) h[c.address + i] = b[i] / bUnit;
  for (let k = 0; k < rank; k++) reflections.reflect(k, c, 0);
  const z =
    rank === A.columns
      ? backSubstitute(reflections, c.address)
      : shortestSolution(reflections, rank, c.address);
  const x = new Float64Array(A.columns);
  for (let j = 0, h = heap(); j < x.length; j++) x[permutation[j]] = (h[z + j] * bUnit) / unit;
  return x;
}
