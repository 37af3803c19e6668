import { describe, expect, test } from "vitest";
import { DenseMatrix, Random, recover, recoverPath, SparseMatrix } from "../../lib/src/index.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const missesOf = (A, b, fit) => fit.predict(A).map((value, i) => b[i] - value);

/** Correlated columns, of which the first and the fourth matter; `alter` then rewrites each row. */
function table(seed, { rows = 240, columns = 8, noise = 0.5, alter = (row) => row } = {}) {
  const random = new Random(seed);
  const plain = Array.from({ length: rows }, () => {
    const shared = random.normal();
    return Array.from(random.normals(columns), (entry) => entry + shared);
  });
  return { A: plain.map(alter), b: plain.map((row) => 5 + 2 * row[0] - row[3] + noise * random.normal()) };
}

/** The largest breach of the lasso's conditions over λ, with an intercept and on standardised columns. */
function breach(A, b, fit, weights) {
  const misses = missesOf(A, b, fit);
  const breaches = A[0].map((first, j) => {
    const mean = sum(A.map((row) => row[j] - first)) / A.length;
    const column = A.map((row) => row[j] - first - mean);
    const spread = Math.sqrt(sum(column.map((entry) => entry ** 2)) / A.length);
    if (spread === 0) return Math.abs(fit.x[j]);
    const pull = sum(column.map((entry, i) => entry * misses[i])) / spread / fit.lambda;
    const weight = weights?.[j] ?? 1;
    return fit.x[j] === 0 ? Math.abs(pull) - weight : Math.abs(pull - weight * Math.sign(fit.x[j]));
  });
  return Math.max(...breaches);
}

const TABLES = {
  plain: {},
  "wild units": { alter: (row) => row.map((entry, j) => entry * 10 ** (3 * j - 9)) },
  "large offsets": { alter: (row) => row.map((entry, j) => entry + 10 ** j) },
  "a constant, a copy and a full set of indicators": {
    alter: (row, i) => [...row, 0.1, row[0], +(i % 3 === 0), +(i % 3 === 1), +(i % 3 === 2)],
  },
  "a column that one row fills": { alter: (row, i) => [...row, i === 17 ? 4 : 0.3] },
  "a signal that is the difference of two columns": { alter: (row) => row.with(0, row[1] + 1e-3 * row[0]) },
  "next to no noise": { noise: 1e-7 },
};
const OPTIONS = { p: 1, intercept: true, standardize: true };

/** What is left of `b` outside the span of a constant and these columns, by Gram-Schmidt twice over. */
function leastResidual(columns, b) {
  const basis = [];
  const rest = (vector) =>
    [...basis, ...basis].reduce((left, unit) => {
      const share = sum(left.map((entry, i) => entry * unit[i]));
      return left.map((entry, i) => entry - share * unit[i]);
    }, vector);
  for (const column of [b.map(() => 1), ...columns]) {
    const left = rest(column);
    const length = Math.hypot(...left);
    if (length > 1e-12 * Math.hypot(...column)) basis.push(left.map((entry) => entry / length));
  }
  return Math.hypot(...rest(b));
}

test.each(Object.entries(TABLES))(
  "the best pair of a very tall table is that of brute force: %s",
  (_, shape) => {
    const { A, b } = table(2, { ...shape, rows: 9000 });
    const columns = A[0].map((_, j) => A.map((row) => row[j]));
    const least = Math.min(
      ...columns.flatMap((first, j) =>
        columns.slice(0, j).map((second) => leastResidual([first, second], b)),
      ),
    );
    const fit = recover(A, b, { nonzeros: 2, intercept: true, certify: true });
    expect([fit.status, fit.optimal]).toEqual(["converged", true]);
    expect(fit.residual / least).toBeCloseTo(1, 7);
    expect(Math.hypot(...missesOf(A, b, fit)) / least).toBeCloseTo(1, 7);
  },
);

