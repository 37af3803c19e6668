import fc from "fast-check";
import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  Matrix,
  SingularValueDecomposition,
} from "ml-matrix";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError, NumericalError } from "../../../lib/src/core/errors.js";
import {
  Cholesky,
  cholesky,
  DenseMatrix,
  leastSquares,
  maxAbs,
  numericalRank,
  pivotedQr,
  qr,
  singularValues,
  svd,
  symmetricEigen,
  useKernels,
} from "../../../lib/src/linalg/index.js";
import {
  dense,
  expectClose,
  expectOrthonormal,
  gaussian,
  lowRank,
  positiveDefinite,
  reference,
  scaled,
} from "../matrices.js";

const shapes = [
  [1, 1],
  [1, 7],
  [7, 1],
  [2, 2],
  [20, 21],
  [21, 20],
  [37, 37],
  [70, 19],
  [19, 70],
];
const hard: Record<string, DenseMatrix> = {
  ...Object.fromEntries(shapes.map(([m, n]) => [`a Gaussian ${m} × ${n}`, gaussian(m, n)])),
  zeros: new DenseMatrix(5, 3),
  ones: DenseMatrix.from(60, 60, () => 1),
  "the identity": DenseMatrix.identity(9),
  "a shift": DenseMatrix.from(8, 8, (i, j) => (j === i + 1 ? 1 : 0)),
  "rank 3": lowRank(40, 18, 3),
  "Hilbert's": DenseMatrix.from(25, 25, (i, j) => 1 / (i + j + 1)),
  "Wilkinson's": DenseMatrix.from(21, 21, (i, j) =>
    i === j ? Math.abs(i - 10) : Number(Math.abs(i - j) === 1),
  ),
  "falling rows": DenseMatrix.from(18, 18, (i, j) => Math.sin(1 + i * j) * 10 ** (-19 * i)),
  "rising columns": DenseMatrix.from(18, 18, (i, j) => Math.sin(1 + i * j) * 10 ** (19 * (j - 17))),
  ...Object.fromEntries([1e150, 1e-150, 1e300, 1e-300].map((f) => [`scale ${f}`, scaled(f, gaussian(9, 6))])),
};
// Small whole numbers give exact zeros, ties and rank loss, which Gaussian entries never do.
const degenerate = fc
  .tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 7 }))
  .chain(([m, n]) =>
    fc
      .array(fc.constantFrom(0, 0, 0, 1, -1, 2), { minLength: m * n, maxLength: m * n })
      .map((entries) => new DenseMatrix(m, n, Float64Array.from(entries))),
  );

function expectProduct(left: DenseMatrix, values: Float64Array, right: DenseMatrix, A: DenseMatrix): void {
  expectOrthonormal(left);
  expectOrthonormal(right);
  expect([...values]).toEqual([...values].sort((a, b) => b - a));
  const product = reference(left)
    .mulRowVector([...values])
    .mmul(reference(right).transpose());
  expectClose(product.to1DArray(), A.data, 1e-12 * maxAbs(A.data));
}

function checkSvd(A: DenseMatrix): void {
  const { U, values, V } = svd(A);
  expect(values.length).toBe(Math.min(A.rows, A.columns));
  expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
  expectProduct(U, values, V, A);
  expect(singularValues(A)).toEqual(values);
}

function checkEigen(A: DenseMatrix): void {
  const S = DenseMatrix.from(
    Math.min(A.rows, A.columns),
    Math.min(A.rows, A.columns),
    (i, j) => A.get(i, j) + A.get(j, i),
  );
  const { values, vectors } = symmetricEigen(S);
  expectProduct(vectors, values, vectors, S);
}

function checkQr(A: DenseMatrix): void {
  const pivoted = pivotedQr(A);
  const tolerance = 1e-12 * maxAbs(A.data);
  for (const [{ Q, R }, target] of [
    [qr(A), A],
    [pivoted, A.selectColumns(pivoted.permutation)],
  ] as const) {
    expect(Q.columns).toBe(Math.min(A.rows, A.columns));
    expectOrthonormal(Q);
    for (let i = 0; i < R.rows; i++) expect(maxAbs(R.row(i).subarray(0, i))).toBe(0);
    expectClose(reference(Q).mmul(reference(R)).to1DArray(), target.data, tolerance);
  }
  const { R } = pivoted;
  for (let i = 1; i < R.rows; i++)
    expect(Math.abs(R.get(i, i))).toBeLessThanOrEqual(Math.abs(R.get(i - 1, i - 1)) + tolerance);
}

