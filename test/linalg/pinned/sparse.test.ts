import { Matrix } from "ml-matrix";
import { afterAll, expect, it } from "vitest";
import { DenseMatrix, Random, SparseMatrix } from "../../../lib/src/index.js";
import { distance, times, transposedTimes, useKernels } from "../../../lib/src/linalg/index.js";
import { PinnedSparse } from "../../../lib/src/linalg/pinned/sparse.js";

afterAll(() => useKernels("simd"));

it.each(["simd", "plain"])("multiplies as ml-matrix does on the %s kernels", (mode) => {
  useKernels(mode);
  const random = new Random(1);
  const dense = DenseMatrix.from(13, 9, (_, j) => (random.uniform() < j / 9 ? random.normal() : 0));
  const reference = new Matrix(dense.to2DArray());
  const product = (matrix, v) => Float64Array.from(matrix.mmul(Matrix.columnVector([...v])).to1DArray());
  const A = new PinnedSparse(SparseMatrix.fromDense(dense));
  const [x, y, chosen] = [random.normals(9), random.normals(13), Int32Array.of(7, 0, 4)];
  expect(distance(times(A, x), product(reference, x))).toBeLessThan(1e-13);
  expect(distance(transposedTimes(A, y), product(reference.transpose(), y))).toBeLessThan(1e-13);

  const part = reference.subMatrixColumn([...chosen]);
  const [sum, dots] = [new Float64Array(13), new Float64Array(3)];
  A.addColumns(chosen, x, 3, sum);
  A.dotColumns(chosen, 3, y, dots);
  expect(distance(sum, product(part, x.subarray(0, 3)))).toBeLessThan(1e-13);
  expect(distance(dots, product(part.transpose(), y))).toBeLessThan(1e-13);
});
