import { accurateResidual } from "../accurate-product.js";
import { DenseMatrix } from "../dense.js";
import type { Matrix } from "../input.js";
import { addSquaresKernel } from "../kernels/coarse.js";
import { fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { LinearOperator } from "../operator.js";
import { SparseMatrix } from "../sparse.js";
import { dot, norm, type Vector } from "../vector.js";
import { centre, centred, sparseMoments } from "./centring.js";
import { CoarseColumns } from "./coarse-columns.js";
import { ColumnCache } from "./column-cache.js";
import { pin } from "./dense.js";

/** Below this share of nonzeros, sparse products beat the dense kernels. */
const SPARSE_DENSITY = 0.1;
/** A rounded copy pays for itself from this many entries, and its error bound is of use up to this many rows. */
const COARSE_ENTRIES = 2 ** 15;
const COARSE_ROWS = 2 ** 13;
/** Above this share of the columns, one pass beats picking them out. A pass goes in cache-sized chunks. */
const FEW_COLUMNS = 0.15;
const CHUNK_ENTRIES = 2048;

/** `A` in sparse form if it is mostly zeros. */
export function compact(A: Matrix): Matrix {
  if (A instanceof SparseMatrix) return A;
  const { data } = A;
  for (let k = 0, allowed = (SPARSE_DENSITY * data.length) | 0; k < data.length; k++) {
    if (data[k] !== 0 && --allowed < 0) return A;
  }
  return SparseMatrix.fromDense(A);
}

/** Squares that may have over- or underflowed are redone with scaling. */
const isSafe = (squares: number): boolean => squares > 1e-280 && squares < 1e280;

/** @param centring Whether a sparse matrix's columns are centred first. */
export function columnNorms(A: Matrix, centring = false): Vector {
  if (centring) return sparseMoments(A as SparseMatrix, true).squares.map(Math.sqrt);
  const norms = new Float64Array(A.columns);
  if (A.columns === 0) return norms;
  if (A instanceof DenseMatrix) {
    const { rows, columns, data } = A;
    const height = Math.ceil(CHUNK_ENTRIES / columns);
    open();
    const sums = stage(norms);
    const chunk = reserve(height * columns);
    for (let top = 0; top < rows; top += height) {
      const count = Math.min(height, rows - top);
      heap().set(data.subarray(top * columns, (top + count) * columns), chunk);
      for (let i = 0; i < count; i++) addSquaresKernel(columns, chunk + i * columns, sums);
    }
    fetch(sums, norms);
    return norms.map((squares, j) => (isSafe(squares) ? Math.sqrt(squares) : norm(A.column(j))));
  }
  const { values, columnStarts } = A;
  return sparseMoments(A, false).squares.map((squares, j) =>
    isSafe(squares) ? Math.sqrt(squares) : norm(values.subarray(columnStarts[j], columnStarts[j + 1])),
  );
}

/** Where a factorisation reads its columns. */
export interface UnitColumnSource {
  readonly rows: number;
  readonly columns: number;
  /** Writes the unit columns at `indices` into `out`, one after another from `start`. */
  gather(indices: readonly number[], out: Vector, start?: number): void;
}

/** A matrix seen with its columns scaled to unit length; zero columns stay zero. */
export class UnitColumns implements UnitColumnSource {
  readonly rows: number;
  readonly columns: number;
  readonly matrix: Matrix;
  /** The matrix itself, unscaled, in its fastest form. */
  readonly operator: LinearOperator;
  readonly norms: Vector;
  readonly inverseNorms: Vector;
  private readonly coarse: CoarseColumns | undefined;
  private readonly cache: ColumnCache | undefined;

  private readonly means: Vector | undefined;

  /** @param centring Whether the columns are seen centred. They must have no large offset. */
  constructor(A: Matrix, centring = false) {
    this.rows = A.rows;
    this.columns = A.columns;
    this.matrix = centring && A instanceof DenseMatrix ? SparseMatrix.fromDense(A) : compact(A);
    this.operator = centring ? centred(pin(this.matrix)) : pin(this.matrix);
    const moments = centring ? sparseMoments(this.matrix as SparseMatrix, true) : undefined;
    this.means = moments?.means;
    this.norms = moments?.squares.map(Math.sqrt) ?? columnNorms(this.matrix);
    this.inverseNorms = this.norms.map((length) => (length > 0 ? 1 / length : 0));
    const suitable = A.rows * A.columns >= COARSE_ENTRIES && A.rows <= Math.min(COARSE_ROWS, A.columns);
    if (this.matrix instanceof DenseMatrix && suitable && CoarseColumns.canScale(this.inverseNorms)) {
      this.coarse = new CoarseColumns(this.matrix, this.inverseNorms);
      this.cache = new ColumnCache(this.matrix, A.columns / 2);
    }
  }

  gather(indices: readonly number[], out: Vector, start = 0): void {
    const { rows } = this;
    const cached = this.cache?.read(indices);
    for (let c = 0, at = start; c < indices.length; c++, at += rows) {
      const column = cached?.[c] ?? this.matrix.column(indices[c], out.subarray(at, at + rows));
      const mean = this.means?.[indices[c]] ?? 0;
      for (let i = 0, scale = this.inverseNorms[indices[c]]; i < rows; i++)
        out[at + i] = scale * (column[i] - mean);
    }
  }

  /** The unit columns at `indices`, as a matrix. */
  select(indices: readonly number[]): DenseMatrix {
    const byColumn = new DenseMatrix(indices.length, this.rows);
    this.gather(indices, byColumn.data);
    return byColumn.transposed();
  }

  /** The inner product of each unit column with `y`. */
  correlate(y: Vector, out: Vector): void {
    this.operator.applyTransposed(y, out);
    for (let j = 0; j < out.length; j++) out[j] *= this.inverseNorms[j];
  }

  /** As `correlate`, but faster and only to within the bound that it returns, which may be 0. */
  estimate(y: Vector, out: Vector): number {
    if (this.coarse) return this.coarse.correlate(y, out);
    this.correlate(y, out);
    return 0;
  }

  /** Makes the estimates in `out` exact for the `chosen` columns, at least. */
  refine(y: Vector, chosen: readonly number[], out: Vector): void {
    if (!this.cache || chosen.length > FEW_COLUMNS * this.columns) {
      this.correlate(y, out);
      return;
    }
    const columns = this.cache.read(chosen);
    for (const [c, j] of chosen.entries()) out[j] = dot(columns[c], y) * this.inverseNorms[j];
  }

  /** Aᵀy for the unscaled matrix. It is exact on `support`, and wherever its ratio to `costs` may be as large as there. */
  leadingCorrelations(y: Vector, support: readonly number[], costs: Vector): Vector {
    const { norms, columns } = this;
    const out = new Float64Array(columns);
    const error = this.estimate(y, out);
    if (error > 0) {
      this.refine(y, support, out);
      const level = support.reduce(
        (most, j) => (costs[j] > 0 ? Math.max(most, Math.abs(out[j] * norms[j]) / costs[j]) : most),
        0,
      );
      const doubtful: number[] = [];
      for (let j = 0; j < columns; j++)
        if ((Math.abs(out[j]) + error) * norms[j] > level * costs[j]) doubtful.push(j);
      this.refine(y, doubtful, out);
    }
    for (let j = 0; j < columns; j++) out[j] *= norms[j];
    return out;
  }

  /** Gives up the memory of the estimates. */
  discard(): void {
    this.coarse?.discard();
  }

  /** A·x − b, for the unscaled matrix. */
  residual(x: Vector, b: Vector): Vector {
    const residual = accurateResidual(this.matrix, x, 0, b);
    return this.means ? centre(residual) : residual;
  }
}
