/** The checks of sizes that the operators share. */
import { InputError } from "../core/errors.js";
import { checkDenseSize, checkInteger, checkLength, describe } from "../core/validate.js";
import type { LinearOperator } from "../linalg/operator.js";

/** The number of pixels. */
export function checkImageSize(rows: number, columns: number): number {
  checkDenseSize("image", checkInteger("rows", rows, 1), checkInteger("columns", columns, 1));
  return rows * columns;
}

/** A copy of a list of different row numbers below `count`. */
export function toRowList(rows: ArrayLike<number>, count: number): Int32Array {
  if (typeof rows !== "object" || !Number.isInteger(rows?.length)) {
    throw new InputError("rows", `must be a list of row numbers, but is ${describe(rows)}`);
  }
  const taken = new Uint8Array(count);
  const list = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const k = rows[i];
    if (!Number.isInteger(k) || k < 0 || k >= count) {
      throw new InputError(
        "rows",
        `entry ${i} must be a whole number from 0 to ${count - 1}, but is ${describe(k)}`,
      );
    }
    if (taken[k]) {
      throw new InputError(
        "rows",
        `entries ${list.indexOf(k)} and ${i} are both ${k}, but a row may appear only once`,
      );
    }
    taken[k] = 1;
    list[i] = k;
  }
  return list;
}

/** The same operator, which now refuses vectors of the wrong length. */
export function withLengthChecks(A: LinearOperator): LinearOperator {
  const { rows, columns } = A;
  const hasRows = `the operator has ${rows} rows`;
  const hasColumns = `the operator has ${columns} columns`;
  return {
    rows,
    columns,
    apply(x, out) {
      checkLength("x", x.length, columns, hasColumns);
      checkLength("out", out.length, rows, hasRows);
      A.apply(x, out);
    },
    applyTransposed(y, out) {
      checkLength("y", y.length, rows, hasRows);
      checkLength("out", out.length, columns, hasColumns);
      A.applyTransposed(y, out);
    },
  };
}
