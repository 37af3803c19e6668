import { InputError } from "../core/errors.js";
import { checkDenseSize, checkDimensions, checkLength, describe } from "../core/validate.js";
import { DenseMatrix } from "./dense.js";
import { columnNames, type FrameLike, isFrame, rowsOf } from "./frames.js";
import { dotKernel } from "./kernels/blas.js";
import { open, stage } from "./kernels/heap.js";
import { adjointOf, type LinearOperator } from "./operator.js";
import { entryColumns, SparseMatrix } from "./sparse.js";
import type { Vector } from "./vector.js";

/** The part of ml-matrix's `Matrix` that is read. */
export interface IndexedMatrix {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** The part of an `ndarray` that is read. */
export interface NdArrayLike {
  readonly shape: readonly number[];
  get(...index: number[]): unknown;
}

/** The part of a mathjs `Matrix`, dense or sparse, that is read. */
export interface MathjsMatrixLike {
  size(): number[];
  storage(): string;
  toArray(): unknown[];
}

export type Matrix = DenseMatrix | SparseMatrix;
export type MatrixInput =
  readonly ArrayLike<number>[] | Matrix | IndexedMatrix | NdArrayLike | MathjsMatrixLike | FrameLike;
export type OperatorInput = MatrixInput | LinearOperator;
/** A list of numbers, or a matrix with one row or one column. */
export type VectorInput = ArrayLike<number> | MatrixInput;

function has<T>(value: unknown, ...methods: (keyof T & string)[]): value is T {
  if (typeof value !== "object" || value === null) return false;
  return methods.every((method) => typeof (value as Record<string, unknown>)[method] === "function");
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** NaN stands for a missing entry; fractions and big numbers of mathjs become the nearest double. */
function toNumber(name: string, entry: unknown, row: number, column: number | string): number {
  if (typeof entry === "number") return entry;
  if (entry === null || entry === undefined) return Number.NaN;
  const value = typeof entry === "string" || isList(entry) ? Number.NaN : Number(entry);
  if (!Number.isNaN(value)) return value;
  throw new InputError(name, `the entry at row ${row}, column ${column} is ${describe(entry)}, not a number`);
}

function fromEntries(
  name: string,
  rows: number,
  columns: number,
  entry: (i: number, j: number) => unknown,
): DenseMatrix {
  checkDenseSize(name, rows, columns);
  return DenseMatrix.from(rows, columns, (i, j) => toNumber(name, entry(i, j), i, j));
}

/** A flat list is read as one column. */
function fromList(name: string, list: ArrayLike<unknown>): DenseMatrix {
  if (!isList(list[0])) return fromEntries(name, list.length, 1, (i) => list[i]);
  const columns = list[0].length;
  checkDenseSize(name, list.length, columns);
  const matrix = new DenseMatrix(list.length, columns);
  for (let i = 0; i < list.length; i++) {
    const row = list[i];
    if (!isList(row) || row.length !== columns) {
      const found = isList(row) ? `has ${row.length} entries` : `is ${describe(row)}`;
      throw new InputError(name, `row ${i} ${found}, but row 0 has ${columns} entries`);
    }
    for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = toNumber(name, row[j], i, j);
  }
  return matrix;
}

/** A column as an error names it. */
function columnOf(names: readonly string[] | undefined, column: number): string {
  return names ? `${column} (${describe(names[column])})` : `${column}`;
}

function fromFrame(name: string, frame: FrameLike): DenseMatrix {
  const [rows, names] = [rowsOf(frame), columnNames(frame)];
  const labels = frame.columns.map((_, j) => columnOf(names, j));
  checkDenseSize(name, rows.length, labels.length);
  return DenseMatrix.from(rows.length, labels.length, (i, j) => toNumber(name, rows[i][j], i, labels[j]));
}

function fromMathjsSparse(name: string, input: MathjsMatrixLike): SparseMatrix {
  const [rows, columns] = input.size();
  const triplets = {
    rows,
    columns,
    rowIndices: [] as number[],
    columnIndices: [] as number[],
    values: [] as number[],
  };
  const stored = input as unknown as {
    forEach(visit: (v: unknown, at: number[]) => void, skipZeros: true): void;
  };
  stored.forEach((value, [i, j]) => {
    triplets.rowIndices.push(i);
    triplets.columnIndices.push(j);
    triplets.values.push(toNumber(name, value, i, j));
  }, true);
  return SparseMatrix.fromTriplets(triplets);
}

/** Any accepted matrix as one of ours, with NaN for missing entries. Our own types are not copied. */
export function toMatrixWithGaps(name: string, input: unknown): Matrix {
  if (input instanceof DenseMatrix || input instanceof SparseMatrix) return input;
  if (isList(input)) return fromList(name, input);
  if (isFrame(input)) return fromFrame(name, input);
  if (has<MathjsMatrixLike>(input, "size", "storage", "toArray")) {
    return input.storage() === "sparse" ? fromMathjsSparse(name, input) : fromList(name, input.toArray());
  }
  if (has<NdArrayLike>(input, "get") && Array.isArray(input.shape)) {
    const [rows, columns = 1, ...more] = input.shape;
    if (more.length > 0)
      throw new InputError(name, `has ${input.shape.length} dimensions, but a matrix has 2`);
    return fromEntries(name, rows, columns, (i, j) => input.get(i, j));
  }
  if (has<IndexedMatrix>(input, "get") && typeof input.rows === "number") {
    return fromEntries(name, input.rows, input.columns, (i, j) => input.get(i, j));
  }
  const found = has<LinearOperator>(input, "apply") ? "a matrix-free operator" : describe(input);
  throw new InputError(name, `must be an array of numbers or a matrix with entries, but is ${found}`);
}

/** Entries cleared by one kernel call. More spare calls, until they outgrow the nearest cache. */
const SCAN_CHUNK = 2048;

function firstNonFinite(values: Vector): number {
  for (let start = 0; start < values.length; start += SCAN_CHUNK) {
    const end = Math.min(start + SCAN_CHUNK, values.length);
    if (end - start === SCAN_CHUNK) {
      open();
      const chunk = stage(values.subarray(start, end));
      // A finite sum of squares clears the whole chunk.
      if (Number.isFinite(dotKernel(SCAN_CHUNK, chunk, chunk))) continue;
    }
    for (let k = start; k < end; k++) if (!Number.isFinite(values[k])) return k;
  }
  return -1;
}

function notFinite(name: string, place: string, value: number): InputError {
  return new InputError(
    name,
    `${place} is ${value}${Number.isNaN(value) ? " or missing" : ""}; it must be finite`,
  );
}

/** A finite, non-empty matrix. Our own types are not copied: do not change the result. */
export function toMatrix(name: string, input: MatrixInput): Matrix {
  const matrix = toMatrixWithGaps(name, input);
  if (matrix.rows === 0 || matrix.columns === 0) throw new InputError(name, "is empty");
  checkDimensions(name, matrix.rows, matrix.columns);
  const found = firstEntry(matrix, firstNonFinite);
  if (!found) return matrix;
  const [row, column, value] = found;
  const label = isFrame(input) ? columnOf(columnNames(input), column) : column;
  throw notFinite(name, `the entry at row ${row}, column ${label}`, value);
}

/** The row, column and value of the stored entry that `find` picks, unless it gives −1. */
function firstEntry(matrix: Matrix, find: (stored: Vector) => number): number[] | undefined {
  const dense = matrix instanceof DenseMatrix;
  const k = find(dense ? matrix.data : matrix.values);
  if (k < 0) return undefined;
  if (dense) return [Math.floor(k / matrix.columns), k % matrix.columns, matrix.data[k]];
  return [matrix.rowIndices[k], entryColumns(matrix.columnStarts)[k], matrix.values[k]];
}

export function isMatrix(A: LinearOperator): A is Matrix {
  return A instanceof DenseMatrix || A instanceof SparseMatrix;
}

/** As `toMatrix`, but a matrix-free operator passes too. */
export function toOperator(name: string, input: OperatorInput): LinearOperator {
  // A frame has an `apply` of its own.
  if (isFrame(input)) return toMatrix(name, input);
  if (!has<LinearOperator>(input, "apply", "applyTransposed") || isMatrix(input)) {
    if (has<LinearOperator>(input, "apply") && !has<IndexedMatrix>(input, "get")) {
      throw new InputError(name, "an operator needs both apply(x, out) and applyTransposed(y, out)");
    }
    return toMatrix(name, input as MatrixInput);
  }
  checkDimensions(name, input.rows, input.columns);
  if (input.rows === 0 || input.columns === 0) throw new InputError(name, "is empty");
  return input;
}

/** The entries of any operator. A `DenseMatrix` is returned itself. */
export function toDense(A: LinearOperator): DenseMatrix {
  if (A instanceof DenseMatrix) return A;
  if (A instanceof SparseMatrix) return A.toDense();
  if (A.rows > A.columns) return toDense(adjointOf(A)).transposed();
  const dense = new DenseMatrix(A.rows, A.columns);
  const unit = new Float64Array(A.rows);
  for (let i = 0; i < A.rows; i++) {
    unit[i] = 1;
    A.applyTransposed(unit, dense.row(i));
    unit[i] = 0;
  }
  return dense;
}

/** A finite vector, always a copy. It may be empty. */
export function toVector(name: string, input: VectorInput): Vector {
  let vector: Vector;
  if (input instanceof Float64Array) vector = input.slice();
  else {
    const matrix = toMatrixWithGaps(name, input);
    if (Math.min(matrix.rows, matrix.columns) > 1) {
      throw new InputError(name, `must be a vector, but is a ${matrix.rows} × ${matrix.columns} matrix`);
    }
    vector = toDense(matrix).data.slice();
  }
  const k = firstNonFinite(vector);
  if (k >= 0) throw notFinite(name, `entry ${k}`, vector[k]);
  return vector;
}

/** `toVector`, of a required length. @param reason Where that comes from, as in "A has 3 rows". */
export function toSizedVector(name: string, input: VectorInput, length: number, reason: string): Vector {
  const vector = toVector(name, input);
  checkLength(name, vector.length, length, reason);
  return vector;
}

/** The same for an input that may be left out. */
export function toOptionalVector(
  name: string,
  input: VectorInput | undefined,
  length: number,
  reason: string,
): Vector | undefined {
  return input === undefined ? undefined : toSizedVector(name, input, length, reason);
}
