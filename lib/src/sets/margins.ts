import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { type Matrix, toSizedVector, type VectorInput } from "../linalg/input.js";
import { times } from "../linalg/operator.js";
import { SparseMatrix, withRoom } from "../linalg/sparse.js";
import type { Vector } from "../linalg/vector.js";

/** Labels of ±1, one for each of `rows` examples. */
export function toSigns(name: string, labels: VectorInput, rows: number): Vector {
  const signs = toSizedVector(name, labels, rows, `X has ${rows} rows`);
  const odd = signs.findIndex((sign) => Math.abs(sign) !== 1);
  if (odd >= 0)
    throw new InputError(name, `entry ${odd} is ${describe(signs[odd])}, but labels must be 1 or -1`);
  return signs;
}

/** The matrix that maps weights to margins: row i is yᵢ·xᵢ, followed by yᵢ if there is a bias. */
export function marginMatrix(X: Matrix, signs: Vector, bias: boolean): SparseMatrix {
  const features = X instanceof SparseMatrix ? X : SparseMatrix.fromDense(X);
  const stored = features.columnStarts[X.columns];
  const total = stored + (bias ? X.rows : 0);
  const columns = X.columns + (bias ? 1 : 0);
  const A = withRoom(X.rows, columns, new Int32Array(columns + 1), total);
  A.columnStarts.set(features.columnStarts);
  A.columnStarts[columns] = total;
  for (let k = 0; k < total; k++) {
    A.rowIndices[k] = k < stored ? features.rowIndices[k] : k - stored;
    A.values[k] = signs[A.rowIndices[k]] * (k < stored ? features.values[k] : 1);
  }
  return A;
}

export function meanHinge(A: SparseMatrix, w: Vector): number {
  const margins = times(A, w);
  let total = 0;
  for (let i = 0; i < margins.length; i++) total += Math.max(0, 1 - margins[i]);
  return total / A.rows;
}
