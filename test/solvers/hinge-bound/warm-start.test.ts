import { afterAll, describe, expect, it } from "vitest";
import { Budget } from "../../../lib/src/core/driver.js";
import { classify, DenseMatrix, Random, SparseMatrix } from "../../../lib/src/index.js";
import { distance, norm, times, useKernels } from "../../../lib/src/linalg/index.js";
import { PinnedSparse } from "../../../lib/src/linalg/pinned/sparse.js";
import { maxAbs } from "../../../lib/src/linalg/vector.js";
import { marginMatrix } from "../../../lib/src/sets/margins.js";
import { scaleColumns } from "../../../lib/src/solvers/hinge-bound/scale-columns.js";
import { ScreenedSimplex } from "../../../lib/src/solvers/hinge-bound/screened-simplex.js";
import { estimateHinge } from "../../../lib/src/solvers/hinge-bound/warm-start.js";

afterAll(() => useKernels("simd"));

// An odd number of rows, with full and sparse columns.
const [rows, columns, epsilon] = [601, 60, 0.3];
const random = new Random(1);
const X = DenseMatrix.from(rows, columns, (_, j) => (j % 2 || random.uniform() < 0.3 ? random.normal() : 0));
const y = times(X, random.normals(columns)).map((score) => Math.sign(score + random.normal()));
const A = marginMatrix(X, y, true);
const costs = new Float64Array(columns + 1).fill(1);
const estimate = () => estimateHinge(new PinnedSparse(A), costs, epsilon * rows, 200, new Budget());

describe.each(["simd", "plain"])("on the %s kernels", (mode) => {
  it("lands near the exact solution", () => {
    useKernels(mode);
    const { weights, bias } = classify(X, y, { p: 1, epsilon, penalizeBias: true });
    const exact = Float64Array.of(...weights, bias);
    expect(distance(estimate().w, exact)).toBeLessThan(0.05 * norm(exact));
  });
});

it("takes the same steps on both kinds of kernel", () => {
  const [simd, plain] = ["simd", "plain"].map((mode) => {
    useKernels(mode);
    return estimate();
  });
  expect(distance(simd.w, plain.w)).toBeLessThan(1e-9);
  expect(simd.lambda).toBeCloseTo(plain.lambda, 8);
});

it("saves most pivots, and a wild start changes only their number", () => {
  const { w, lambda } = estimate();
  const [cold, near, wild] = [undefined, w, random.normals(columns + 1, 100)].map((start) => {
    const simplex = new ScreenedSimplex(new PinnedSparse(A), maxAbs(A.values));
    if (start) simplex.startNear(start, lambda, costs, new Budget());
    simplex.minimize(lambda, costs, new Budget());
    return { pivots: simplex.pivots, w: simplex.exactWeights() };
  });
  expect(distance(near.w, cold.w)).toBeLessThan(1e-9);
  expect(distance(wild.w, cold.w)).toBeLessThan(1e-9);
  expect(near.pivots).toBeLessThan(cold.pivots / 3);
});

it.each([1, 0.9, 0.3])("scales and adds columns of which the share %f is nonzero", (share) => {
  const M = DenseMatrix.from(21, 8, () => (random.uniform() < share ? random.normal() : 0));
  const scales = random.normals(8);
  const pinned = new PinnedSparse(scaleColumns(SparseMatrix.fromDense(M), scales));
  const sum = new Float64Array(21).fill(1);
  pinned.addColumns(Int32Array.of(7, 2, 4), Float64Array.of(2, -3, 5), 2, sum);
  const expected = sum.map((_, i) => 1 + (2 * M.get(i, 7)) / scales[7] - (3 * M.get(i, 2)) / scales[2]);
  expect(distance(sum, expected)).toBeLessThan(1e-10);
  expect(pinned.dense).toBe(share > 0.5);
});
