import { describe, expect } from "vitest";
import { recover, recoverPath } from "../../lib/src/index.js";
import { converged, expectAsGood, expectNoHigher, holds, marginFor } from "./holds.js";
import {
  asOperator,
  asSparse,
  between,
  dot,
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

const FORMS = {
  "under a bound": (random, { noise }) => ({ epsilon: noise * pick(random, [1, 1.5, 3]) }),
  "with a λ": (random) => ({ lambda: 10 ** (4 * random.uniform() - 3) }),
};

describe.each(Object.entries(FORMS))("recover %s", (_, form) => {
  function draw(random, size) {
    const table = drawTable(random, size);
    const options = {
      p: pick(random, [1, 0.5]),
      nonNegative: random.uniform() < 0.2,
      ...form(random, table),
    };
    return { ...table, options };
  }

  holds("ignores a shift of the columns and the target beside an intercept", 20, (random) => {
    const { A, b, columns, options } = draw(random);
    Object.assign(options, { intercept: true, standardize: random.uniform() < 0.5 });
    const [level] = drawOffsets(random, 1);
    const moved = recover(
      shifted(A, drawOffsets(random, columns)),
      b.map((entry) => entry + level),
      options,
    );
    expectAsGood(moved, recover(A, b, options), marginFor(options.p));
  });

  holds("ignores a shift beside unpenalised columns", 20, (random) => {
    const { A, b, columns, options } = draw(random);
    const weights = [...range(columns).map((j) => +(j === 0 || j > 5 || random.uniform() > 0.4)), 0];
    Object.assign(options, { weights, nonNegative: false });
    const moved = recover(withOnes(shifted(A, drawOffsets(random, columns))), b, options);
    expectAsGood(moved, recover(withOnes(A), b, options), marginFor(options.p));
  });

  holds("ignores the columns' units under standardize", 20, (random) => {
    const { A, b, columns, options } = draw(random);
    Object.assign(options, { intercept: random.uniform() < 0.5, standardize: true });
    const other = recover(rescaled(A, drawScales(random, columns)), b, options);
    expectAsGood(other, recover(A, b, options), marginFor(options.p));
  });

  holds("ignores the order of rows and columns, in any units", 20, (random) => {
    const { A: plain, b, rows, columns, options } = draw(random);
    const A = random.uniform() < 0.5 ? plain : rescaled(plain, drawScales(random, columns));
    const [down, across] = [random.permutation(rows), random.permutation(columns)];
    const other = recover(
      inOrder(A, down).map((row) => inOrder(row, across)),
      inOrder(b, down),
      options,
    );
    expectAsGood(other, recover(A, b, options), marginFor(options.p));
  });

  holds("gives one answer for weights of one, and for dense, sparse and matrix-free data", 10, (random) => {
    const { A: plain, b, columns, options } = draw(random);
    options.intercept = random.uniform() < 0.5;
    const A = options.intercept ? shifted(plain, drawOffsets(random, columns)) : plain;
    const { x } = converged(recover(A, b, options));
    expect(recover(A, b, { ...options, weights: range(columns).fill(1) }).x).toEqual(x);
    for (const form of [asSparse, asOperator]) expect(recover(form(A), b, options).x).toEqual(x);
  });

  holds("is as good on larger sparse and matrix-free data", 2, (random) => {
    const { A: plain, b, columns, options } = draw(random, { rows: between(random, 300, 400), columns: 220 });
    Object.assign(options, { p: 1, intercept: true });
    const A = shifted(plain, drawOffsets(random, 6).concat(range(columns).fill(0)));
    const dense = recover(plain, b, options);
    for (const form of [asSparse, asOperator]) expectAsGood(recover(form(A), b, options), dense, 1e-4);
  });

  holds("is never worse at p < 1 than the solution at p = 1", 20, (random) => {
    const { A: plain, b, columns, options } = draw(random);
    const A = random.uniform() < 0.5 ? plain : rescaled(plain, drawScales(random, columns));
    const p = pick(random, [0.1, 0.5, 0.9]);
    const { x, residual } = converged(recover(A, b, { ...options, p: 1 }));
    const objective = options.lambda ? residual ** 2 / 2 + options.lambda * lpSum(x, p) : lpSum(x, p);
    expectNoHigher(converged(recover(A, b, { ...options, p })).objective, objective, 1e-6);
  });
});

holds("recover ends no higher under a looser bound", 20, (random) => {
  const { A, b, noise } = drawTable(random);
  const options = { p: pick(random, [1, 0.5]), intercept: random.uniform() < 0.5, standardize: true };
  const [tight, loose] = [1, 1 + random.uniform() ** 3].map((share) =>
    converged(recover(A, b, { ...options, epsilon: share * noise })),
  );
  expectNoHigher(loose.objective, tight.objective, marginFor(options.p));
});

holds("an exact fit at p = 1 is no larger than the planted one, and has no dust", 20, (random) => {
  const { A: plain, x, rows, columns } = drawTable(random);
  const scales = range(columns).map(() => 10 ** (4 * random.uniform() - 2));
  const A = rescaled(plain, scales);
  const fit = converged(
    recover(
      A,
      A.map((row) => dot(row, x)),
      { p: 1, nonNegative: random.uniform() < 0.5 },
    ),
  );
  expectNoHigher(fit.objective, lpSum(x, 1), 1e-6);
  expect(fit.support.length).toBeLessThanOrEqual(rows);
  expect(fit.support.filter((j) => Math.abs(fit.x[j]) < 1e-10)).toEqual([]);
});

holds(
  "the smallest residual of an unreachable bound ignores units and offsets, and can be met",
  20,
  (random) => {
    const { A, b, columns } = drawTable(random, { rows: 40 });
    const smallestFor = (matrix) => {
      try {
        return recover(matrix, b, { intercept: true });
      } catch (error) {
        expect(error.name).toBe("InfeasibleError");
        return error.smallest;
      }
    };
    const powers = drawScales(random, columns).map((scale) => 2 ** Math.round(Math.log2(scale)));
    const other = rescaled(shifted(A, drawOffsets(random, columns)), powers);
    expect(smallestFor(other) / smallestFor(A)).toBeCloseTo(1, 9);
    converged(recover(other, b, { intercept: true, epsilon: smallestFor(other) }));
  },
);

describe("paths and cross-validation", () => {
  holds("a path ignores offsets and units", 8, (random) => {
    const { A, b, columns } = drawTable(random);
    const options = { p: pick(random, [1, 0.5]), intercept: true, standardize: true, count: 12 };
    const powers = drawScales(random, columns).map((scale) => 2 ** Math.round(Math.log2(scale)));
    const other = recoverPath(rescaled(shifted(A, drawOffsets(random, columns)), powers), b, options);
    for (const [k, point] of recoverPath(A, b, options).entries())
      expectAsGood(other[k], point, marginFor(options.p));
  });

  holds("a path at p < 1 is never worse than the one at p = 1", 8, (random) => {
    const { A, b } = drawTable(random);
    const [p, lambdas] = [pick(random, [0.1, 0.5, 0.9]), [10, 3, 1, 0.3, 0.1, 0.01]];
    const convex = recoverPath(A, b, { p: 1, lambdas });
    for (const [k, point] of recoverPath(A, b, { p, lambdas }).entries()) {
      const { x, residual } = converged(convex[k]);
      expectNoHigher(converged(point).objective, residual ** 2 / 2 + lambdas[k] * lpSum(x, p), 1e-4);
    }
  });

  holds("cross-validation ignores offsets and units", 5, (random) => {
    // Thin columns can be equal on a fold's rows, and then no rule says which of them predicts.
    const { A, b, columns } = drawTable(random, { rows: 40, thin: false });
    const options = { p: 1, intercept: true, standardize: true, lambda: "auto" };
    const powers = drawScales(random, columns).map((scale) => 2 ** Math.round(Math.log2(scale)));
    const [plain, other] = [A, rescaled(shifted(A, drawOffsets(random, columns)), powers)].map((matrix) =>
      converged(recover(matrix, b, options)),
    );
    expect(Math.min(...other.crossValidation.errors) / Math.min(...plain.crossValidation.errors)).toBeCloseTo(
      1,
      1,
    );
  });
});
