import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, it } from "vitest";
import { DenseMatrix, Random } from "../../lib/src/index.js";
import { distance, partialSvd, times } from "../../lib/src/linalg/index.js";

const random = new Random(1);
const A = DenseMatrix.from(40, 60, (i) => random.normal() * 0.85 ** i);

it("matches ml-matrix's leading triplets", () => {
  const { U, values, V, converged } = partialSvd(A, 3);
  const expected = new SingularValueDecomposition(new Matrix(A.to2DArray()), { autoTranspose: true })
    .diagonal;
  expect(converged).toBe(true);
  for (const [k, value] of values.entries()) {
    expect(value).toBeCloseTo(expected[k], 8);
    expect(
      distance(
        times(A, V.column(k)),
        U.column(k).map((entry) => entry * value),
      ),
    ).toBeLessThan(1e-4);
  }
});

it("takes fewer iterations from a warm start", () => {
  const cold = partialSvd(A, 3);
  expect(partialSvd(A, 3, { start: cold.V }).iterations).toBeLessThan(cold.iterations / 2);
});

it("handles a zero matrix, and refuses too many triplets", () => {
  expect([...partialSvd(new DenseMatrix(3, 5), 3).values]).toEqual([0, 0, 0]);
  expect(() => partialSvd(A, 41)).toThrow(/only 40/);
});
