import { Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { fit, Random } from "../../lib/src/index.js";
import { times } from "./fit-tables.js";

const RIDGE = 0.1;

const total = (values) => values.reduce((sum, value) => sum + value, 0);

function standardised(column) {
  const mean = total(column) / column.length;
  const deviation = Math.sqrt(total(column.map((entry) => (entry - mean) ** 2)) / column.length);
  return column.map((entry) => (entry - mean) / deviation);
}

/** The least of the logistic loss with the ridge, by Newton's method with halved steps. */
function leastLoss(columns, y) {
  const all = [y.map(() => 1), ...columns];
  const at = (w) => {
    const scores = y.map((_, i) => all.reduce((score, column, j) => score + w[j] * column[i], 0));
    const losses = scores.map((s, i) => Math.max(s, 0) + Math.log1p(Math.exp(-Math.abs(s))) - y[i] * s);
    const value = total(losses) + (RIDGE / 2) * total(w.slice(1).map((entry) => entry ** 2));
    return { w, value, chances: scores.map((score) => 1 / (1 + Math.exp(-score))) };
  };
  for (let point = at(all.map(() => 0)); ; ) {
    const { w, value, chances } = point;
    const gradient = all.map((u, j) =>
      chances.reduce((sum, p, i) => sum + (p - y[i]) * u[i], j && RIDGE * w[j]),
    );
    const hessian = all.map((u, j) =>
      all.map((v, k) =>
        chances.reduce((sum, p, i) => sum + p * (1 - p) * u[i] * v[i], j && j === k ? RIDGE : 0),
      ),
    );
    const step = solve(new Matrix(hessian), Matrix.columnVector(gradient)).to1DArray();
    if (total(step.map((entry, j) => entry * gradient[j])) < 1e-9) return value;
    for (let share = 1; point.value >= value; share /= 2)
      point = at(w.map((entry, j) => entry - share * step[j]));
  }
}

function forwardWithSwaps(columns, y, size) {
  const lowest = (fits) => fits.reduce((best, each) => (each.value < best.value ? each : best));
  const withBest = (chosen) =>
    lowest(
      [...columns.keys()]
        .filter((j) => !chosen.includes(j))
        .map((j) => [...chosen, j])
        .map((chosen) => ({
          chosen,
          value: leastLoss(
            chosen.map((j) => columns[j]),
            y,
          ),
        })),
    );
  let best = withBest([]);
  while (best.chosen.length < size) best = withBest(best.chosen);
  for (;;) {
    const { chosen, value } = best;
    best = lowest(chosen.map((out) => withBest(chosen.filter((j) => j !== out))));
    if (best.value > value - 1e-7) return value;
  }
}

/** The classes follow every column, but the three strongest have one wild entry each, on the side of its row's class. */
function withWildEntries(seed) {
  const random = new Random(seed);
  const [rows, width] = [4000, 100];
  const columns = times(width, () => [...random.normals(rows)]);
  const effects = times(width, (j) => (j < 3 ? 0.7 : 0.4));
  const y = times(rows, (i) =>
    Number(total(columns.map((column, j) => effects[j] * column[i])) > random.normal()),
  );
  for (let j = 0; j < 3; j++) columns[j][j] = 700 * (2 * y[j] - 1);
  return { columns, y, X: times(rows, (i) => columns.map((column) => column[i])) };
}

it.each([1, 2])("is no worse than exact forward selection with swaps on long tails, seed %i", (seed) => {
  const { columns, y, X } = withWildEntries(seed);
  const scaled = columns.map(standardised);
  const { support, objective } = fit(X, y, { nonzeros: 3 });
  expect(support).toHaveLength(3);
  expect(objective).toBeCloseTo(
    leastLoss(
      Array.from(support, (j) => scaled[j]),
      y,
    ),
    6,
  );
  expect(objective).toBeLessThan(forwardWithSwaps(scaled, y, 3) + 1e-6);
});
