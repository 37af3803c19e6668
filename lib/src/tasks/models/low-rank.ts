import { checkIndex } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { multiply } from "../../linalg/products.js";
import { dot } from "../../linalg/vector.js";

/** The matrix left·rightᵀ. */
export interface LowRankModel extends Factors {
  rank: number;
  /** All the entries; formed on first use. */
  readonly matrix: DenseMatrix;
  /** One entry, counted from 0. */
  predict(row: number, column: number): number;
}

export interface Unobserved {
  /** Nothing can be said of these, so their predictions are NaN. */
  unobservedRows: number[];
  unobservedColumns: number[];
}

/** `fields` with the model's own. `matrix` is not enumerable, so that copying or printing a result does not form it. */
export function lowRankModel<T extends object>(
  { left, right }: Factors,
  fields: T & Partial<Unobserved>,
): LowRankModel & T {
  const [blankRows, blankColumns] = [new Set(fields.unobservedRows), new Set(fields.unobservedColumns)];
  const predict = (row: number, column: number): number => {
    checkIndex("row", row, left.rows);
    checkIndex("column", column, right.rows);
    return blankRows.has(row) || blankColumns.has(column)
      ? Number.NaN
      : dot(left.row(row), right.row(column));
  };
  let formed: DenseMatrix | undefined;
  const form = (): DenseMatrix => {
    const matrix =
      left.columns > 0
        ? multiply(left, right, { transposeRight: true })
        : new DenseMatrix(left.rows, right.rows);
    for (const i of blankRows) matrix.row(i).fill(Number.NaN);
    for (const j of blankColumns) for (let i = 0; i < left.rows; i++) matrix.set(i, j, Number.NaN);
    return matrix;
  };
  const model = { left, right, rank: left.columns, predict, ...fields };
  return Object.defineProperty(model, "matrix", { get: () => (formed ??= form()) }) as LowRankModel & T;
}
