import { afterEach, describe, expect, test } from "vitest";
import { DenseMatrix, Random, recoverPath, SparseMatrix } from "../../../lib/src/index.js";
import { useKernels } from "../../../lib/src/linalg/kernels/heap.js";
import { Design } from "../../../lib/src/linalg/pinned/design.js";
import { ScreenedCorrelations } from "../../../lib/src/linalg/pinned/screened-correlations.js";

const dot = (u, v) => u.reduce((total, entry, i) => total + entry * v[i], 0);

function instance(rows, count, edit = (_columns) => {}) {
  const random = new Random(rows + count);
  const columns = Array.from({ length: count }, () => random.normals(rows));
  for (let j = 1; j < count; j++)
    columns[j] = columns[j].map((entry, i) => 0.8 * entry + 0.6 * columns[j - 1][i]);
  const b = random
    .normals(rows)
    .map((noise, i) => noise + 3 * columns[1][i] - 2 * columns[7][i] + columns[20][i]);
  edit(columns);
  return { columns, b, A: DenseMatrix.from(rows, count, (i, j) => columns[j][i]) };
}

function breach(columns, b, { x, intercept, lambda, support }, { weights, nonNegative }) {
  const residual = b.map((entry, i) =>
    [...support].reduce((rest, j) => rest - x[j] * columns[j][i], entry - intercept),
  );
  const breaches = columns.map((column, j) => {
    const [pull, price] = [dot(column, residual), lambda * (weights?.[j] ?? 1)];
    if (nonNegative && x[j] < 0) return Infinity;
    return x[j] === 0
      ? (nonNegative ? pull : Math.abs(pull)) - price
      : Math.abs(pull - price * Math.sign(x[j]));
  });
  return Math.max(...breaches) / lambda;
}

function awkward(columns) {
  columns[2] = columns[1];
  columns[3] = columns[3].map(() => 0);
  columns[4] = columns[4].map(() => 5);
  columns[5] = columns[5].map((entry) => entry + 1e4);
  columns[6] = columns[6].map((entry) => entry * 1e-6);
}

afterEach(() => useKernels("simd"));

describe("dense shortcuts", () => {
  test.each([
    ["wide", 121, 1101, {}],
    ["tall", 300, 40, {}],
    ["as many nonzeros as rows", 30, 200, { ratio: 1e-4 }],
    ["non-negative", 121, 1101, { nonNegative: true }],
    ["weighted", 121, 1101, { weights: Array.from({ length: 1101 }, (_, j) => (j < 3 ? 0 : 1 + (j % 3))) }],
    ["repeated, constant and offset columns", 121, 1101, { intercept: true }, awkward],
  ])("a lasso path meets the optimality conditions: %s", (_, rows, count, options, edit) => {
    const { A, b, columns } = instance(rows, count, edit);
    for (const point of recoverPath(A, b, { p: 1, count: 30, tolerance: 1e-7, ...options })) {
      expect(point.status).toBe("converged");
      expect(breach(columns, b, point, options)).toBeLessThan(1e-6);
    }
  });

  test.each(["simd", "plain"])("a path at p = ½ is that of the sparse form, which takes none: %s", (mode) => {
    useKernels(mode);
    const { A, b } = instance(121, 1101);
    const options = { p: 0.5, count: 15, ratio: 0.01, intercept: true };
    const expected = recoverPath(SparseMatrix.fromDense(A), b, options);
    for (const [k, point] of recoverPath(A, b, options).entries()) {
      expect(point.support).toEqual(expected[k].support);
      expect(point.objective / expected[k].objective).toBeCloseTo(1, 8);
    }
  });

  test("a tall path stays optimal while its support grows to most of the columns", () => {
    const { A, b, columns } = instance(470, 400);
    const path = recoverPath(A, b, { p: 1, count: 25, ratio: 1e-3, tolerance: 1e-7 });
    expect(path.at(-1).support.length).toBeGreaterThan(300);
    for (const point of path) expect(breach(columns, b, point, {})).toBeLessThan(1e-6);
  });

  test("correlated columns take a few iterations for each λ", () => {
    const { A, b } = instance(60, 50, (columns) => {
      for (let j = 1; j < 50; j++) columns[j] = columns[j].map((entry, i) => 0.05 * entry + columns[0][i]);
    });
    const options = { p: 1, count: 10, ratio: 1e-5, tolerance: 1e-7 };
    const path = recoverPath(A, b, options);
    expect(path.every((point) => point.status === "converged")).toBe(true);
    // Sweeps alone take over 100.
    expect(path.at(-1).iterations).toBeLessThan(50);
  });

  test("screening is exact for a column that passes its threshold by a hair", () => {
    const { A, b, columns } = instance(121, 200);
    const design = new Design(A, b, false);
    const exact = columns.map((column) => dot(column, b));
    const screen = new ScreenedCorrelations(design);
    screen.estimate(b);
    const thresholds = design.squares.map((squares, j) => (Math.abs(exact[j]) / squares) * (1 - 1e-9));
    screen.refine(b, new Float64Array(200), 1, thresholds);
    for (const [j, value] of screen.values.entries()) expect(value).toBeCloseTo(exact[j], 10);
  });
});
