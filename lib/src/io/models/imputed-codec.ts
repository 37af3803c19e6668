/** The saved form of a result of `impute`. */
import { entryColumns, SparseMatrix } from "../../linalg/sparse.js";
import { type ImputedModel, imputedModel } from "../../tasks/models/imputed.js";
import type { Fields } from "./fields.js";

/** JSON has no infinity. */
const orNull = (limits: Float64Array): (number | null)[] =>
  Array.from(limits, (limit) => (Number.isFinite(limit) ? limit : null));

export function encodeImputed({
  rows,
  columns,
  parts: { left, right, lower, upper, known },
}: ImputedModel): object {
  return {
    rows,
    columns,
    width: left.columns,
    left: left.to2DArray(),
    right: right.to2DArray(),
    lower: orNull(lower),
    upper: orNull(upper),
    known: {
      rows: [...known.rowIndices],
      columns: [...entryColumns(known.columnStarts)],
      values: [...known.values],
    },
  };
}

function decodeKnown(fields: Fields, rows: number, columns: number): SparseMatrix {
  const values = fields.vector("values");
  const places = (key: string, size: number): number[] =>
    fields.list(
      key,
      values.length,
      `indices below ${size}`,
      (index) => Number.isInteger(index) && (index as number) >= 0 && (index as number) < size,
    );
  const known = SparseMatrix.fromTriplets({
    rows,
    columns,
    rowIndices: places("rows", rows),
    columnIndices: places("columns", columns),
    values,
  });
  return known.values.length === values.length
    ? known
    : fields.fail("rows", "such that no cell is listed twice");
}

export function decodeImputed(fields: Fields): ImputedModel {
  const [rows, columns, width] = ["rows", "columns", "width"].map((key) => fields.size(key));
  const limits = (key: string, none: number): Float64Array =>
    Float64Array.from(
      fields.list<number | null>(
        key,
        columns + 1,
        "numbers or nulls",
        (limit) => limit === null || Number.isFinite(limit),
      ),
      (limit) => limit ?? none,
    );
  const parts = {
    left: fields.matrix("left", rows + 1, width),
    right: fields.matrix("right", columns + 1, width),
    lower: limits("lower", -Infinity),
    upper: limits("upper", Infinity),
    known: decodeKnown(fields.object("known"), rows, columns),
  };
  return imputedModel(parts, {});
}
