import { afterEach, describe, expect, test } from "vitest";
import { Random } from "../../../lib/src/core/random.js";
import { DenseMatrix, SparseMatrix, useKernels } from "../../../lib/src/linalg/index.js";
import { heap } from "../../../lib/src/linalg/kernels/heap.js";
import { logisticRowsKernel } from "../../../lib/src/linalg/kernels/logistic.js";
import {
  denseMomentsKernel,
  roundedGramKernel,
  sparseMomentsKernel,
  sparseWeightedGramKernel,
  storeBandKernel,
  weightedSweepKernel,
} from "../../../lib/src/linalg/kernels/weighted-products.js";
import { logisticSum } from "../../../lib/src/linalg/logistic-rows.js";
import { WeightedColumns } from "../../../lib/src/linalg/pinned/weighted-columns.js";
import { expectTwinsAgree } from "../twins.js";

afterEach(() => useKernels("simd"));

describe("the kernels agree with their twins", () => {
  const [LIST, STARTS, ROWS, WEIGHTS, VALUES, OUT, WORKSPACE] = [0, 10, 20, 60, 90, 300, 520];
  /** Seven columns of up to nine rows, a list of them, positive weights, and zeros for a result. */
  function prepare(n: number): void {
    const h = heap().fill(0, 0, WEIGHTS).fill(0, OUT, 600);
    const ints = new Int32Array(h.buffer);
    for (let c = 0; c < 20; c++) ints[2 * LIST + c] = (3 * c + n) % 7;
    for (let j = 0, k = 0; j < 7; j++) {
      for (let i = 0; i < 9; i++) if ((i * j + n) % 3 > 0) ints[2 * ROWS + k++] = i;
      ints[2 * STARTS + j + 1] = k;
    }
    for (let i = WEIGHTS; i < VALUES; i++) h[i] = Math.abs(h[i]);
  }
  const height = (n: number): number => 8 * (1 + (n % 3));
  const shape = (m: number) => [LIST, m, 8, WEIGHTS, OUT, m + 8 + (m % 2), WORKSPACE] as const;

  test.each<[string, (m: number, n: number) => void]>([
    ["logisticRows", (_, n) => logisticRowsKernel(n % 9, WEIGHTS, VALUES, OUT, OUT + 50, OUT + 100)],
    ["storeBand", (m, n) => storeBandKernel(n % 5, m, VALUES, WEIGHTS, OUT, 10, OUT + 100)],
    ["denseMoments", (m, n) => denseMomentsKernel(m, LIST, 270, WEIGHTS, OUT, OUT + 20, height(n), VALUES)],
    ["sparseMoments", (m) => sparseMomentsKernel(m, LIST, 270, WEIGHTS, OUT, OUT + 20, STARTS, ROWS, VALUES)],
    ["sparseWeightedGram", (m) => sparseWeightedGramKernel(...shape(m), STARTS, ROWS, VALUES)],
    [
      "weightedSweep",
      (m) => {
        heap().fill(9, OUT, OUT + 7);
        weightedSweepKernel(
          m,
          LIST,
          LIST,
          260,
          WEIGHTS + 10,
          OUT,
          WEIGHTS + 20,
          270,
          WEIGHTS,
          STARTS,
          ROWS,
          VALUES,
        );
      },
    ],
    ["roundedGram", (m, n) => roundedGramKernel(...shape(m), height(n), VALUES)],
  ])("%s", (_, call) => {
    expectTwinsAgree(
      (m, n) => {
        prepare(n);
        call(m, n);
      },
      WORKSPACE,
      1e-12,
    );
  });
});

describe.each(["simd", "plain"] as const)("by the %s kernels", (mode) => {
  test("a row's loss and its derivatives keep their digits at any margin", () => {
    useKernels(mode);
    for (let margin = -600; margin < 600; margin += Math.max(0.037, Math.abs(margin) / 50)) {
      const [pull, curvature] = [new Float64Array(1), new Float64Array(1)];
      const value = logisticSum(Float64Array.of(-1), Float64Array.of(-margin), pull, curvature);
      expect(value / Math.log1p(Math.exp(-margin))).toBeCloseTo(1, 14);
      expect(pull[0] * (1 + Math.exp(margin))).toBeCloseTo(-1, 14);
      expect(curvature[0] * (2 + 2 * Math.cosh(margin))).toBeCloseTo(1, 14);
    }
    expect(logisticSum(new Float64Array(5001).fill(1), new Float64Array(5001))).toBeCloseTo(
      5001 * Math.LN2,
      9,
    );
  });

  test.each([
    ["exact", 1e-13],
    ["rounded", 1e-4],
    ["sparse", 1e-13],
  ])("the %s weighted products of columns in wild units are their sums", (form, error) => {
    useKernels(mode);
    const random = new Random(2);
    const A = DenseMatrix.from(1101, 20, (_, j) =>
      random.uniform() < 0.5 ? random.normal() * 10 ** (3 * j - 30) : 0,
    );
    const columns = WeightedColumns.of(form === "sparse" ? SparseMatrix.fromDense(A) : A);
    columns.mayRound = form === "rounded";
    const [weights, list] = [
      random.normals(A.rows).map(Math.exp),
      Int32Array.from(random.permutation(20).slice(3)),
    ];
    const product = (a, b) =>
      weights.reduce((sum, w, i) => sum + w * A.get(i, list[a]) * A.get(i, list[b]), 0);
    for (const from of [0, 5]) {
      const gram = columns.gram(list, from, weights);
      for (let a = from; a < list.length; a++)
        for (let b = 0; b <= a; b++)
          expect(Math.abs(gram.get(a - from, b) - product(a, b))).toBeLessThan(
            error * Math.sqrt(product(a, a) * product(b, b)),
          );
    }
  });
});
