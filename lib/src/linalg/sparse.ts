import { InputError, LimitError } from "../core/errors.js";
import { checkDimensions, checkLength, describe, LIMITS } from "../core/validate.js";
import { matrixSummary } from "../display/arrays.js";
import { showAs } from "../display/summary.js";
import { upTo } from "../numeric/indices.js";
import { DenseMatrix } from "./dense.js";
import { columnNames } from "./frames.js";
import type { LinearOperator } from "./operator.js";
import type { Vector } from "./vector.js";

/** Entry k is `values[k]`, at row `rowIndices[k]` and column `columnIndices[k]`, counted from 0. */
export interface Triplets {
  readonly rows: number;
  readonly columns: number;
  readonly rowIndices: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

function checkIndices(name: string, indices: ArrayLike<number>, count: number, size: number): void {
  checkLength(name, indices.length, count, `there are ${count} values`);
  for (let k = 0; k < count; k++) {
    const index = indices[k];
    if (!(Number.isInteger(index) && index >= 0 && index < size)) {
      throw new InputError(
        name,
        `entry ${k} is ${describe(index)}, not a whole number from 0 to ${size - 1}`,
      );
    }
  }
}

/** Checks the shape and the indices of triplets, but not their values. */
function checkTriplets({ rows, columns, rowIndices, columnIndices, values }: Triplets): void {
  checkDimensions("matrix", rows, columns);
  if (values.length > LIMITS.sparseEntries) {
    throw new LimitError("values", `${values.length} entries are past the limit of ${LIMITS.sparseEntries}`);
  }
  checkIndices("rowIndices", rowIndices, values.length, rows);
  checkIndices("columnIndices", columnIndices, values.length, columns);
}

/** Where each group starts, once entries are sorted by `groups`; one more than `size` long. */
function groupStarts(groups: ArrayLike<number>, size: number): Int32Array {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < groups.length; k++) starts[groups[k] + 1]++;
  for (let g = 0; g < size; g++) starts[g + 1] += starts[g];
  return starts;
}

/** A matrix in compressed sparse columns. Its transpose serves as the row-wise form. */
export class SparseMatrix implements LinearOperator {
  static {
    showAs(SparseMatrix.prototype, (matrix) => ({
      ...matrixSummary(matrix, "SparseMatrix", columnNames(matrix)),
      facts: { "stored entries": matrix.values.length },
    }));
  }

  /** Wraps the arrays unchecked. Column j is entries `columnStarts[j]` to `columnStarts[j + 1]` − 1, rows ascending. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly columnStarts: Int32Array,
    readonly rowIndices: Int32Array,
    readonly values: Float64Array,
  ) {}

  /** Repeated positions are summed. */
  static fromTriplets(triplets: Triplets): SparseMatrix {
    checkTriplets(triplets);
    const { rows, columns, rowIndices, columnIndices, values } = triplets;
    const starts = groupStarts(rowIndices, rows);
    const next = starts.slice();
    const byRow = withRoom(columns, rows, starts);
    for (let k = 0; k < values.length; k++) {
      if (typeof values[k] !== "number")
        throw new InputError("values", `entry ${k} is ${describe(values[k])}`);
      const at = next[rowIndices[k]]++;
      byRow.rowIndices[at] = columnIndices[k];
      byRow.values[at] = values[k];
    }
    return byRow.transposed().withRepeatsSummed();
  }

  static fromDense(dense: DenseMatrix): SparseMatrix {
    return without(0, dense);
  }

  private withRepeatsSummed(): SparseMatrix {
    const { rows, columns, columnStarts, rowIndices, values } = this;
    let kept = 0;
    for (let j = 0, k = 0; j < columns; j++) {
      for (const first = kept; k < columnStarts[j + 1]; k++) {
        if (kept > first && rowIndices[kept - 1] === rowIndices[k]) values[kept - 1] += values[k];
        else {
          rowIndices[kept] = rowIndices[k];
          values[kept++] = values[k];
        }
      }
      columnStarts[j + 1] = kept;
    }
    const [keptRows, keptValues] = [rowIndices.subarray(0, kept), values.subarray(0, kept)];
    return new SparseMatrix(rows, columns, columnStarts, keptRows, keptValues);
  }

