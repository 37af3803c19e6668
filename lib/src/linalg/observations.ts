import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { DenseMatrix } from "./dense.js";
import { type MatrixInput, toMatrixWithGaps } from "./input.js";
import { SparseMatrix, type Triplets } from "./sparse.js";

/** A dense matrix with NaN or null for what is missing; or the observed entries, as triplets or a sparse matrix. */
export type ObservationsInput = MatrixInput | readonly ArrayLike<number | null | undefined>[] | Triplets;

function isTriplets(input: unknown): input is Triplets {
  return typeof input === "object" && input !== null && "columnIndices" in input;
}

function positionOf({ rowIndices, columnStarts }: SparseMatrix, k: number): string {
  return `row ${rowIndices[k]}, column ${columnStarts.findIndex((start) => start > k) - 1}`;
}

/** Repeats that agree count once. */
function fromTriplets(name: string, triplets: Triplets): SparseMatrix {
  const { rows, columns, rowIndices, columnIndices, values } = triplets;
  const matrix = SparseMatrix.fromTriplets(triplets);
  if (matrix.values.length === values.length) return matrix;
  const seen = new Uint8Array(matrix.values.length);
  for (let k = 0; k < values.length; k++) {
    const at = matrix.indexOf(rowIndices[k], columnIndices[k]);
    if (seen[at] && matrix.values[at] !== values[k]) {
      const place = `row ${rowIndices[k]}, column ${columnIndices[k]} of the ${rows} × ${columns} matrix`;
      throw new InputError(
        name,
        `${place} is repeated with values that disagree: ${matrix.values[at]} and ${values[k]}`,
      );
    }
    seen[at] = 1;
    matrix.values[at] = values[k];
  }
  return matrix;
}

function fromGaps({ rows, columns, data }: DenseMatrix): SparseMatrix {
  let count = 0;
  for (let k = 0; k < data.length; k++) count += Number(!Number.isNaN(data[k]));
  const byRow = new SparseMatrix(
    columns,
    rows,
    new Int32Array(rows + 1),
    new Int32Array(count),
    new Float64Array(count),
  );
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (Number.isNaN(data[i * columns + j])) continue;
      byRow.rowIndices[at] = j;
      byRow.values[at++] = data[i * columns + j];
    }
    byRow.columnStarts[i + 1] = at;
  }
  return byRow.transposed();
}

/** The observed entries as a sparse matrix, in which an observed zero is stored. */
export function toObservations(name: string, input: ObservationsInput): SparseMatrix {
  const matrix = isTriplets(input) ? fromTriplets(name, input) : toMatrixWithGaps(name, input);
  const observed = matrix instanceof DenseMatrix ? fromGaps(matrix) : matrix;
  if (observed.values.length === 0) throw new InputError(name, "has no observed entry");
  const k = observed.values.findIndex((value) => !Number.isFinite(value));
  if (k < 0) return observed;
  throw new InputError(
    name,
    `the entry at ${positionOf(observed, k)} is ${describe(observed.values[k])}; it must be finite`,
  );
}
