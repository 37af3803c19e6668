/** The checks of sizes that the operators share. */
import { checkDenseSize, checkInteger, checkLength } from "../core/validate.js";
import type { LinearOperator } from "../linalg/operator.js";

/** The number of pixels. */
export function checkImageSize(rows: number, columns: number): number {
  checkDenseSize("image", checkInteger("rows", rows, 1), checkInteger("columns", columns, 1));
  return rows * columns;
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
