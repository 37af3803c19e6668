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

/** @param codes Those of the categories. */
export function isSparse(columns: readonly Column[], codes: readonly Code[], rows: number): boolean {
  const stored = columns.reduce((count, { numbers }) => count + numbers.length, rows);
  const entries = rows * (widthOf(codes) + columns.length - codes.length);
  return entries >= SMALL && stored < SPARSE * entries;
}

/** Whether a code's means are taken off. In a sparse design they are not, where that would fill its zeros. */
export const isCentred = ({ rows, levels }: Column, sparse: boolean): boolean => !sparse || !(rows || levels);

/** For a level that was not seen, −1. */
const slotOf = (slots: Int32Array, value: number): number =>
  slots[Number.isNaN(value) ? slots.length - 1 : value];

/** Gaps become 0. Four entries a step, since V8 checks each array anew in every pass of a loop. */
function writeNumbers(
  numbers: Vector,
  chosen: Int32Array,
  mean: number,
  scale: number,
  out: Vector,
  first: number,
): void {
  let k = 0;
  for (let at = first; k + 3 < chosen.length; k += 4, at += 4) {
    out[at] = (numbers[chosen[k]] - mean) / scale || 0;
    out[at + 1] = (numbers[chosen[k + 1]] - mean) / scale || 0;
    out[at + 2] = (numbers[chosen[k + 2]] - mean) / scale || 0;
    out[at + 3] = (numbers[chosen[k + 3]] - mean) / scale || 0;
  }
  for (; k < chosen.length; k++) out[first + k] = (numbers[chosen[k]] - mean) / scale || 0;
}

/** Writes a code's columns from `first` on, one every `height` entries. */
function writeDense(
  column: Column,
  code: Code,
  rows: RowSet,
  out: Vector,
  first: number,
  height: number,
): void {
  const { means, scale, slots } = code;
  if (!column.rows && !slots) {
    writeNumbers(column.numbers, rows.chosen, means[0], scale, out, first);
    return;
  }
  for (const [slot, mean] of means.entries())
    out.fill(-mean / scale, first + slot * height, first + (slot + 1) * height);
  if (!slots) {
    rows.forEntries(column, (k, value) => {
      out[first + k] = (value - means[0]) / scale || 0;
    });
    return;
  }
  const [{ chosen }, step] = [rows, 1 / scale];
  for (let k = 0; k < chosen.length; k++) {
    const slot = slotOf(slots, column.numbers[chosen[k]]);
    if (slot < 0) for (let each = 0; each < means.length; each++) out[first + each * height + k] = 0;
    else if (slot < means.length) out[first + slot * height + k] += step;
  }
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
  return new DenseColumns(length, widthOf(codes), (out, height) => {
    let first = height;
    out.fill(1, 0, length);
    for (const code of codes) {
      if (code.means.length > 0) writeDense(columns[code.column], code, rows, out, first, height);
      first += code.means.length * height;
    }
  });
}
