import { expect, it } from "vitest";
import { Budget } from "../../../lib/src/core/driver.js";
import { DenseMatrix, penalties, Random, SparseMatrix } from "../../../lib/src/index.js";
import { DenseColumns, SparseColumns } from "../../../lib/src/linalg/pinned/listed-columns.js";
import { classRows, squaredRows } from "../../../lib/src/losses/row-losses.js";
import { GroupNewton } from "../../../lib/src/solvers/groups/newton.js";
import { RidgeDescent } from "../../../lib/src/solvers/groups/ridge-descent.js";

/** Minus each loss's gradient in a row's scores, from its formula. */
function rowPulls(scores, y, classes) {
  if (classes === 0) return [y - scores[0]];
  if (classes === 2) return [y - 1 / (1 + Math.exp(-scores[0]))];
  const total = scores.reduce((sum, score) => sum + Math.exp(score), 0);
  return scores.map((score, k) => Number(k === y) - Math.exp(score) / total);
}

const cases = [0, 2, 4].flatMap((classes) => [
  [classes, "dense", 60, 13],
  [classes, "sparse", 60, 13],
  // Too many unknowns for a Gram matrix.
  [classes, "sparse", 40, 301],
]);

it.each(cases)(
  "meets the group lasso's optimality conditions for %i classes, %s %i × %i",
  (classes, form, rows, columns) => {
    const random = new Random(classes + columns);
    const X = DenseMatrix.from(rows, columns, (_, j) =>
      j === 0 ? 1 : random.uniform() < 0.4 ? random.normal() : 0,
    );
    const y = Float64Array.from({ length: rows }, (_, i) => {
      const score = 2 * X.get(i, 1) + X.get(i, 5) + random.normal();
      return classes ? Math.floor(classes / (1 + Math.exp(-score))) : score;
    });
    const weights = y.map(() => random.uniform(0.5, 2));
    // The constant, and then groups of one and of two in turn.
    const starts = Int32Array.from([...Array(columns + 1).keys()].filter((j) => j === 0 || j % 3 > 0));
    const [groups, ridge, lambda] = [
      [...Array(starts.length - 1).keys()],
      classes ? 0.1 : 0,
      classes ? 2.5 : 6,
    ];
    const problem = {
      X:
        form === "dense"
          ? new DenseColumns(rows, columns, (out) => out.set(X.transposed().data))
          : new SparseColumns(SparseMatrix.fromDense(X)),
      loss: classes ? classRows(y, weights, classes) : squaredRows(y, weights),
      freedoms: Float64Array.from(groups, (g) => starts[g + 1] - starts[g]),
      ...{ starts, fixed: [0, 2], ridge, rows },
    };
    const engine = new GroupNewton(problem, new Budget());
    const used = engine.solve(groups, 1e-14, { penalty: penalties.lp(1), lambda }).groups;
    const [B, { outputs }] = [engine.valuesOn(groups), problem.loss];
    const pulls = B.map((entry, at) => (at < outputs ? 0 : -ridge * entry));
    for (let i = 0; i < rows; i++) {
      const scores = Array.from({ length: outputs }, (_, k) =>
        X.row(i).reduce((score, entry, j) => score + entry * B[j * outputs + k], 0),
      );
      for (const [k, pull] of rowPulls(scores, y[i], classes).entries())
        for (let j = 0; j < columns; j++) pulls[j * outputs + k] += weights[i] * pull * X.get(i, j);
    }
    expect(used.length).toBeGreaterThan(2);
    expect(used.length).toBeLessThan(groups.length);
    for (const g of groups) {
      const [own, pull] = [B, pulls].map((all) => all.slice(starts[g] * outputs, starts[g + 1] * outputs));
      const [level, length] = [
        problem.fixed.includes(g) ? 0 : lambda * Math.sqrt(problem.freedoms[g]),
        Math.hypot(...own),
      ];
      if (length === 0) expect(Math.hypot(...pull)).toBeLessThanOrEqual(level + 1e-4);
      else
        expect(Math.hypot(...pull.map((entry, k) => entry - (level * own[k]) / length))).toBeLessThan(1e-4);
    }
  },
);

