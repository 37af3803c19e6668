import { expect, it } from "vitest";
import { Budget } from "../../../lib/src/core/driver.js";
import { Random } from "../../../lib/src/index.js";
import { branchAndBound } from "../../../lib/src/solvers/subset/branch-and-bound.js";
import { Quadratic } from "../../../lib/src/solvers/subset/quadratic.js";
import { Tableau } from "../../../lib/src/solvers/subset/tableau.js";
import { combinations, leastSquares } from "../../tasks/least-squares.js";

/** Group 0 is the intercept. */
function problem(seed, rows, widths, overlap) {
  const random = new Random(seed);
  const starts = Int32Array.from([1, ...widths, 0], (_, g) =>
    [1, ...widths].slice(0, g).reduce((a, b) => a + b, 0),
  );
  const X = Array.from({ length: rows }, () => {
    const common = overlap * random.normal();
    return [1, ...random.normals(starts.at(-1) - 1).map((entry) => entry + common)];
  });
  const y = X.map((row) => row.reduce((total, entry) => total + entry, random.normal()));
  const product = (i, j) => X.reduce((total, row) => total + row[i] * row[j], 0);
  const members = (g) => [...X[0].keys()].slice(starts[g], starts[g + 1]);
  const quadratic = new Quadratic({
    starts,
    base: y.reduce((total, entry) => total + entry ** 2, 0),
    pulls: Float64Array.from(X[0], (_, j) => X.reduce((total, row, i) => total + row[j] * y[i], 0)),
    column: (j) => Float64Array.from(X[0], (_, i) => product(i, j)),
    columnWork: 1,
    diagonal: Float64Array.from(X[0], (_, j) => product(j, j)),
    within: (g) => members(g).flatMap((i) => members(g).map((j) => product(i, j))),
  });
  return {
    quadratic,
    valueOf: (groups) => leastSquares(X, y, groups.flatMap(members)).residual ** 2,
    open: widths.map((_, g) => g + 1),
  };
}

// Exchanges mostly hand it the optimum, which would hide a bound that cuts off too much. So it starts from a poor subset here.
it.each([
  ["nearly orthogonal columns", 300, new Array(11).fill(1), 0],
  ["correlated columns", 40, new Array(11).fill(1), 2],
  ["groups", 60, [1, 3, 1, 2, 2, 1, 4, 1, 1], 1],
])("finds the exhaustive optimum among %s", (_, rows, widths, overlap) => {
  const { quadratic, valueOf: value, open } = problem(1, rows, widths, overlap);
  for (const size of [1, 2, 3, 5, 8]) {
    const poor = Tableau.of(quadratic, [0, ...open.slice(0, size)]);
    const { groups, optimal, lowerBound } = branchAndBound(
      Tableau.of(quadratic, [0]),
      poor,
      size,
      new Budget(),
      Infinity,
    );
    const least = Math.min(...Array.from(combinations(open, size), value));
    expect(optimal).toBe(true);
    expect(value(groups.slice(1)) / least).toBeCloseTo(1, 9);
    expect(lowerBound / least).toBeCloseTo(1, 9);
  }
});

it("keeps a tableau right as groups come and go", () => {
  const { quadratic, valueOf: value, open } = problem(2, 50, [2, 1, 3, 1, 2, 1], 1);
  const [tableau, random] = [Tableau.of(quadratic, [0]), new Random(3)];
  for (let step = 0; step < 40; step++) {
    const group = open[random.integer(0, open.length - 1)];
    if (tableau.chosen.includes(group)) tableau.remove(group);
    else tableau.add(group);
    expect(tableau.value / value(tableau.chosen.slice(1))).toBeCloseTo(1, 9);
  }
});

it.each([
  ["single columns", new Array(9).fill(1)],
  ["groups", [2, 1, 3, 1, 2, 1, 1]],
])("finds the best swap for each member among %s, as refits do", (_, widths) => {
  const { quadratic, valueOf: value, open } = problem(4, 50, widths, 1);
  const chosen = open.slice(0, 3);
  const tableau = Tableau.of(quadratic, [0, ...chosen]);
  for (const out of chosen) {
    const rest = chosen.filter((g) => g !== out);
    const values = open.slice(3).map((g) => value([...rest, g]));
    const least = Math.min(...values);
    const entrant = tableau.entrant(false, 0, Infinity, out);
    expect(entrant?.group).toBe(open[3 + values.indexOf(least)]);
    expect(Number(entrant?.value) / least).toBeCloseTo(1, 9);
    expect(tableau.entrant(false, 0, 0.999 * least, out)).toBeUndefined();
    expect(tableau.valueWithout(out) / value(rest)).toBeCloseTo(1, 9);
  }
});
