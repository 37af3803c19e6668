/** Offsets, units and collinear columns. Each right value is known by construction, or from the same problem in kinder terms. */
import { describe, expect, test } from "vitest";
import {
  classify,
  InfeasibleError,
  losses,
  minimizeLoss,
  minimizeNorm,
  NumericalError,
  Random,
  recover,
  SparseMatrix,
  sets,
} from "../../lib/src/index.js";
import { asSparse, dot, range } from "../properties/tables.js";

const TABLE = { intercept: true, standardize: true };
const distance = (u, v) => Math.hypot(...u.map((entry, i) => entry - v[i]));

describe("a column with a large offset", () => {
  const clocks = [
    [1.7e9, 60],
    [1.7e9, 1],
    [1.7e12, 1],
  ];
  const labels = range(40).map((i) => +(i + 8 * Math.sin(7 * i) > 20));
  const stamps = (start, step) => range(40).map((i) => [start + step * i, 1]);

  test.each([
    [1.7e9, 60, 0.5, 9.919637],
    [1.7e9, 3600, 0.5, 9.913185],
    [1.7e12, 1, 1, 9.945114],
  ])("in a logistic loss, from %d in steps of %d at p = %d", (start, step, p, optimum) => {
    const fit = minimizeLoss(losses.logistic(stamps(start, step), labels), {
      p,
      lambda: 0.1,
      weights: [1, 0],
    });
    expect(fit.status).toBe("converged");
    expect(fit.objective).toBeCloseTo(optimum, 5);
  });

  test.each([0.5, 1])("in a loss of the user's own, at p = %d", (p) => {
    const counts = range(40).map((i) => Math.round(Math.exp(i / 15) + Math.sin(i * i) ** 2));
    const poisson = (X) => ({
      dimension: 2,
      value: (w) => X.reduce((total, row, i) => total + Math.exp(dot(row, w)) - counts[i] * dot(row, w), 0),
      gradient: (w, out) =>
        out.set(
          [0, 1].map((j) =>
            X.reduce((total, row, i) => total + row[j] * (Math.exp(dot(row, w)) - counts[i]), 0),
          ),
        ),
    });
    const [fit, expected] = [1.7e9, 0].map((start) =>
      minimizeLoss(poisson(stamps(start, 60)), { p, lambda: 0.1, weights: [1, 0] }),
    );
    expect(fit).toMatchObject({ status: "converged", support: [0, 1] });
    expect(fit.objective).toBeCloseTo(expected.objective, 4);
  });

  const oneHot = (rows, levels, start, step) =>
    range(rows).map((i) => [...range(levels).map((j) => +(j === (7 * i) % levels)), start + step * i]);
  const targetOf = (table) =>
    table.map((row, i) => 3 * row[2] - 2 * row[9] + (4 * i) / table.length + 0.1 * Math.sin(i * i));

  test.each(clocks)("beside one-hot columns, from %d in steps of %d", (start, step) => {
    const y = targetOf(oneHot(120, 30, 0, 1));
    const fit = recover(oneHot(120, 30, start, step), y, { ...TABLE, p: 1, lambda: 2, maxIterations: 600 });
    expect(fit.status).toBe("converged");
    expect(fit.objective).toBeCloseTo(4.368477227, 8);
  });

  test.each([{ lambda: 2 }, { epsilon: 4 }])(
    "in a large sparse table, where the one-hot columns are the intercept: %j",
    (form) => {
      const y = targetOf(oneHot(1200, 60, 0, 1));
      const options = { p: 1, weights: [...range(60).fill(0), 1], ...form };
      const [fit, expected] = [1.7e12, 0].map((start) =>
        recover(asSparse(oneHot(1200, 60, start, 1)), y, options),
      );
      expect(fit.status).toBe("converged");
      expect(fit.objective / expected.objective).toBeCloseTo(1, 5);
    },
  );

  test.each([{ lambda: 0.5 }, { epsilon: 5 }])("in an operator too large to be read: %j", (form) => {
    const [rows, columns, random] = [1100, 1000, new Random(1)];
    const entries = range(8 * rows).map((k) => [k >> 3, 1 + ((k * 7919) % (columns - 1)), random.normal()]);
    const matrixFrom = (start) => {
      const all = [...entries, ...range(rows).map((i) => [i, 0, start + i])];
      const [rowIndices, columnIndices, values] = [0, 1, 2].map((k) => all.map((entry) => entry[k]));
      return SparseMatrix.fromTriplets({ rows, columns, rowIndices, columnIndices, values });
    };
    const [plain, moved] = [0, 1.7e12].map(matrixFrom);
    const b = plain.column(5).map((entry, i) => 3 * entry + i / 100 + 0.1 * random.normal());
    const operator = {
      rows,
      columns,
      apply: (x, out) => moved.apply(x, out),
      applyTransposed: (y, out) => moved.applyTransposed(y, out),
    };
    const options = { p: 1, intercept: true, ...form };
    const fit = recover(operator, b, options);
    expect(fit.status).toBe("converged");
    expect(fit.objective / recover(plain, b, options).objective).toBeCloseTo(1, 4);
  });

  test.each(clocks)(
    "leaves an exact line exact, in the model that is returned: from %d in steps of %d",
    (start, step) => {
      const [X, y] = [range(30).map((i) => [start + step * i]), range(30).map((i) => i / 7)];
      const fit = recover(X, y, { intercept: true });
      expect(fit.status).toBe("converged");
      expect(distance(y, fit.predict(X))).toBeLessThan(1e-9 * Math.hypot(...y));
    },
  );

  test("leaves separable classes separated, in the model that is returned", () => {
    const [X, y] = [range(30).map((i) => [1.7e12 + 3 * i]), range(30).map((i) => (i < 11 ? -1 : 1))];
    const fit = classify(X, y, { p: 1 });
    expect(fit.status).toBe("converged");
    expect(fit.weights[0]).toBeCloseTo(2 / 3, 4);
    expect(Math.min(...fit.scores(X).map((score, i) => score * y[i]))).toBeGreaterThan(1 - 1e-7);
  });

  test("is not seen by onIteration, whose x is the caller's", () => {
    let last = [];
    const fit = recover(stamps(1e6, 1), labels, {
      p: 1,
      lambda: 0.1,
      weights: [1, 0],
      onIteration: ({ x }) => (last = [...x]),
    });
    expect(last[1] / fit.x[1]).toBeCloseTo(1, 6);
  });
});

