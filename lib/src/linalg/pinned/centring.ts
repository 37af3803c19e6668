/** Centring that is done in each product, so that a sparse matrix stays sparse. It is safe only for columns without a large offset. */
import type { LinearOperator } from "../operator.js";
import type { SparseMatrix } from "../sparse.js";
import { sum, type Vector } from "../vector.js";

export function centre(values: Vector): Vector {
  const mean = sum(values) / values.length;
  for (let i = 0; i < values.length; i++) values[i] -= mean;
  return values;
}

export function centred(A: LinearOperator): LinearOperator {
  const input = new Float64Array(A.rows);
  return {
    rows: A.rows,
    columns: A.columns,
    apply(x, out) {
      A.apply(x, out);
      centre(out);
    },
    applyTransposed(y, out) {
      input.set(y);
      A.applyTransposed(centre(input), out);
    },
  };
}

/** Each column's mean, or 0 if it is not to be centred, and its squared norm about that. */
export function sparseMoments(
  { rows, columns, columnStarts, values }: SparseMatrix,
  centring: boolean,
): { means: Vector; squares: Vector } {
  const [means, squares] = [new Float64Array(columns), new Float64Array(columns)];
  for (let j = 0; j < columns; j++) {
    const first = columnStarts[j];
    const end = columnStarts[j + 1];
    let total = 0;
    if (centring) for (let k = first; k < end; k++) total += values[k];
    const mean = total / rows;
    let spread = (rows - (end - first)) * mean * mean;
    for (let k = first; k < end; k++) spread += (values[k] - mean) * (values[k] - mean);
    means[j] = mean;
    squares[j] = spread;
  }
  return { means, squares };
}