  /** Where an entry is stored, or −1. */
  indexOf(row: number, column: number): number {
    for (let low = this.columnStarts[column], high = this.columnStarts[column + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.rowIndices[middle] === row) return middle;
      if (this.rowIndices[middle] < row) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  get(row: number, column: number): number {
    const at = this.indexOf(row, column);
    return at < 0 ? 0 : this.values[at];
  }

  /** A dense copy of one column, written into `out`. */
  column(index: number, out: Vector = new Float64Array(this.rows)): Vector {
    out.fill(0);
    this.addColumn(index, 1, out);
    return out;
  }

  /** ⟨column, y⟩ */
  dotColumn(index: number, y: Vector): number {
    const { rowIndices, values } = this;
    let total = 0;
    for (let k = this.columnStarts[index], end = this.columnStarts[index + 1]; k < end; k++) {
      total += values[k] * y[rowIndices[k]];
    }
    return total;
  }

  /** y ← y + weight·column */
  addColumn(index: number, weight: number, y: Vector): void {
    const { rowIndices, values } = this;
    for (let k = this.columnStarts[index], end = this.columnStarts[index + 1]; k < end; k++) {
      y[rowIndices[k]] += weight * values[k];
    }
  }

  apply(x: Vector, out: Vector): void {
    out.fill(0);
    for (let j = 0; j < this.columns; j++) if (x[j] !== 0) this.addColumn(j, x[j], out);
  }

  applyTransposed(y: Vector, out: Vector): void {
    for (let j = 0; j < this.columns; j++) out[j] = this.dotColumn(j, y);
  }

  transposed(): SparseMatrix {
    const { rows, columns, columnStarts, rowIndices, values } = this;
    const starts = groupStarts(rowIndices, rows);
    const next = starts.slice();
    const result = withRoom(columns, rows, starts);
    for (let j = 0; j < columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const at = next[rowIndices[k]]++;
        result.rowIndices[at] = j;
        result.values[at] = values[k];
      }
    }
    return result;
  }

  selectColumns(indices: ArrayLike<number>): SparseMatrix {
    const { columnStarts, rowIndices, values } = this;
    const count = indices.length;
    const starts = new Int32Array(count + 1);
    for (let j = 0; j < count; j++)
      starts[j + 1] = starts[j] + columnStarts[indices[j] + 1] - columnStarts[indices[j]];
    const result = withRoom(this.rows, count, starts);
    for (let j = 0; j < count; j++) {
      for (let at = starts[j], k = columnStarts[indices[j]]; at < starts[j + 1]; at++, k++) {
        result.rowIndices[at] = rowIndices[k];
        result.values[at] = values[k];
      }
    }
    return result;
  }

  selectRows(indices: ArrayLike<number>): SparseMatrix {
    const places = new Int32Array(this.rows).fill(-1);
    for (let k = 0; k < indices.length; k++) {
      if (!(indices[k] > (k > 0 ? indices[k - 1] : -1)))
        return this.transposed().selectColumns(indices).transposed();
      places[indices[k]] = k;
    }
    // Rows that keep their order are picked out where they lie, with no branch to mispredict.
    const { columns, columnStarts, rowIndices, values } = this;
    let count = 0;
    for (let k = 0; k < rowIndices.length; k++) count += ~places[rowIndices[k]] >>> 31;
    const result = withRoom(indices.length, columns, new Int32Array(columns + 1), count);
    const { rowIndices: keptRows, values: kept } = result;
    for (let j = 0, at = 0; j < columns; j++) {
      for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end && at < count; k++) {
        const place = places[rowIndices[k]];
        keptRows[at] = place;
        kept[at] = values[k];
        at += ~place >>> 31;
      }
      result.columnStarts[j + 1] = at;
    }
    return result;
  }

  toDense(): DenseMatrix {
    const dense = new DenseMatrix(this.rows, this.columns);
    for (let j = 0; j < this.columns; j++) {
      for (let k = this.columnStarts[j]; k < this.columnStarts[j + 1]; k++) {
        dense.set(this.rowIndices[k], j, this.values[k]);
      }
    }
    return dense;
  }

  to2DArray(): number[][] {
    return this.toDense().to2DArray();
  }
}

/** A matrix with room for the entries that `starts` counts, for the caller to fill. */
export function withRoom(
  rows: number,
  columns: number,
  starts: Int32Array,
  count = starts[columns],
): SparseMatrix {
  return new SparseMatrix(rows, columns, starts, new Int32Array(count), new Float64Array(count));
}

/** How many entries each row stores, and each column. */
export function entryCounts({
  rows,
  columnStarts,
  rowIndices,
}: SparseMatrix): [inRows: Int32Array, inColumns: Int32Array] {
  const inRows = new Int32Array(rows);
  for (const i of rowIndices) inRows[i]++;
  return [inRows, columnStarts.subarray(1).map((end, j) => end - columnStarts[j])];
}

/** [A B], in arrays of its own. */
export function joinColumns(A: SparseMatrix, B: SparseMatrix): SparseMatrix {
  const count = A.values.length;
  const starts = Int32Array.from([
    ...A.columnStarts,
    ...B.columnStarts.subarray(1).map((end) => count + end),
  ]);
  const joined = withRoom(A.rows, A.columns + B.columns, starts);
  for (const [part, at] of [
    [A, 0],
    [B, count],
  ] as const) {
    joined.rowIndices.set(part.rowIndices, at);
    joined.values.set(part.values, at);
  }
  return joined;
}

/** The first `count` columns, and the others. */
export function splitColumns(A: SparseMatrix, count: number): [SparseMatrix, SparseMatrix] {
  const all = upTo(A.columns);
  return [A.selectColumns(all.subarray(0, count)), A.selectColumns(all.subarray(count))];
}

/** Other values in the same places. */
export function withValues(A: SparseMatrix, values: Vector): SparseMatrix {
  return new SparseMatrix(A.rows, A.columns, A.columnStarts, A.rowIndices, values);
}

/** The entries of a dense matrix other than `omitted`, which is 0 or NaN. */
export function without(omitted: number, { rows, columns, data }: DenseMatrix): SparseMatrix {
  const isKept = (value: number): boolean => (omitted === 0 ? value !== 0 : !Number.isNaN(value));
  let count = 0;
  for (let k = 0; k < data.length; k++) if (isKept(data[k])) count++;
  const byRow = withRoom(columns, rows, new Int32Array(rows + 1), count);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (!isKept(data[i * columns + j])) continue;
      byRow.rowIndices[at] = j;
      byRow.values[at++] = data[i * columns + j];
    }
    byRow.columnStarts[i + 1] = at;
  }
  return byRow.transposed();
}

/** The column of each stored entry. */
export function entryColumns(columnStarts: ArrayLike<number>): Int32Array {
  const columns = new Int32Array(columnStarts[columnStarts.length - 1]);
  for (let j = 1; j < columnStarts.length; j++) columns.fill(j - 1, columnStarts[j - 1], columnStarts[j]);
  return columns;
}