describe("a bound that can be met is not refused", () => {
  test.each([0.1, 1e12 / 3, 0])("a constant target of %d", (level) => {
    const fit = recover([[1], [3], [2]], [level, level, level], { intercept: true });
    expect(fit).toMatchObject({ status: "converged", support: [], intercept: level, residual: 0 });
  });

  test.each([
    [2, 1.7e9, 60],
    [10, 1.7e12, 864e5],
    [30, 1.7e12, 1e3],
  ])("a line through %d timestamps", (rows, start, step) => {
    const [A, b] = [range(rows).map((i) => [1, start + step * i]), range(rows)];
    const ball = sets.residualBall(A, b, 0.01);
    for (const fit of [
      recover(A, b, { epsilon: 0.01 }),
      minimizeNorm([ball]),
      minimizeNorm([ball], { p: 2 }),
    ]) {
      expect(fit.status).toBe("converged");
      expect(fit.x[1] * step).toBeCloseTo(1, 1);
    }
  });

  test("units 1e12 apart, with a bound that only the smallest can meet", () => {
    const random = new Random(2);
    const A = range(20).map(() => [1e6, 1, 1e-6].map((unit) => unit * random.normal()));
    const b = A.map((row) => dot(row, [1e-6, 1, 1e6]));
    for (const fit of [
      recover(A, b, { epsilon: 1e-3 }),
      recover(A, b, { epsilon: 1e-3, intercept: true, nonNegative: true }),
      minimizeNorm([sets.residualBall(A, b, 1e-3), sets.nonNegative(3)]),
      minimizeNorm([sets.affine(A, b)], { p: 1.5 }),
    ]) {
      expect(fit.status).toBe("converged");
      expect(fit.x[2] / 1e6).toBeCloseTo(1, 2);
    }
  });

  test("a hinge-loss set in units 1e12 apart", () => {
    const [X, y] = [
      range(30).map((i) => [1e-6 * i, 1e6 * Math.sin(i * i)]),
      range(30).map((i) => (i < 12 ? -1 : 1)),
    ];
    const set = sets.hingeLoss(X, y, 0.05, { bias: true });
    expect(minimizeNorm([set]).status).toBe("converged");
    expect(() => set.project(new Float64Array(3), new Float64Array(3))).toThrow(/scale them/);
  });

  test("half-spaces that meet far away, at a narrow angle", () => {
    const wedge = sets.intersection([sets.halfspace([1e-4, 1], -1e-3), sets.halfspace([1e-4, -1], -1e-3)], {
      maxIterations: 1000,
    });
    expect(() => wedge.project(Float64Array.of(0, 5), new Float64Array(2))).toThrow(NumericalError);
  });

  test("one that x ≥ 0 rules out names the least residual under that rule", () => {
    // The second entry would be −1, so the best is the mean of the first two rows, and nothing for the third.
    const solve = () =>
      recover(
        [
          [1, 0],
          [1, 0],
          [0, 1],
        ],
        [1, 3, -1],
        { nonNegative: true, epsilon: 1.5 },
      );
    expect(solve).toThrow(InfeasibleError);
    expect(solve).toThrow(Math.sqrt(3).toPrecision(7));
  });
});

