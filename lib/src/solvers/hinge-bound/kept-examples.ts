import { transposedTimes } from "../../linalg/operator.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { type SparseMatrix, withRoom } from "../../linalg/sparse.js";
import { dot, gather, sum, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";

/** The examples near their margins. While the others stay on their sides, their loss is linear in the weights. */
export interface KeptExamples {
  readonly isAll: boolean;
  /** Ascending. */
  readonly rows: Int32Array;
  readonly columns: PinnedSparse;
  readonly margins: Vector;
  /** How far from its margin a kept example lay at most. */
  readonly band: number;
  /** Of the others that are short of their margins: their number, their sum, and the sum of their margins. */
  readonly farCount: number;
  readonly farSum: Vector;
  readonly farMargin: number;
}

/** Some rows of A, given in ascending order. Where every entry is stored, the others need not be read. */
function someRows({ matrix: A, dense }: PinnedSparse, rows: Int32Array): SparseMatrix {
  if (!dense) return A.selectRows(rows);
  const { columns, columnStarts, values } = A;
  const part = withRoom(rows.length, columns, new Int32Array(columns + 1), rows.length * columns);
  for (let j = 0, at = 0; j < columns; j++) {
    for (let i = 0; i < rows.length; i++) {
      part.rowIndices[at] = i;
      part.values[at++] = values[columnStarts[j] + rows[i]];
    }
    part.columnStarts[j + 1] = at;
  }
  return part;
}

/** The indices of the offsets that are at most `band` in size. */
export function withinBand(offsets: Vector, band: number): Int32Array {
  const rows = new Int32Array(offsets.length);
  let count = 0;
  for (let i = 0; i < offsets.length; i++) if (Math.abs(offsets[i]) <= band) rows[count++] = i;
  return rows.slice(0, count);
}

export function keepAll(columns: PinnedSparse, margins: Vector): KeptExamples {
  const [rows, farSum] = [upTo(columns.rows), new Float64Array(columns.columns)];
  return { isAll: true, rows, columns, margins, band: Infinity, farCount: 0, farSum, farMargin: 0 };
}

/** @param offsets By how much each example passes its margin. */
export function keepNear(A: PinnedSparse, margins: Vector, offsets: Vector, band: number): KeptExamples {
  const rows = withinBand(offsets, band);
  if (2 * rows.length > A.rows) return keepAll(A, margins);
  const losing = new Float64Array(A.rows);
  for (let i = 0; i < A.rows; i++) losing[i] = Number(offsets[i] < -band);
  return {
    isAll: false,
    rows,
    columns: new PinnedSparse(someRows(A, rows)),
    margins: gather(margins, rows),
    band,
    farCount: sum(losing),
    farSum: transposedTimes(A, losing),
    farMargin: dot(losing, margins),
  };
}
