/** Golub and Kahan's SVD. It works on whichever of A and Aᵀ is wide, so that the long vectors are rows. */

import type { DenseMatrix } from "../dense.js";
import { addRowsKernel } from "../kernels/blas.js";
import { addOuterKernel } from "../kernels/factor.js";
import { heap, open, reserve } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import { Reflections, triangularise } from "./householder.js";
import { fetchColumns, fetchDescending, type Panel, reservePanel, stagePanel } from "./panel.js";
import { type Band, diagonaliseBidiagonal } from "./qr-iteration.js";

/** A = U·diag(values)·Vᵀ. U and V have min(rows, columns) orthonormal columns, whatever the rank. */
export interface Svd {
  readonly U: DenseMatrix;
  /** Descending. */
  readonly values: Vector;
  readonly V: DenseMatrix;
}

/** From this ratio of the sides on, it pays to reduce the matrix to a triangle first. */
const OBLONG = 1.5;

/** wideᵀ = longᵀ·B·short, for an upper bidiagonal B and the bases of the two sets of reflections. */
function bidiagonalise(wide: Panel): { band: Band; long: Reflections; short: Reflections } {
  const { address, rows, columns } = wide;
  const long = new Reflections(wide, rows);
  const short = new Reflections(reservePanel(rows, rows), Math.max(rows - 1, 0), 1);
  const w = reserve(columns);
  const h = heap();
  for (let k = 0; k < rows; k++) {
    long.eliminate(k);
    const below = rows - k - 1;
    if (below === 0) break;
    const v = short.vector(k);
    const column = address + (k + 1) * columns + k;
    for (let i = 0; i < below; i++) h[v + i] = h[column + i * columns];
    const tau = short.make(k);
    if (tau === 0) continue;
    const width = columns - k - 1;
    h.fill(0, w, w + width);
    addRowsKernel(below, width, 1, column + 1, columns, v, w);
    addOuterKernel(below, width, -tau, v, w, column + 1, columns);
  }
  return { band: { size: rows, d: long.heads, e: short.heads }, long, short };
}

function lowerTriangle({ panel, count, heads }: Reflections): Panel {
  const triangle = reservePanel(count, count);
  const h = heap().fill(0, triangle.address, triangle.address + count * count);
  for (let i = 0; i < count; i++) {
    const source = panel.address + i * panel.columns;
    h.copyWithin(triangle.address + i * count, source, source + i);
    h[triangle.address + i * count + i] = h[heads + i];
  }
  return triangle;
}

/** square·Q, for the Q that `triangularise` took out. */
function widen(square: Panel, Q: Reflections): Panel {
  const wide = reservePanel(square.rows, Q.panel.columns);
  const h = heap().fill(0, wide.address, wide.address + wide.rows * wide.columns);
  for (let i = 0; i < square.rows; i++) {
    const source = square.address + i * square.columns;
    h.copyWithin(wide.address + i * wide.columns, source, source + square.columns);
  }
  Q.undo(wide);
  return wide;
}

function reduce(A: DenseMatrix) {
  open();
  const tall = A?.rows > A?.columns;
  const { panel, unit } = stagePanel(A, tall);
  const Q = panel.columns >= OBLONG * panel.rows ? triangularise(panel) : undefined;
  const { band, long, short } = bidiagonalise(Q ? lowerTriangle(Q) : panel);
  return { tall, unit, Q, band, long, short };
}

/** The thin singular value decomposition. */
export function svd(A: DenseMatrix): Svd {
  const { tall, unit, Q, band, long, short } = reduce(A);
  const longRows = long.basis(band.size);
  const shortRows = short.basis(band.size);
  diagonaliseBidiagonal(band, longRows, shortRows);
  const { values, order } = fetchDescending(band.d, band.size, unit);
  const longSide = fetchColumns(Q ? widen(longRows, Q) : longRows, order);
  const shortSide = fetchColumns(shortRows, order);
  return tall ? { U: longSide, values, V: shortSide } : { U: shortSide, values, V: longSide };
}

/** The singular values alone, descending. */
export function singularValues(A: DenseMatrix): Vector {
  const { unit, band } = reduce(A);
  diagonaliseBidiagonal(band);
  return fetchDescending(band.d, band.size, unit).values;
}

/** How many of a matrix's descending singular values stand above rounding error. */
export function numericalRank(values: Vector, rows: number, columns: number): number {
  const noise = Math.max(rows, columns) * Number.EPSILON * values[0];
  let rank = 0;
  while (rank < values.length && values[rank] > noise) rank++;
  return rank;
}
