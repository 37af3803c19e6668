import { checkLength } from "../../core/validate.js";
import { type MatrixInput, toMatrix, type VectorInput } from "../../linalg/input.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { type Label, toLabels } from "../../tasks/models/labels.js";

/** Some of the training examples. They may all be of one class. */
export interface Shard {
  readonly X: SparseMatrix;
  readonly labels: readonly Label[];
  readonly features?: readonly string[];
}

export function toShard(
  X: MatrixInput,
  y: ArrayLike<Label> | VectorInput,
  features?: readonly string[],
): Shard {
  const matrix = toMatrix("X", X);
  if (features) checkLength("features", features.length, matrix.columns, `X has ${matrix.columns} columns`);
  return {
    X: matrix instanceof SparseMatrix ? matrix : SparseMatrix.fromDense(matrix),
    labels: toLabels(y, matrix.rows),
    features,
  };
}

/** Deals the rows out in turn, so that data sorted by class give every shard both classes. */
export function deal({ X, labels }: Shard, count: number): Shard[] {
  const examples = X.transposed();
  return Array.from({ length: count }, (_, shard) => {
    const rows = Array.from({ length: Math.ceil((X.rows - shard) / count) }, (_, k) => shard + k * count);
    return { X: examples.selectColumns(rows).transposed(), labels: rows.map((i) => labels[i]) };
  });
}