describe.each(Object.entries(TABLES))("a tall table, %s", (_, shape) => {
  const { A, b } = table(1, shape);

  test("its path meets the optimality conditions on the rows, and reports their residual", () => {
    for (const fit of recoverPath(A, b, { ...OPTIONS, count: 12, ratio: 1e-5 })) {
      expect(fit.status).toBe("converged");
      expect(breach(A, b, fit)).toBeLessThan(1e-4);
      expect(fit.residual / Math.hypot(...missesOf(A, b, fit))).toBeCloseTo(1, 8);
    }
  });

  test("so does one solve on many more such rows", () => {
    const large = table(1, { ...shape, rows: 9000 });
    const fit = recover(large.A, large.b, { ...OPTIONS, lambda: 0.5 });
    expect(fit.status).toBe("converged");
    expect(breach(large.A, large.b, fit)).toBeLessThan(1e-4);
    expect(fit.residual / Math.hypot(...missesOf(large.A, large.b, fit))).toBeCloseTo(1, 8);
  });

  test("its cross-validated errors are those of fits on each fold's rows", () => {
    const fit = recover(A, b, { ...OPTIONS, lambda: "auto", folds: 3, seed: 4 });
    expect(breach(A, b, fit)).toBeLessThan(1e-4);
    const { lambdas, errors } = fit.crossValidation;
    const order = [...new Random(4).permutation(A.length)];
    for (const k of [5, lambdas.indexOf(fit.lambda), lambdas.length - 1]) {
      const squares = [0, 1, 2].flatMap((fold) => {
        const pick = (values, heldOut) =>
          order.filter((_, at) => (at % 3 === fold) === heldOut).map((i) => values[i]);
        const model = recover(pick(A, false), pick(b, false), { ...OPTIONS, lambda: (lambdas[k] * 2) / 3 });
        return [...missesOf(pick(A, true), pick(b, true), model)].map((miss) => miss ** 2);
      });
      expect(Math.abs(errors[k] / (sum(squares) / A.length) - 1)).toBeLessThan(0.02);
    }
  });
});

test.each([{}, TABLES["a constant, a copy and a full set of indicators"]])(
  "a tall path leaves columns unpenalised, %#",
  (shape) => {
    const { A, b } = table(2, shape);
    const weights = A[0].map((_, j) => (j < 2 ? 0 : j));
    for (const fit of recoverPath(A, b, { ...OPTIONS, weights, count: 6 }))
      expect(breach(A, b, fit, weights)).toBeLessThan(1e-4);
  },
);

test("a tall path down to λ = 0 fits exact data to the last digits", () => {
  const { A, b } = table(3, { noise: 0 });
  const fit = recoverPath(A, b, { ...OPTIONS, lambdas: [10, 1e-3, 0] }).at(-1);
  expect(fit.status).toBe("converged");
  expect(fit.residual).toBeLessThan(1e-11);
});

test("a time stamp's offset leaves a tall path's residuals true", () => {
  const { A, b } = table(4, { alter: (row) => row.with(0, 1.7e12 + row[0]) });
  for (const fit of recoverPath(A, b, { ...OPTIONS, count: 5 }))
    expect(fit.residual / Math.hypot(...missesOf(A, b, fit))).toBeCloseTo(1, 10);
});

describe("cross-validation", () => {
  test.each([1, 0.5])("follows the whole default grid, well past the least error, p = %f", (p) => {
    const { A, b } = table(5, { rows: 150, columns: 90, noise: 2 });
    const { lambda, crossValidation } = recover(A, b, { ...OPTIONS, p, lambda: "auto" });
    const { lambdas, errors } = crossValidation;
    expect(lambdas.length).toBe(50);
    expect(errors.at(-1)).toBeGreaterThan(1.2 * errors[lambdas.indexOf(lambda)]);
  });

  test("goes on through a rise while useless columns in large units come in first", () => {
    const alter = (row) => row.map((entry, j) => (j < 4 ? entry : 1000 * (entry - row[4])));
    const { A, b } = table(6, { rows: 150, columns: 70, alter });
    const { errors } = recover(A, b, { p: 1, intercept: true, lambda: "auto" }).crossValidation;
    expect(Math.max(...errors)).toBeGreaterThan(1.5 * errors[0]);
    expect(Math.min(...errors)).toBeLessThan(0.3 * errors[0]);
  });
});

test("a path on word counts, which all grow with a text's length, meets the optimality conditions", () => {
  const random = new Random(8);
  const A = Array.from({ length: 300 }, () => {
    const length = Math.exp(random.normal());
    return Array.from(random.normals(250), (entry) => Math.max(0, Math.round(length * (entry - 1.2))));
  });
  const b = A.map((row) => row[0] - row[1] + row[2] + random.normal());
  for (const fit of recoverPath(A, b, { ...OPTIONS, count: 20, ratio: 0.01 }))
    expect(breach(A, b, fit)).toBeLessThan(1e-4);
});

test("a sparse matrix gives its rows in any order", () => {
  const random = new Random(7);
  const dense = DenseMatrix.from(9, 6, (_, j) => (j === 2 ? 0 : Math.max(0, random.normal())));
  for (const rows of [[], [0], [1, 4, 8], [8, 1, 1], [0, 1, 2, 3, 4, 5, 6, 7, 8]])
    expect(SparseMatrix.fromDense(dense).selectRows(rows)).toEqual(
      SparseMatrix.fromDense(dense.selectRows(rows)),
    );
});
