import { describe, expect, test } from "vitest";
import { Random } from "../../../lib/src/core/random.js";
import { DenseMatrix, losses, minimizeLoss, penalties, SparseMatrix } from "../../../lib/src/index.js";
import { WeightedColumns } from "../../../lib/src/linalg/pinned/weighted-columns.js";
import { MOST_MEMBERS } from "../../../lib/src/solvers/penalised/kept-hessian.js";
import { leastSquaresStep } from "../../../lib/src/solvers/penalised/reweighted-rows.js";
import { WorkingSet } from "../../../lib/src/solvers/penalised/working-set.js";

type Shape = (row: number[]) => number[];
const range = (count: number): number[] => [...Array(count).keys()];

/** Labels that follow the first two of some normal draws, and columns that `shape` makes of those draws. */
function classes(seed: number, rows: number, columns: number, shape: Shape = (row) => row, noise = 1) {
  const random = new Random(seed);
  const draws = range(rows).map(() => [...random.normals(columns)]);
  return { X: draws.map(shape), y: draws.map(([u, v]) => (u + v + noise * random.normal() > 0.5 ? 1 : -1)) };
}

/** The largest breach of the optimality conditions, over λ, in plain arithmetic. */
function breach(X: number[][], y: number[], x: Float64Array, lambda: number, weights?: number[]): number {
  const pulls = X.map((row, i) => y[i] / (1 + Math.exp(y[i] * row.reduce((sum, a, j) => sum + a * x[j], 0))));
  const breaches = x.map((entry, j) => {
    const [pull, price] = [X.reduce((sum, row, i) => sum + row[j] * pulls[i], 0) / lambda, weights?.[j] ?? 1];
    return entry === 0 ? Math.abs(pull) - price : Math.abs(pull - price * Math.sign(entry));
  });
  return Math.max(...breaches);
}

/** The same loss with its data hidden, which gradient steps solve. */
const hidden = ({ dimension, value, gradient }) => ({ dimension, value: (x) => value(x), gradient });

const SHAPES: Record<string, Shape> = {
  plain: (row) => row,
  repeated: (row) => row.map((_, j) => row[j >> 1]),
  "nearly dependent": (row) => row.map((entry, j) => row[j % 3] + 1e-4 * entry),
  "wildly scaled": (row) => row.map((entry, j) => entry * 10 ** (2 - ((7 * j) % 9))),
  offset: (row) => row.map((entry) => entry + 100),
  "constant and empty": (row) => row.map((entry, j) => [entry, entry, 3, 0][j % 4]),
  "rare and large": (row) => row.map((entry) => (entry > 1.5 ? Math.ceil(entry ** 4) : 0)),
};

describe("p = 1 meets the optimality conditions", () => {
  test.each(Object.keys(SHAPES))("on %s columns", (name) => {
    for (const [rows, columns, noise] of [
      [7, 3, 1],
      [61, 300, 1],
      [601, 40, 1],
      [601, 40, 0],
    ]) {
      for (const intercept of [[], [2]]) {
        const { X, y } = classes(rows, rows, columns, (row) => [...SHAPES[name](row), ...intercept], noise);
        const weights = X[0].map((_, j) => (j < columns ? 1 + (j % 2) : 0));
        for (const lambda of [3, 0.02]) {
          const { x, status } = minimizeLoss(losses.logistic(X, y), { p: 1, lambda, weights });
          expect(status).toBe("converged");
          expect(breach(X, y, x, lambda, weights)).toBeLessThan(1e-4);
        }
      }
    }
  });

  test("from a start at which every row is far from the boundary", () => {
    const { X, y } = classes(1, 80, 30);
    const x0 = new Random(2).normals(30, 1e6);
    expect(breach(X, y, minimizeLoss(losses.logistic(X, y), { p: 1, lambda: 1, x0 }).x, 1)).toBeLessThan(
      1e-6,
    );
  });

  test.each([1, 0.1])("on counts of words, a few of them common, at λ = %d", (lambda) => {
    const { X, y } = classes(6, 700, 900, (row) => [
      ...row.map((entry, j) => +(entry > Math.log(j + 2) / 2.7)),
      1,
    ]);
    const weights = X[0].map((_, j) => +(j < 900));
    const { x, status } = minimizeLoss(losses.logistic(X, y), { p: 1, lambda, weights });
    expect(status).toBe("converged");
    expect(breach(X, y, x, lambda, weights)).toBeLessThan(1e-5);
  });

  test("on twelve powers of one column", () => {
    const { X, y } = classes(7, 500, 2, ([u]) => range(12).map((k) => (1 + u / 5) ** (k + 1)));
    const { x, status } = minimizeLoss(losses.logistic(X, y), { p: 1, lambda: 1e-4 });
    expect(status).toBe("converged");
    expect(breach(X, y, x, 1e-4)).toBeLessThan(1e-2);
  });

  test("with more nonzeros than a Hessian is kept for", () => {
    // Each column has four rows to itself, three of one class, so its coefficient solves (3 − 4σ(x)) = λ.
    const columns = MOST_MEMBERS + 100;
    const rowIndices = range(4 * columns);
    const X = SparseMatrix.fromTriplets({
      rows: 4 * columns,
      columns,
      rowIndices,
      columnIndices: rowIndices.map((i) => i >> 2),
      values: rowIndices.map(() => 1),
    });
    const y = rowIndices.map((i) => +(i % 4 > 0));
    const { x, status } = minimizeLoss(losses.logistic(X, y), { p: 1, lambda: 0.2 });
    expect(status).toBe("converged");
    expect(Math.max(...x.map((entry) => Math.abs(entry - Math.log(0.7 / 0.3))))).toBeLessThan(1e-6);
  });
});

