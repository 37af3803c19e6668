import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { InputError, NumericalError } from "../../lib/src/core/errors.js";
import {
  conjugateGradient,
  DenseMatrix,
  leastSquares,
  lsqr,
  operatorNorm,
  type Vector,
} from "../../lib/src/linalg/index.js";
import { expectClose, gaussian, lowRank, positiveDefinite, reference, scaled } from "./matrices.js";

describe("conjugateGradient", () => {
  const A = positiveDefinite(30);
  const apply = A.apply.bind(A);
  const b = gaussian(30, 1, 2);
  const expected = Float64Array.from(solve(reference(A), reference(b)).to1DArray());

  it.each([1, 1e200, 1e-200])("solves a system whose right side has size %d", (size) => {
    const { x, converged } = conjugateGradient(apply, scaled(size, b).data);
    expect(converged).toBe(true);
    expectClose(
      x.map((entry) => entry / size),
      expected,
      1e-8,
    );
  });

  it("uses the start without changing it", () => {
    expect(conjugateGradient(apply, b.data, { start: expected }).iterations).toBe(0);
    const start = new Float64Array(30).fill(1);
    expectClose(conjugateGradient(apply, b.data, { start }).x, expected, 1e-8);
    expect(new Set(start)).toEqual(new Set([1]));
    expectClose(conjugateGradient(apply, new Float64Array(30), { start }).x, new Float64Array(30), 0);
  });

  it("takes one step for each distinct eigenvalue that the preconditioner leaves", () => {
    const D = DenseMatrix.from(30, 30, (i, j) => (i === j ? (i + 1) * (1 + (i % 3)) : 0));
    const precondition = (r: Vector, out: Vector) => out.set(r.map((entry, i) => entry / (i + 1)));
    const { x, iterations } = conjugateGradient(D.apply.bind(D), b.data, { precondition });
    expect(iterations).toBe(3);
    expectClose(
      x,
      b.data.map((entry, i) => entry / D.get(i, i)),
    );
  });

  it("reports failure", () => {
    expect(conjugateGradient(apply, b.data, { maxIterations: 2 })).toMatchObject({
      iterations: 2,
      converged: false,
    });
    expect(conjugateGradient((_, out) => out.fill(0), b.data).converged).toBe(false);
    expect(() => conjugateGradient((_, out) => out.fill(Number.NaN), b.data)).toThrow(NumericalError);
    expect(() => conjugateGradient(apply, b.data, { tolerance: -1 })).toThrow(InputError);
  });
});

describe("lsqr", () => {
  it.each([
    [30, 10, 10],
    [10, 30, 10],
    [20, 15, 4],
    [1, 1, 1],
  ])("fits %i × %i with rank %i", (m, n, rank) => {
    const A = lowRank(m, n, rank);
    const b = gaussian(m, 1, 7);
    for (const size of [1, 1e200, 1e-200]) {
      const { x, converged } = lsqr(scaled(size, A), scaled(size, b).data);
      expect(converged).toBe(true);
      expectClose(x, leastSquares(A, b.data), 1e-7);
    }
    const At = reference(A).transpose();
    const ridge = solve(At.mmul(reference(A)).add(Matrix.eye(n).mul(4)), At.mmul(reference(b)));
    expectClose(lsqr(A, b.data, { damping: 2 }).x, ridge.to1DArray(), 1e-7);
  });

  it("returns zero for zero input, and reports failure", () => {
    const b = gaussian(9, 1, 2).data;
    const zero = { x: new Float64Array(5), iterations: 0, converged: true };
    expect(lsqr(gaussian(9, 5), new Float64Array(9))).toEqual(zero);
    expect(lsqr(new DenseMatrix(9, 5), b)).toEqual(zero);
    expect(lsqr(gaussian(9, 5), b, { maxIterations: 1 }).converged).toBe(false);
    expect(() => lsqr(gaussian(8, 5), b)).toThrow(InputError);
    expect(() => lsqr(scaled(Number.NaN, gaussian(9, 5)), b)).toThrow(NumericalError);
  });
});

describe("operatorNorm", () => {
  it.each([
    [1, 1],
    [1, 9],
    [9, 1],
    [3, 3],
    [40, 90],
  ])("is the largest singular value of %i × %i", (m, n) => {
    const A = gaussian(m, n);
    const { norm2 } = new SingularValueDecomposition(reference(A), { autoTranspose: true });
    for (const size of [1, 1e200, 1e-200])
      expect(operatorNorm(scaled(size, A)) / size / norm2).toBeCloseTo(1, 9);
  });

  it("handles flat and crowded spectra", () => {
    expect(operatorNorm(new DenseMatrix(3, 4))).toBe(0);
    expect(operatorNorm(DenseMatrix.identity(20))).toBeCloseTo(1, 13);
    const differences = DenseMatrix.from(199, 200, (i, j) => Number(j === i + 1) - Number(j === i));
    expect(operatorNorm(differences)).toBeCloseTo(2 * Math.cos(Math.PI / 400), 8);
  });
});
