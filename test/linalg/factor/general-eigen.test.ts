import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { Random } from "../../../lib/src/core/random.js";
import { DenseMatrix } from "../../../lib/src/linalg/dense.js";
import { eigenvalues } from "../../../lib/src/linalg/factor/general-eigen.js";

test.each([1, 2, 3, 7, 25])("agrees with ml-matrix at size %i, at any scale", (n) => {
  for (const unit of [1, 1e-200, 1e200]) {
    const data = new Random(n).normals(n * n);
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
      new DenseMatrix(n, n, data).to2DArray(),
    );
    const found = eigenvalues(
      new DenseMatrix(
        n,
        n,
        data.map((entry) => unit * entry),
      ),
    );
    expect(found).toHaveLength(n);
    for (const [k, real] of realEigenvalues.entries()) {
      const gaps = found.map((z) =>
        Math.hypot(z.real / unit - real, z.imaginary / unit - imaginaryEigenvalues[k]),
      );
      expect(Math.min(...gaps)).toBeLessThan(1e-10);
    }
  }
});

test("a cyclic shift, on which the usual shifts stall, has the roots of unity", () => {
  const found = eigenvalues(DenseMatrix.from(8, 8, (i, j) => (i === (j + 1) % 8 ? 1 : 0)));
  const eighths = found.map((z) => (Math.round((4 * Math.atan2(z.imaginary, z.real)) / Math.PI) + 8) % 8);
  expect(eighths.sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  for (const z of found) expect(Math.hypot(z.real, z.imaginary)).toBeCloseTo(1, 12);
});

test("zero, empty and bad matrices", () => {
  expect(eigenvalues(new DenseMatrix(3, 3)).map((z) => z.real)).toEqual([0, 0, 0]);
  expect(eigenvalues(new DenseMatrix(0, 0))).toEqual([]);
  expect(() => eigenvalues(new DenseMatrix(2, 3))).toThrow(/square/);
  expect(() => eigenvalues(DenseMatrix.from(2, 2, () => Number.NaN))).toThrow(/finite/);
});
