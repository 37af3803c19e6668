import { DenseMatrix } from "./dense.js";
import { type Svd, svd } from "./factor/svd.js";
import { multiply } from "./products.js";
import type { SparseMatrix } from "./sparse.js";
import { norm, type Vector } from "./vector.js";

/** The matrix left·rightᵀ. */
export interface Factors {
  readonly left: DenseMatrix;
  readonly right: DenseMatrix;
}

/** The first `count` columns of A, each times its entry of `scales`. */
export function leadingColumns(A: DenseMatrix, count: number, scales?: Vector): DenseMatrix {
  const result = new DenseMatrix(A.rows, count);
  for (let i = 0; i < A.rows; i++) {
    for (let j = 0; j < count; j++)
      result.data[i * count + j] = A.data[i * A.columns + j] * (scales ? scales[j] : 1);
  }
  return result;
}

export function sideBySide(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  return DenseMatrix.from(A.rows, A.columns + B.columns, (i, j) =>
    j < A.columns ? A.get(i, j) : B.get(i, j - A.columns),
  );
}

export function truncate({ U, values, V }: Svd, rank: number): Svd {
  return { U: leadingColumns(U, rank), values: values.slice(0, rank), V: leadingColumns(V, rank) };
}

/** Without the triplets whose value is not above `threshold`. The values must descend. */
export function truncateAt(decomposition: Svd, threshold: number): Svd {
  return truncate(decomposition, decomposition.values.filter((value) => value > threshold).length);
}

export function zeroSvd(rows: number, columns: number): Svd {
  return { U: new DenseMatrix(rows, 0), values: new Float64Array(0), V: new DenseMatrix(columns, 0) };
}

/** U·diag(values)·Vᵀ, written into `out`. */
export function expand(
  { U, values, V }: Svd,
  out: DenseMatrix = new DenseMatrix(U.rows, V.rows),
): DenseMatrix {
  let rank = values.length;
  while (rank > 0 && values[rank - 1] === 0) rank--;
  if (rank === 0) out.data.fill(0);
  else multiply(leadingColumns(U, rank, values), leadingColumns(V, rank), { transposeRight: true, out });
  return out;
}

/** Factors that share the singular values evenly. */
export function balancedFactors({ U, values, V }: Svd): Factors {
  const roots = values.map(Math.sqrt);
  return { left: leadingColumns(U, roots.length, roots), right: leadingColumns(V, roots.length, roots) };
}

/** The stored entries of `observed`, less the model's. */
export function errorsOnEntries({ U, values, V }: Svd, observed: SparseMatrix): Vector {
  const rank = values.length;
  const [left, right] = [leadingColumns(U, rank, values).data, V.data];
  const errors = observed.values.slice();
  for (let j = 0; j < observed.columns; j++) {
    for (let k = observed.columnStarts[j]; k < observed.columnStarts[j + 1]; k++) {
      for (let l = 0, row = observed.rowIndices[k] * rank; l < rank; l++)
        errors[k] -= left[row + l] * right[j * rank + l];
    }
  }
  return errors;
}

export function errorOnEntries(model: Svd, observed: SparseMatrix): number {
  return norm(errorsOnEntries(model, observed));
}

/** The SVD of a matrix that was built with an exact rank, without the rounding. */
export function svdAtRank(X: DenseMatrix): Svd {
  const decomposition = svd(X);
  return truncateAt(decomposition, 1e-12 * decomposition.values[0]);
}
