/** How factors enter the model: along the leading directions of its errors. */
import { DenseMatrix } from "../../linalg/dense.js";
import { sideBySide } from "../../linalg/low-rank.js";
import { partialSvd } from "../../linalg/partial-svd.js";
import { columnGram } from "../../linalg/products.js";
import { entryColumns, type SparseMatrix, withValues } from "../../linalg/sparse.js";
import { sum } from "../../linalg/vector.js";
import type { Side } from "./side.js";

/** The new factors together start with about this share of the noise's variance. */
const STRENGTH = 0.6;
const POWER_STEPS = 4;
/** The rows' first values are a guess, so their prior is wider than they are by this factor in variance. */
const DOUBT = 2;

/**
 * For each row, its values on `count` new factors, in units of the noise.
 * @param errors Each over its noise's deviation.
 * @param counts The entries in each row, and in each column.
 */
export function errorDirections(
  errors: SparseMatrix,
  counts: readonly Int32Array[],
  count: number,
  seed: number,
): DenseMatrix {
  const { rowIndices, columnStarts, values } = errors;
  // Without these, the directions would be those of the fullest rows and columns.
  const [ofRow, ofColumn] = counts.map((side) =>
    Float64Array.from(side, (own) => (own + values.length / side.length) ** -0.5),
  );
  const columnOf = entryColumns(columnStarts);
  const evened = values.map((error, k) => error * ofRow[rowIndices[k]] * ofColumn[columnOf[k]]);
  const { U } = partialSvd(withValues(errors, evened), count, { maxIterations: POWER_STEPS, seed });
  const size = Math.sqrt((STRENGTH * values.length) / count);
  return DenseMatrix.from(U.rows, count, (i, k) => U.get(i, k) * size * ofRow[i]);
}

/** @param momentOf The new entries of the side's second moment. */
function extended(side: Side, means: DenseMatrix, momentOf: (i: number, j: number) => number): Side {
  const old = side.moment.rows;
  const moment = DenseMatrix.from(means.columns, means.columns, (i, j) =>
    i < old && j < old ? side.moment.get(i, j) : momentOf(i, j),
  );
  return { ...side, means, moment };
}

/** The rows take the `directions`. The columns start at 0, with a prior as wide as their noise. */
export function withFactors([rows, columns]: readonly [Side, Side], directions: DenseMatrix): [Side, Side] {
  const count = directions.columns;
  const added = DenseMatrix.from(
    directions.rows,
    count,
    (i, k) => directions.get(i, k) / Math.sqrt(rows.weights[i]),
  );
  const means = sideBySide(rows.means, added);
  const gram = columnGram(means);
  const noise = columns.weights.length / sum(columns.weights);
  const zeros = new DenseMatrix(columns.means.rows, count);
  return [
    extended(rows, means, (i, j) => (gram.get(i, j) / means.rows) * (i === j ? DOUBT : 1)),
    extended(columns, sideBySide(columns.means, zeros), (i, j) => (i === j ? noise : 0)),
  ];
}
