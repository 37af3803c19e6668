import { describe, expect } from "vitest";
import { classify, losses, minimizeLoss } from "../../lib/src/index.js";
import { converged, expectAsGood, expectNoHigher, holds, marginFor } from "./holds.js";
import {
  asOperator,
  asSparse,
  between,
  drawOffsets,
  drawScales,
  drawTable,
  inOrder,
  lpSum,
  pick,
  range,
  rescaled,
  shifted,
  withOnes,
} from "./tables.js";

function drawClasses(random) {
  const table = drawTable(random, { rows: between(random, 12, 40), columns: between(random, 2, 15) });
  const middle = table.b.toSorted((u, v) => u - v)[table.rows >> 1];
  return { ...table, y: table.b.map((entry) => +(entry >= middle)) };
}

function permuted(random, A, y, kept = 0) {
  const [down, across] = [random.permutation(y.length), random.permutation(A[0].length - kept)];
  return [
    inOrder(A, down).map((row) => [...inOrder(row, across), ...row.slice(across.length)]),
    inOrder(y, down),
  ];
}

describe("classify", () => {
  function draw(random) {
    const table = drawClasses(random);
    let least = 0;
    try {
      classify(table.A, table.y, { p: 1 });
    } catch (error) {
      least = error.smallest;
    }
    const epsilon = least + (0.9 - least) * pick(random, [least && 0.001, 0.1, 0.5]);
    return { ...table, options: { p: pick(random, [1, 0.5]), epsilon: Math.max(1.001 * least, epsilon) } };
  }

  holds("ignores a shift of the columns, in any form", 15, (random) => {
    const { A, y, columns, options } = draw(random);
    const moved = pick(random, [(same) => same, asSparse, asOperator])(
      shifted(A, drawOffsets(random, columns)),
    );
    expectAsGood(classify(moved, y, options), classify(A, y, options), marginFor(options.p));
  });

  holds("ignores the order of rows and columns, in any units", 15, (random) => {
    const { A: plain, y, columns, options } = draw(random);
    const A = random.uniform() < 0.5 ? plain : rescaled(plain, drawScales(random, columns));
    expectAsGood(classify(...permuted(random, A, y), options), classify(A, y, options), marginFor(options.p));
  });

  holds("ends no higher under a looser bound, or than the solution at p = 1", 15, (random) => {
    const { A, y, options } = draw(random);
    const { objective } = converged(classify(A, y, options));
    const loose = classify(A, y, { ...options, epsilon: options.epsilon + 0.1 * random.uniform() ** 3 });
    expectNoHigher(converged(loose).objective, objective, marginFor(options.p));
    expectNoHigher(objective, lpSum(classify(A, y, { ...options, p: 1 }).weights, options.p), 1e-6);
  });
});

describe("minimizeLoss", () => {
  /** The same loss, with its data hidden. */
  const hidden = ({ dimension, value, gradient }) => ({ dimension, value: (x) => value(x), gradient });
  function draw(random) {
    const table = drawClasses(random);
    const weights = [...range(table.columns).fill(1), 0];
    return {
      ...table,
      options: { p: pick(random, [1, 0.5]), lambda: 10 ** (2.5 * random.uniform() - 2), weights },
    };
  }
  const solve = (A, y, options) => minimizeLoss(losses.logistic(A, y), options);

  holds("ignores a shift beside a column of ones, in any form", 8, (random) => {
    const { A, y, columns, options } = draw(random);
    const moved = pick(random, [(same) => same, asSparse, asOperator])(
      withOnes(shifted(A, drawOffsets(random, columns))),
    );
    expectAsGood(solve(moved, y, options), solve(withOnes(A), y, options), marginFor(options.p));
  });

  holds(
    "ignores a shift in a loss of the user's own, as far as that loss's rounding lets it",
    8,
    (random) => {
      const { A, y, columns, options } = draw(random);
      const offsets = drawOffsets(random, columns).map((offset) => Math.round(offset / 1e3));
      const moved = minimizeLoss(hidden(losses.logistic(withOnes(shifted(A, offsets)), y)), {
        ...options,
        p: 1,
      });
      expect(["converged", "stopped"]).toContain(moved.status);
      expectNoHigher(moved.objective, converged(solve(withOnes(A), y, { ...options, p: 1 })).objective, 1e-3);
    },
  );

  holds("ignores the order of rows and columns, in any units", 8, (random) => {
    const { A: plain, y, columns, options } = draw(random);
    const A = withOnes(random.uniform() < 0.5 ? plain : rescaled(plain, drawScales(random, columns)));
    // Long columns can separate the classes for free, and an objective near zero is compared on the loss's own scale.
    const [other, plainly] = [permuted(random, A, y, 1), [A, y]]
      .map((data) => solve(...data, options))
      .map((fit) => ({ ...fit, objective: fit.objective + 1e-5 }));
    expectAsGood(other, plainly, marginFor(options.p));
  });

  holds("takes weights of one as none, and is never worse than the solution at p = 1", 8, (random) => {
    const {
      A,
      y,
      columns,
      options: { lambda },
    } = draw(random);
    const half = converged(solve(A, y, { lambda }));
    expect(solve(A, y, { lambda, weights: range(columns).fill(1) }).x).toEqual(half.x);
    const { x, loss } = converged(solve(A, y, { lambda, p: 1 }));
    expectNoHigher(half.objective, loss + lambda * lpSum(x, 0.5), 1e-6);
  });
});
