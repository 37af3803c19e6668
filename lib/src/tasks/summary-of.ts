import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { corners, matrixSummary, vectorSummary } from "../display/arrays.js";
import { asBundle, counted, type Summary, type SummaryBundle } from "../display/summary.js";
import { isFrame, rowsOf } from "../linalg/frames.js";
import { toMatrixWithGaps } from "../linalg/input.js";

function summarise(value: object): Summary {
  const kind = value.constructor?.name ?? "Matrix";
  if (isFrame(value)) {
    const rows = rowsOf(value);
    const { index } = value as { index?: unknown[] };
    return {
      headline: `${kind}, ${counted(rows.length, "row")} × ${counted(value.columns.length, "column")}`,
      table: corners([rows.length, value.columns.length], (i, j) => rows[i][j], value.columns, index),
    };
  }
  const list = value as ArrayLike<unknown>;
  const matrix = toMatrixWithGaps("value", value);
  if (typeof list.length === "number" && typeof list[0] !== "object")
    return vectorSummary(list as ArrayLike<number>, kind);
  return matrixSummary(matrix, kind);
}

/** A few lines, as text and as HTML, on a result, or on any vector, matrix or data frame that the library accepts. */
export function summaryOf(value: object): SummaryBundle {
  if (typeof value !== "object" || value === null)
    throw new InputError(
      "value",
      `must be a result, a vector, a matrix or a data frame, but is ${describe(value)}`,
    );
  const own = (value as Record<symbol, (() => SummaryBundle) | undefined>)[Symbol.for("Jupyter.display")];
  return own ? own.call(value) : asBundle(summarise(value));
}