describe.each(["simd", "plain"] as const)("with %s kernels", (mode) => {
  beforeAll(() => useKernels(mode));

  describe.each([
    ["svd", checkSvd],
    ["symmetricEigen", checkEigen],
    ["qr and pivotedQr", checkQr],
  ])("%s", (_, check) => {
    it.each(Object.keys(hard))("factors %s and leaves it unchanged", (name) => {
      const A = hard[name].clone();
      check(A);
      expect(A.data).toEqual(hard[name].data);
    });
    it("factors degenerate matrices", () =>
      fc.assert(fc.property(degenerate, check), { seed: 1, numRuns: 300 }));
  });

  it("finds ml-matrix's singular values and eigenvalues", () => {
    const A = gaussian(50, 23);
    expectClose(singularValues(A), new SingularValueDecomposition(reference(A)).diagonal);
    const S = positiveDefinite(30);
    expectClose(
      symmetricEigen(S).values,
      new EigenvalueDecomposition(reference(S)).realEigenvalues.sort((a, b) => b - a),
    );
  });

  it.each([
    [12, 12, 12],
    [30, 8, 8],
    [8, 30, 8],
    [20, 14, 5],
    [14, 20, 5],
    [6, 6, 1],
  ])("finds the rank and the shortest fit of %i × %i with rank %i", (m, n, rank) => {
    const A = lowRank(m, n, rank);
    const b = gaussian(m, 1, 9);
    expect(pivotedQr(A).rank).toBe(rank);
    expect(numericalRank(singularValues(A), m, n)).toBe(rank);
    const {
      leftSingularVectors: U,
      diagonal,
      rightSingularVectors: V,
    } = new SingularValueDecomposition(reference(A), { autoTranspose: true });
    const inverse = Matrix.diag(diagonal.map((value, i) => (i < rank ? 1 / value : 0)));
    const expected = V.mmul(inverse).mmul(U.transpose()).mmul(reference(b)).to1DArray();
    for (const f of [1, 1e200, 1e-200])
      expectClose(leastSquares(scaled(f, A), scaled(f, b).data), expected, 1e-9);
  });

  it.each([1, 2, 5, 33])("solves as ml-matrix's Cholesky does at size %i, from the lower triangle", (n) => {
    const factor = new Cholesky(n);
    for (const seed of [1, 2]) {
      const A = positiveDefinite(n, seed);
      const b = gaussian(n, 1, 3);
      const expected = dense(new CholeskyDecomposition(reference(A)).solve(reference(b)));
      expect(factor.factor(scaled(-1, A))).toBe(false);
      expect(factor.factor(DenseMatrix.from(n, n, (i, j) => (j > i ? Number.NaN : A.get(i, j))))).toBe(true);
      svd(A);
      factor.solve(b.data, b.data);
      expectClose(b.data, expected.data);
    }
  });
});

it("handles zero and empty matrices", () => {
  expectClose(leastSquares(new DenseMatrix(3, 2), Float64Array.of(1, 2, 3)), [0, 0], 0);
  expect(leastSquares(new DenseMatrix(2, 0), Float64Array.of(1, 2)).length).toBe(0);
  expect(svd(new DenseMatrix(3, 0)).values.length).toBe(0);
  expect(pivotedQr(new DenseMatrix(3, 2)).rank).toBe(0);
  expect(numericalRank(new Float64Array(2), 3, 2)).toBe(0);
});

it.each([Number.NaN, Infinity])("refuses an entry of %d", (value) => {
  const A = new DenseMatrix(2, 2, Float64Array.of(1, 0, 0, value));
  for (const factor of [svd, singularValues, qr, pivotedQr, symmetricEigen, cholesky])
    expect(() => factor(A)).toThrow(NumericalError);
  expect(() => leastSquares(gaussian(2, 2), Float64Array.of(1, value))).toThrow(/^b: /);
});

it("refuses the wrong kind of matrix", () => {
  const b = new Float64Array(2);
  expect(() => svd([[1]] as never)).toThrow(InputError);
  expect(() => symmetricEigen(gaussian(2, 3))).toThrow(/square/);
  expect(() => symmetricEigen(gaussian(3, 3))).toThrow(/symmetric/);
  expect(() => cholesky(gaussian(2, 3))).toThrow(/square/);
  expect(() => cholesky(DenseMatrix.from(3, 3, () => 2))).toThrow(/positive definite/);
  expect(() => new Cholesky(2).factor(gaussian(3, 3))).toThrow(InputError);
  expect(() => new Cholesky(2).solve(b, b)).toThrow(NumericalError);
  expect(() => cholesky(positiveDefinite(3)).solve(b, b)).toThrow(InputError);
  expect(() => leastSquares(gaussian(3, 2), b)).toThrow(InputError);
});