describe("collinear columns", () => {
  test.each([
    ["Hilbert's", 0, () => range(12).map((i) => range(30).map((j) => 1 / (1 + i + j)))],
    [
      "oversampled cosines",
      9,
      (random) =>
        range(30)
          .map(() => random.uniform())
          .map((w) => range(200).map((j) => Math.cos((2 * Math.PI * w * j) / 50))),
    ],
    ["powers", 14, () => range(30).map((i) => range(14).map((j) => (1 + i / 29) ** j))],
  ])("an exact fit is no larger than the planted one: %s", (_, seed, make) => {
    const random = new Random(seed);
    const A = make(random);
    const planted = A[0].map(() => 0);
    for (const j of random.sample(planted.length, 3)) planted[j] = random.sign();
    const b = A.map((row) => dot(row, planted));
    const { x, status, objective } = recover(A, b, { p: 1 });
    expect(status).toBe("converged");
    expect(objective).toBeLessThan(3.000001);
    expect(
      distance(
        b,
        A.map((row) => dot(row, x)),
      ),
    ).toBeLessThan(1e-9 * Math.hypot(...b));
  });

  const hours = [
    range(30).map((i) => [1, 2].map((k) => (1.7e12 + 36e5 * i) ** k)),
    range(30).map((i) => ((i - 15) / 10) ** 2),
  ];
  const years = [
    range(60).map((i) => [1, 2, 3].map((k) => (1990 + i / 2) ** k)),
    range(60).map((i) => ((i - 30) / 20) ** 3),
  ];

  test.each([
    ["squared timestamps", ...hours, { epsilon: 0.1 }],
    ["powers of the year", ...years, { epsilon: 0.5, p: 1 }],
  ])("a polynomial is fitted in a few steps: %s", (_, A, y, options) => {
    const fit = recover(A, y, { ...TABLE, ...options, maxIterations: 200 });
    expect(fit.status).toBe("converged");
    expect(distance(y, fit.predict(A)) / options.epsilon).toBeCloseTo(1, 5);
  });

  test.each([0.5, 1])("a tiny λ fits the cubic in the year, at p = %d", (p) => {
    const fit = recover(...years, { ...TABLE, p, lambda: 1e-16, maxIterations: 5000 });
    expect(fit.status).toBe("converged");
    expect(fit.residual).toBeLessThan(1e-3);
  });

  test("ten powers are cross-validated in a bounded number of steps", () => {
    const A = range(60).map((i) => range(10).map((k) => (i / 60) ** (k + 1)));
    const y = range(60).map((i) => Math.sin(i / 10) + 0.1 * Math.sin(i * i));
    const fit = recover(A, y, { ...TABLE, lambda: "auto", maxIterations: 5000 });
    expect(fit.status).toBe("converged");
    // The noise alone has a norm of 0.54.
    expect(fit.residual).toBeLessThan(0.6);
  });

  test("a logistic fit on powers of the year is that on powers of the centred year", () => {
    const y = range(60).map((i) => +(Math.abs(i - 30) + 12 * Math.sin(7 * i) > 15));
    const solve = (first) =>
      minimizeLoss(
        losses.logistic(
          range(60).map((i) => [first + i, (first + i) ** 2, 1]),
          y,
        ),
        { lambda: 0, weights: [1, 1, 0], maxIterations: 3000 },
      );
    expect(solve(1990).status).toBe("converged");
    expect(solve(1990).loss).toBeCloseTo(solve(-30).loss, 6);
  });
});

describe("the same problem in other words", () => {
  test.each([0.5, 1])("intercept and standardize are centring and scaling by hand, at p = %d", (p) => {
    const random = new Random(3);
    const base = range(100).map(() => [...random.normals(6)].map((entry) => 3 + entry));
    const A = base.map((row) => row.flatMap((u, j) => [u, ...row.slice(j).map((v) => u * v)]));
    const y = base.map((row) => row[0] * row[1] - 2 * row[4] + random.normal());
    const centred = (values) => values.map((value) => value - values.reduce((u, v) => u + v) / values.length);
    const columns = A[0].map((_, j) => centred(A.map((row) => row[j])));
    const byHand = A.map((_, i) => columns.map((column) => (10 * column[i]) / Math.hypot(...column)));
    const [fit, expected] = [
      recover(A, y, { ...TABLE, p, epsilon: 9.5 }),
      recover(byHand, centred(y), { p, epsilon: 9.5 }),
    ];
    expect(fit.support).toEqual(expected.support);
    expect(fit.objective / expected.objective).toBeCloseTo(1, 8);
  });
});
