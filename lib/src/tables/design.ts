/** The matrix that a table's codes give on some of its rows, with a constant as its first column. */
import { checkDenseSize } from "../core/validate.js";
import { DenseColumns, type ListedColumns, SparseColumns } from "../linalg/pinned/listed-columns.js";
import { SparseMatrix } from "../linalg/sparse.js";
import type { Vector } from "../linalg/vector.js";
import type { Column } from "./columns.js";
import type { Code, RowSet } from "./encoding.js";

/** Below this share of nonzeros, and from this many entries, the design is sparse. */
const [SPARSE, SMALL] = [0.2, 2 ** 16];

const widthOf = (codes: readonly Code[]): number =>
  codes.reduce((width, { means }) => width + means.length, 1);

export function isSparse(columns: readonly Column[], codes: readonly Code[], rows: number): boolean {
  const stored = codes.reduce((count, { column }) => count + columns[column].numbers.length, rows);
  return rows * widthOf(codes) >= SMALL && stored < SPARSE * rows * widthOf(codes);
}

/** Whether a code's means are taken off. In a sparse design they are not, where that would fill its zeros. */
export const isCentred = ({ rows, levels }: Column, sparse: boolean): boolean => !sparse || !(rows || levels);

/** For a level that was not seen, −1. */
const slotOf = (slots: Int32Array, value: number): number =>
  slots[Number.isNaN(value) ? slots.length - 1 : value];

function writeDense(column: Column, { means, scale, slots }: Code, rows: RowSet, out: Vector): void {
  const { chosen } = rows;
  const { length } = chosen;
  if (column.rows || slots)
    for (const [slot, mean] of means.entries()) out.fill(-mean / scale, slot * length, (slot + 1) * length);
  if (slots)
    rows.forEntries(column, (k, value) => {
      const slot = slotOf(slots, value);
      if (slot < 0) for (let each = 0; each < means.length; each++) out[each * length + k] = 0;
      else if (slot < means.length) out[slot * length + k] += 1 / scale;
    });
  else if (column.rows)
    rows.forEntries(column, (k, value) => {
      out[k] = (value - means[0]) / scale || 0;
    });
  else
    for (let k = 0, mean = means[0]; k < length; k++)
      out[k] = (column.numbers[chosen[k]] - mean) / scale || 0;
}

function sparseDesign(columns: readonly Column[], codes: readonly Code[], rows: RowSet): SparseMatrix {
  const { length } = rows.chosen;
  const starts = new Int32Array(widthOf(codes) + 1);
  const forEach = (visit: (row: number, column: number, value: number) => void): void => {
    for (let k = 0; k < length; k++) visit(k, 0, 1);
    let first = 1;
    for (const { column, means, scale, slots } of codes) {
      if (means.length === 0) continue;
      const centre = isCentred(columns[column], true) ? means[0] : 0;
      rows.forEntries(columns[column], (k, value) => {
        if (!slots) visit(k, first, ((Number.isNaN(value) ? means[0] : value) - centre) / scale);
        else if (slotOf(slots, value) < 0)
          for (const [slot, mean] of means.entries()) visit(k, first + slot, mean / scale);
        else if (slotOf(slots, value) < means.length) visit(k, first + slotOf(slots, value), 1 / scale);
      });
      first += means.length;
    }
  };
  forEach((_, j) => starts[j + 1]++);
  for (let j = 1; j < starts.length; j++) starts[j] += starts[j - 1];
  const [next, count] = [starts.slice(), starts[starts.length - 1]];
  const [rowIndices, values] = [new Int32Array(count), new Float64Array(count)];
  forEach((k, j, value) => {
    rowIndices[next[j]] = k;
    values[next[j]++] = value;
  });
  return new SparseMatrix(length, starts.length - 1, starts, rowIndices, values);
}

export function designOf(
  columns: readonly Column[],
  codes: readonly Code[],
  rows: RowSet,
  sparse: boolean,
): ListedColumns {
  if (sparse) return new SparseColumns(sparseDesign(columns, codes, rows));
  const { length } = rows.chosen;
  checkDenseSize("data", length, widthOf(codes));
  return new DenseColumns(length, widthOf(codes), (out) => {
    let first = length;
    out.fill(1, 0, length);
    for (const code of codes) {
      if (code.means.length > 0) writeDense(columns[code.column], code, rows, out.subarray(first));
      first += code.means.length * length;
    }
  });
}
