import { expect } from "vitest";
import { minimizeNorm, recover, sets } from "../../lib/src/index.js";
import { converged, expectAsGood, expectNoHigher, holds, marginFor } from "./holds.js";
import {
  asOperator,
  asSparse,
  between,
  dot,
  drawScales,
  drawTable,
  inOrder,
  lpSum,
  pick,
  rescaled,
} from "./tables.js";

const drawSmall = (random) =>
  drawTable(random, { rows: between(random, 6, 20), columns: between(random, 2, 12) });
const withinBox = (A, b, epsilon, columns, p) =>
  minimizeNorm(
    [
      sets.residualBall(A, b, epsilon),
      sets.box(new Float64Array(columns).fill(-1), new Float64Array(columns).fill(3)),
    ],
    { p },
  );

holds("a residual ball knows its smallest residual, and projects inside, in any units", 20, (random) => {
  const { A: plain, b, columns, noise } = drawTable(random, { rows: 40 });
  const A = rescaled(plain, drawScales(random, columns));
  const smallestOf = (call) => {
    try {
      return call();
    } catch (error) {
      return error.smallest;
    }
  };
  expect(smallestOf(() => sets.affine(A, b)) / smallestOf(() => recover(plain, b))).toBeCloseTo(1, 8);
  const point = new Float64Array(columns);
  sets.residualBall(A, b, noise).project(point, point);
  expectNoHigher(Math.hypot(...A.map((row, i) => dot(row, point) - b[i])), noise, 1e-6);
});

holds("minimizeNorm ignores the order of rows and columns, and the matrix's form", 8, (random) => {
  const { A, b, rows, columns, noise } = drawSmall(random);
  const [p, down, across] = [
    pick(random, [0.5, 1, 1.5]),
    random.permutation(rows),
    random.permutation(columns),
  ];
  const other = pick(random, [asSparse, asOperator])(inOrder(A, down).map((row) => inOrder(row, across)));
  expectAsGood(
    withinBox(other, inOrder(b, down), noise, columns, p),
    withinBox(A, b, noise, columns, p),
    marginFor(p),
  );
});

holds("minimizeNorm ends no higher under a looser bound, or than the solution at p = 1", 8, (random) => {
  const { A, b, columns, noise } = drawSmall(random);
  const { objective } = converged(withinBox(A, b, noise, columns, 0.5));
  expectNoHigher(
    converged(withinBox(A, b, noise * (1 + random.uniform() ** 3), columns, 0.5)).objective,
    objective,
    marginFor(0.5),
  );
  expectNoHigher(objective, lpSum(converged(withinBox(A, b, noise, columns, 1)).x, 0.5), 1e-6);
});

holds("minimizeNorm on one ball converges in any units", 8, (random) => {
  const { A, b, columns, noise } = drawSmall(random);
  const set = sets.residualBall(rescaled(A, drawScales(random, columns)), b, noise);
  converged(minimizeNorm([set], { p: pick(random, [0.5, 1, 2]) }));
});
