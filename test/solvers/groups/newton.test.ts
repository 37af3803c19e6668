import { expect, it } from "vitest";
import { Budget } from "../../../lib/src/core/driver.js";
import { DenseMatrix, penalties, Random, SparseMatrix } from "../../../lib/src/index.js";
import { DenseColumns, SparseColumns } from "../../../lib/src/linalg/pinned/listed-columns.js";
import { classRows, squaredRows } from "../../../lib/src/losses/row-losses.js";
import { GroupNewton } from "../../../lib/src/solvers/groups/newton.js";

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
