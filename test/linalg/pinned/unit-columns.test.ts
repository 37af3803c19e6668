import { afterEach, expect, test } from "vitest";
import { DenseMatrix, Random, recover } from "../../../lib/src/index.js";
import { useKernels } from "../../../lib/src/linalg/kernels/heap.js";
import { CoarseColumns } from "../../../lib/src/linalg/pinned/coarse-columns.js";
import { ColumnCache } from "../../../lib/src/linalg/pinned/column-cache.js";
import { columnNorms } from "../../../lib/src/linalg/pinned/unit-columns.js";

afterEach(() => useKernels("simd"));

test.each([
  [1, 1],
  [7, 5],
  [8, 8],
  [33, 18],
  [900, 7],
])("16-bit estimates of %i × %i keep to their bound, and are the same without SIMD", (rows, columns) => {
  const random = new Random(rows);
  // A spike and a constant column: the largest entry and the most one-sided rounding.
  const A = DenseMatrix.from(
    rows,
    columns,
    (i, j) => [Number(i === 0), -3][j] ?? random.normal() * 1e3 ** (j - 8),
  );
  const inverseNorms = columnNorms(A).map((length) => 1 / length);
  for (const y of [random.normals(rows, 1e-30), A.column(0), A.column(1 % columns), new Float64Array(rows)]) {
    const [simd, plain] = (["simd", "plain"] as const).map((mode) => {
      useKernels(mode);
      const out = new Float64Array(columns);
      return { out, bound: new CoarseColumns(A, inverseNorms).correlate(y, out) };
    });
    expect(plain).toEqual(simd);
    expect(simd.bound).toBeLessThan(1e-3 * (Math.hypot(...y) || 1));
    for (let j = 0; j < columns; j++) {
      const column = A.column(j);
      const exact = column.reduce((sum, a, i) => sum + a * y[i], 0) / Math.hypot(...column);
      expect(Math.abs(simd.out[j] - exact)).toBeLessThanOrEqual(simd.bound);
    }
  }
});

test("the column cache returns the columns asked for, also after it overflows", () => {
  const random = new Random(1);
  const A = new DenseMatrix(19, 30, random.normals(19 * 30));
  const cache = new ColumnCache(A, 10);
  for (let round = 0; round < 20; round++) {
    const indices = [...random.sample(30, round % 7)];
    expect(cache.read(indices)).toEqual(indices.map((j) => A.column(j)));
  }
});

test("a large matrix is refused for one entry that is not finite, but not for squares that overflow", () => {
  const data = new Random(1).normals(64 * 600, 1e200);
  const A = new DenseMatrix(64, 600, data);
  expect(recover(A, A.column(5), { p: 1 }).support).toEqual([5]);
  for (const bad of [Number.NaN, -Infinity]) {
    A.set(40, 17, bad);
    expect(() => recover(A, A.column(5))).toThrow("row 40, column 17");
  }
});
