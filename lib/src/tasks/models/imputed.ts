import { checkDenseSize, checkIndex } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { multiply } from "../../linalg/products.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { dot } from "../../linalg/vector.js";
import { type Limits, limited } from "../../solvers/imputation/limits.js";

/**
 * All that defines a filled matrix. A gap holds the entry of left·rightᵀ, kept within its column's limits. The factors
 * and the limits each have one more row than the matrix needs, for a row or a column that the data did not have.
 */
export interface ImputedParts extends Factors, Limits {
  /** The cells that were given. */
  readonly known: SparseMatrix;
}

export interface ImputedModel {
  rows: number;
  columns: number;
  /** The known cells as they were, and every gap filled; formed on first use. */
  readonly matrix: DenseMatrix;
  /** One cell, counted from 0. `null` stands for a new row or column, of which nothing is known. */
  predict(row: number | null, column: number | null): number;
  readonly parts: ImputedParts;
}

export const isImputed = (model: object): model is ImputedModel => "parts" in Object(model);

function filledMatrix(parts: ImputedParts): DenseMatrix {
  const { left, right, known } = parts;
  const { rows, columns, columnStarts, rowIndices, values } = known;
  checkDenseSize("matrix", rows, columns);
  const leading = ({ data, columns: size }: DenseMatrix, count: number) =>
    new DenseMatrix(count, size, data.subarray(0, count * size));
  const matrix = multiply(leading(left, rows), leading(right, columns), { transposeRight: true });
  for (let k = 0; k < matrix.data.length; k++) matrix.data[k] = limited(parts, k % columns, matrix.data[k]);
  for (let j = 0; j < columns; j++)
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) matrix.set(rowIndices[k], j, values[k]);
  return matrix;
}

/** `fields` with the model's own. `matrix` and `parts` are not enumerable, so that a result stays small to copy or print. */
export function imputedModel<T extends object>(parts: ImputedParts, fields: T): ImputedModel & T {
  const { left, right, known } = parts;
  const { rows, columns } = known;
  const predict = (row: number | null, column: number | null): number => {
    const i = row === null ? rows : checkIndex("row", row, rows);
    const j = column === null ? columns : checkIndex("column", column, columns);
    const at = row === null || column === null ? -1 : known.indexOf(i, j);
    return at >= 0 ? known.values[at] : limited(parts, j, dot(left.row(i), right.row(j)));
  };
  let formed: DenseMatrix | undefined;
  return Object.defineProperties(
    { rows, columns, predict, ...fields },
    { matrix: { get: () => (formed ??= filledMatrix(parts)) }, parts: { value: parts } },
  ) as ImputedModel & T;
}
