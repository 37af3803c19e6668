import { afterEach, expect, test } from "vitest";
import { Random } from "../../../lib/src/core/random.js";
import { DenseMatrix, useKernels } from "../../../lib/src/linalg/index.js";
import { addStripProductsKernel, cutStripsKernel } from "../../../lib/src/linalg/kernels/strips.js";
import { gramOfRows } from "../../../lib/src/linalg/pinned/gram-rows.js";
import { expectTwinsAgree } from "../twins.js";

afterEach(() => useKernels("simd"));

test("the kernels of strips agree with their twins", () => {
  expectTwinsAgree((m, n) => cutStripsKernel(n, m % 5, 0, 17, 400, 420, 88), 800);
  expectTwinsAgree((m, n) => addStripProductsKernel(m % 5, n, 0, 88, 400), 700);
});

test.each([
  [1, 1],
  [7, 3],
  [450, 9],
  [230, 53],
])("the Gram matrix of some of %i shifted rows of %i is the sum of their products", (height, width) => {
  const random = new Random(height);
  const A = new DenseMatrix(height, width, random.normals(height * width));
  const [beside, shifts] = [[random.normals(height), random.normals(height)], random.normals(width + 2)];
  const entry = (i, j) => (j < width ? A.get(i, j) : beside[j - width][i]) - shifts[j];
  for (const rows of [undefined, random.permutation(height).slice(height >> 3)]) {
    const counted = [...(rows ?? Array(height).keys())];
    const expected = DenseMatrix.from(width + 2, width + 2, (j, k) =>
      counted.reduce((sum, i) => sum + entry(i, j) * entry(i, k), 0),
    );
    const { data } = gramOfRows(A, { rows, beside, shifts });
    expect(Math.max(...data.map((value, k) => Math.abs(value - expected.data[k])))).toBeLessThan(1e-10);
  }
});