/** A constant and then groups of one, with rows that are no multiple of 4. */
function singles(classes, form, rows, columns, entry) {
  const random = new Random(7 + classes);
  const X = DenseMatrix.from(rows, columns, (i, j) => (j === 0 ? 1 : entry(random, i, j)));
  const y = Float64Array.from({ length: rows }, (_, i) => {
    const score =
      X.row(i).reduce((total, value, j) => total + (j % 5 === 1 ? value : 0), random.normal()) / 2;
    return classes ? Math.floor(classes / (1 + Math.exp(-score))) : score;
  });
  const weights = y.map(() => 1);
  const write = (out, height) => {
    for (let j = 0; j < columns; j++) out.set(X.column(j), j * height);
  };
  const problem = {
    X:
      form === "dense"
        ? new DenseColumns(rows, columns, write)
        : new SparseColumns(SparseMatrix.fromDense(X)),
    loss: classes ? classRows(y, weights, classes) : squaredRows(y, weights),
    starts: Int32Array.from({ length: columns + 1 }, (_, j) => j),
    freedoms: new Float64Array(columns).fill(1),
    ...{ fixed: [0], ridge: classes ? 0.1 : 0, rows },
  };
  const { outputs } = problem.loss;
  const pullsAt = (B, ridge) => {
    const pulls = B.map((value, at) => (at < outputs ? 0 : -ridge * value));
    for (let i = 0; i < rows; i++) {
      const scores = Array.from({ length: outputs }, (_, k) =>
        X.row(i).reduce((score, value, j) => score + value * B[j * outputs + k], 0),
      );
      for (const [k, pull] of rowPulls(scores, y[i], classes).entries())
        for (let j = 0; j < columns; j++) pulls[j * outputs + k] += pull * X.get(i, j);
    }
    return pulls;
  };
  return { problem, pullsAt, groups: [...Array(columns).keys()] };
}

const rare = (random) => (random.uniform() < 0.05 ? random.normal() + 1 : 0);
const alike = (random, i, j) => Math.sin(i + (i * j) / 900) + 1e-3 * random.normal();

it.each([
  ["sweeps over sparse columns", 0, "sparse", rare, 1, 1e-7, 0.02],
  ["sweeps over sparse columns, for classes", 2, "sparse", rare, 0.5, 1e-7, 0.02],
  ["Newton steps that bend among nearly equal columns", 0, "dense", alike, 0.01, 1e-14, 1e-5],
])("meets the lasso's optimality conditions by %s", (_, classes, form, entry, lambda, tolerance, slack) => {
  const { problem, pullsAt, groups } = singles(classes, form, 151, 120, entry);
  const engine = new GroupNewton(problem, new Budget());
  expect(engine.solve(groups, tolerance, { penalty: penalties.lp(1), lambda }).groups.length).toBeGreaterThan(
    5,
  );
  const B = engine.valuesOn(groups);
  for (const [j, pull] of pullsAt(B, problem.ridge).entries())
    if (j > 0 && B[j] === 0) expect(Math.abs(pull)).toBeLessThan(lambda + slack);
    else expect(Math.abs(pull - (j && lambda * Math.sign(B[j])))).toBeLessThan(slack);
});

it.each([0, 2, 3].flatMap((classes) => ["dense", "sparse"].map((form) => [classes, form])))(
  "makes a ridge fit stationary by conjugate gradients for %i classes, %s",
  (classes, form) => {
    const { problem, pullsAt } = singles(classes, form, 37, 200, rare);
    const descent = new RidgeDescent(
      problem,
      new GroupNewton(problem, new Budget()).solve([0], 1e-9),
      new Budget(),
    );
    for (const ridge of [30, 0.3])
      expect(Math.hypot(...pullsAt(descent.solve(ridge, 1e-12), ridge))).toBeLessThan(1e-4);
  },
);