test.each(["dense", "sparse"])(
  "a step by least squares on %s columns ends at its model's minimum",
  (form) => {
    const random = new Random(8);
    const [A, shifts] = [
      new DenseMatrix(50, 9, random.normals(450)),
      form === "dense" ? random.normals(9) : undefined,
    ];
    const rows = { pulls: random.normals(50), curvatures: random.normals(50).map(Math.exp) };
    const set = new WorkingSet(Int32Array.of(7, 0, 3, 4, 8));
    set.entries.set([0.1, 0, -0.2, 0, 0.05]);
    set.prices.set([0, 2, 2, 30, 5]);
    leastSquaresStep(WeightedColumns.of(shifts ? A : SparseMatrix.fromDense(A), shifts), set, rows, 1e-9);
    const entry = (i, a) => A.get(i, set.members[a]) - (shifts?.[set.members[a]] ?? 0);
    const moved = (i) => set.goal.reduce((sum, value, a) => sum + entry(i, a) * (value - set.entries[a]), 0);
    for (const [a, value] of set.goal.entries()) {
      const pull = rows.pulls.reduce(
        (sum, own, i) => sum + entry(i, a) * (own - rows.curvatures[i] * moved(i)),
        0,
      );
      if (value === 0) expect(Math.abs(pull)).toBeLessThanOrEqual(set.prices[a]);
      else expect(pull).toBeCloseTo(set.prices[a] * Math.sign(value), 6);
    }
  },
);

test("λ = 0 separates the classes on more columns than rows, with a large offset", () => {
  const { X, y } = classes(3, 30, 60, (row) => row.map((entry) => entry + 1e5));
  const { status, loss } = minimizeLoss(losses.logistic(X, y), { lambda: 0 });
  expect([status, loss < 1e-5]).toEqual(["converged", true]);
});

describe("a penalty that is not convex", () => {
  test.each([1, 2, 3, 4, 5, 6])("ends as low as the best of all supports, seed %i", (seed) => {
    const { X, y } = classes(seed, 60, 6, (row) => row.map((entry, j) => entry + 2 * row[(j + 1) % 3]));
    const lambda = 0.5 * seed;
    // From the unpenalised fit on a support, each tangent of the root leads lower.
    const objectives = range(64)
      .slice(1)
      .map((mask) => {
        const kept = range(6).filter((j) => mask & (1 << j));
        const loss = hidden(
          losses.logistic(
            DenseMatrix.from(60, kept.length, (i, c) => X[i][kept[c]]),
            y,
          ),
        );
        const x0 = minimizeLoss(loss, { lambda: 0 }).x;
        return minimizeLoss(loss, { lambda, method: "apg", x0 }).objective;
      });
    expect(minimizeLoss(losses.logistic(X, y), { lambda }).objective).toBeLessThan(
      Math.min(...objectives) + 1e-6,
    );
  });

  test("leaves zero for two columns that pay only together", () => {
    const { X, y } = classes(1, 200, 4, ([u, v, w, t]) => [20 * w + u + v, 20 * w - u - v, t], 0.3);
    expect(minimizeLoss(losses.logistic(X, y), { lambda: 20 }).support).toEqual([0, 1]);
  });

  test.each([
    { p: 0.5 },
    { p: 0.8 },
    { penalty: penalties.mcp(3, 50) },
    { penalty: penalties.scad(3.7, 50) },
  ])("ends no higher than gradient steps do, case %#", (choice) => {
    const { X, y } = classes(4, 200, 25, (row) => [...row.map((entry, j) => entry + row[j % 4]), 1]);
    const options = { ...choice, lambda: 4, weights: X[0].map((_, j) => +(j < 25)) };
    const [fit, other] = [(same) => same, hidden].map((form) =>
      minimizeLoss(form(losses.logistic(X, y)), options),
    );
    expect(fit.status).toBe("converged");
    expect(fit.objective).toBeLessThan(other.objective * (1 + 1e-7));
  });
});

test.each([1, 0.5])("a run at p = %d that is cut short returns the objective of its point", (p) => {
  const { X, y } = classes(5, 601, 40, (row) => [...row.map((entry) => entry + 5), 1]);
  const [loss, weights] = [losses.logistic(X, y), X[0].map((_, j) => +(j < 40))];
  for (const maxIterations of [1, 3]) {
    const fit = minimizeLoss(loss, { p, lambda: 1, weights, maxIterations });
    expect([fit.status, fit.iterations]).toEqual(["max-iterations", maxIterations]);
    expect(fit.loss).toBeCloseTo(loss.value(fit.x), 8);
    expect(fit.loss).toBeLessThan(601 * Math.LN2);
  }
});
