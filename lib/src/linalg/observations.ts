import { InputError } from "../core/errors.js";
import { DenseMatrix } from "./dense.js";
import { type MatrixInput, toMatrix, toMatrixWithGaps } from "./input.js";
import { SparseMatrix, type Triplets, without } from "./sparse.js";

/** A dense matrix with NaN or null for what is missing; or the observed entries, as triplets or a sparse matrix. */
export type ObservationsInput = MatrixInput | readonly ArrayLike<number | null | undefined>[] | Triplets;

function isTriplets(input: unknown): input is Triplets {
  return typeof input === "object" && input !== null && "columnIndices" in input;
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

/** The observed entries as a sparse matrix, in which an observed zero is stored. */
export function toObservations(name: string, input: ObservationsInput): SparseMatrix {
  const matrix = isTriplets(input) ? fromTriplets(name, input) : toMatrixWithGaps(name, input);
  const observed = matrix instanceof DenseMatrix ? without(Number.NaN, matrix) : matrix;
  if (observed.values.length === 0) throw new InputError(name, "has no observed entry");
  return toMatrix(name, observed) as SparseMatrix;
}
