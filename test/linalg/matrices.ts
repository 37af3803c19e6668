import { Matrix } from "ml-matrix";
import { expect } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { DenseMatrix } from "../../lib/src/linalg/dense.js";

export function gaussian(rows: number, columns: number, seed = 1): DenseMatrix {
  return new DenseMatrix(rows, columns, new Random(seed).normals(rows * columns));
}

export function reference(A: DenseMatrix): Matrix {
  return Matrix.from1DArray(A.rows, A.columns, A.data);
}

export function dense(A: Matrix): DenseMatrix {
  return new DenseMatrix(A.rows, A.columns, Float64Array.from(A.to1DArray()));
}

export function lowRank(rows: number, columns: number, rank: number, seed = 1): DenseMatrix {
  return dense(reference(gaussian(rows, rank, seed)).mmul(reference(gaussian(rank, columns, seed + 1))));
}

export function positiveDefinite(size: number, seed = 1): DenseMatrix {
  const B = reference(gaussian(size, size, seed));
  return dense(B.mmul(B.transpose()).add(Matrix.eye(size)));
}

export function scaled(factor: number, A: DenseMatrix): DenseMatrix {
  return DenseMatrix.from(A.rows, A.columns, (i, j) => factor * A.get(i, j));
}

/** Fails on NaN too. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-11): void {
  expect(actual.length).toBe(expected.length);
  let error = 0;
  for (let i = 0; i < actual.length; i++) error = Math.max(error, Math.abs(actual[i] - expected[i]));
  expect(error).toBeLessThanOrEqual(tolerance);
}

export function expectOrthonormal(Q: DenseMatrix): void {
  expectClose(
    reference(Q).transpose().mmul(reference(Q)).to1DArray(),
    DenseMatrix.identity(Q.columns).data,
    1e-13,
  );
}
