import fc from "fast-check";
import { expect, it } from "vitest";
import {
  DenseMatrix,
  dot,
  norm,
  pin,
  SparseMatrix,
  times,
  toDense,
  transposedTimes,
} from "../../lib/src/linalg/index.js";
import { expectClose, gaussian, reference } from "./matrices.js";

const side = fc.integer({ min: 1, max: 40 });
const matrices = fc.tuple(side, side, fc.nat()).map(
  ([m, n, seed]) =>
    new DenseMatrix(
      m,
      n,
      gaussian(m, n, seed).data.map((entry) => (Math.abs(entry) > 1 ? entry : 0)),
    ),
);

it("multiplies as ml-matrix does in every form, with a true adjoint", () => {
  const check = (A: DenseMatrix): void => {
    const [x, y] = [gaussian(A.columns, 1, 2), gaussian(A.rows, 1, 3)];
    for (const form of [A, pin(A), SparseMatrix.fromDense(A)]) {
      const out = new Float64Array(A.rows).fill(Number.NaN);
      form.apply(x.data, out);
      expectClose(out, reference(A).mmul(reference(x)).to1DArray());
      expect(dot(x.data, transposedTimes(form, y.data))).toBeCloseTo(dot(times(form, x.data), y.data), 10);
    }
  };
  fc.assert(fc.property(matrices, check), { seed: 1 });
});

it("transposes and selects as ml-matrix does", () => {
  const check = (A: DenseMatrix): void => {
    const [rows, columns] = [
      [A.rows - 1, 0, 0],
      [A.columns - 1, 0],
    ];
    for (const form of [A, SparseMatrix.fromDense(A)]) {
      expectClose(toDense(form.transposed()).data, reference(A).transpose().to1DArray(), 0);
      expect(form.selectRows(rows).selectColumns(columns).to2DArray()).toEqual(
        reference(A).selection(rows, columns).to2DArray(),
      );
      expectClose(form.column(columns[0]), reference(A).getColumn(columns[0]), 0);
    }
  };
  fc.assert(fc.property(matrices, check), { seed: 1 });
});

it("sums repeated triplets, and refuses bad ones", () => {
  const triplets = {
    rows: 2,
    columns: 3,
    rowIndices: [1, 0, 1],
    columnIndices: [2, 0, 2],
    values: [1, 2, 4],
  };
  expect(SparseMatrix.fromTriplets(triplets).to2DArray()).toEqual([
    [2, 0, 0],
    [0, 0, 5],
  ]);
  expect(() => SparseMatrix.fromTriplets({ ...triplets, columns: 2 })).toThrow(/^columnIndices/);
  expect(() => SparseMatrix.fromTriplets({ ...triplets, rowIndices: [0] })).toThrow(/^rowIndices/);
});

it.each([1, 1e200, 1e-200])("measures a vector of size %d", (size) => {
  expect(norm(Float64Array.of(3 * size, 0, -4 * size)) / size).toBeCloseTo(5, 14);
});
