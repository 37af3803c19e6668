import { afterEach, describe, expect, test, vi } from "vitest";
import {
  DenseMatrix,
  InfeasibleError,
  InputError,
  proxLp,
  Random,
  recover,
  recoverPath,
  SparseMatrix,
  transforms,
} from "../../lib/src/index.js";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";

// The solvers of large problems are tested here on small ones, which would otherwise be read into a matrix.
vi.mock("../../lib/src/tasks/problems/best-form.js", () => ({
  OPERATOR_ENTRIES: 0,
  SMALL: 0,
  bestForm: (A) => A,
}));

const times = (A, x) => A.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
const transposedTimes = (A, y) => A[0].map((_, j) => A.reduce((sum, row, i) => sum + row[j] * y[i], 0));
const errors = (A, b, x, intercept = 0) => times(A, x).map((fit, i) => b[i] - fit - intercept);
const objective = (A, b, x, p, lambda) =>
  Math.hypot(...errors(A, b, x)) ** 2 / 2 + lambda * x.reduce((sum, entry) => sum + Math.abs(entry) ** p, 0);
const largestPull = (A, b) => Math.max(...transposedTimes(A, b).map(Math.abs));

function instance(seed, rows, columns, { correlation = 0, density = 1, nonzeros = 8, noise = 0.3 } = {}) {
  const random = new Random(seed);
  const A = Array.from({ length: rows }, () => {
    let last = random.normal();
    return Array.from({ length: columns }, () => {
      last = correlation * last + Math.sqrt(1 - correlation ** 2) * random.normal();
      return random.uniform() < density ? last : 0;
    });
  });
  const truth = new Float64Array(columns);
  for (const j of random.sample(columns, nonzeros)) truth[j] = random.sign() * random.uniform(1, 2);
  return { A, truth, b: times(A, truth).map((value) => value + noise * random.normal()) };
}

const asOperator = (A) => ({
  rows: A.length,
  columns: A[0].length,
  apply: (x, out) => out.set(times(A, x)),
  applyTransposed: (y, out) => out.set(transposedTimes(A, y)),
});
const FORMS = {
  dense: (A) => A,
  sparse: (A) => SparseMatrix.fromDense(DenseMatrix.from(A.length, A[0].length, (i, j) => A[i][j])),
  operator: asOperator,
};

/** The largest breach of the lasso's optimality conditions, over λ. */
function lassoBreach(A, b, { x, intercept }, lambda, { weights, nonNegative } = {}) {
  const breaches = transposedTimes(A, errors(A, b, x, intercept)).map((pull, j) => {
    const price = lambda * (weights?.[j] ?? 1);
    return x[j] === 0
      ? (nonNegative ? pull : Math.abs(pull)) - price
      : Math.abs(pull - price * Math.sign(x[j]));
  });
  return Math.max(...breaches) / lambda;
}

function proximalGradient(A, b, start, p, lambda) {
  let direction = A[0].map((_, j) => Math.sin(j + 1));
  let curvature = 1;
  for (let k = 0; k < 200; k++) {
    direction = transposedTimes(A, times(A, direction)).map((entry) => entry / curvature);
    curvature *= Math.hypot(...direction);
    direction = direction.map((entry, _, all) => entry / Math.hypot(...all));
  }
  let x = start;
  for (let k = 0; k < 1000; k++) {
    const pull = transposedTimes(A, errors(A, b, x));
    x = proxLp(
      x.map((entry, j) => entry + pull[j] / curvature),
      { p, lambda: lambda / curvature },
    );
  }
  return x;
}

afterEach(() => useKernels("simd"));

describe.each(Object.entries(FORMS))("a penalty on a %s A", (form, wrap) => {
  const density = form === "sparse" ? 0.15 : 1;

  test.each([0, 0.9])("p = 1 meets the optimality conditions, correlation %f", (correlation) => {
    for (const [seed, share] of [0.5, 0.05, 0.003].entries()) {
      const { A, b } = instance(seed, 40, 90, { correlation, density });
      const lambda = share * largestPull(A, b);
      const result = recover(wrap(A), b, { p: 1, lambda });
      expect(result.status).toBe("converged");
      expect(lassoBreach(A, b, result, lambda)).toBeLessThan(1e-4);
      expect(result.objective / objective(A, b, result.x, 1, lambda)).toBeCloseTo(1, 10);
    }
  });

  test.each([0, 0.9])(
    "p = ½ is no worse than proximal gradient from the lasso, correlation %f",
    (correlation) => {
      for (const [seed, share] of [0.3, 0.05, 0.01].entries()) {
        const { A, b } = instance(seed, 30, 60, { correlation, density });
        const lambda = share * largestPull(A, b);
        const peer = proximalGradient(A, b, recover(A, b, { p: 1, lambda }).x, 0.5, lambda);
        const { x, status } = recover(wrap(A), b, { lambda });
        expect(status).toBe("converged");
        expect(objective(A, b, x, 0.5, lambda)).toBeLessThanOrEqual(
          objective(A, b, peer, 0.5, lambda) * (1 + 1e-9),
        );
      }
    },
  );

  test("leaves zero whenever one column pays", () => {
    const { A, b } = instance(3, 30, 60, { correlation: 0.9, density });
    // One column a pays below λ = ‖a‖²·(⅔|aᵀb|/‖a‖²)^1.5.
    const entering = transposedTimes(A, b).map((pull, j) => {
      const squares = A.reduce((sum, row) => sum + row[j] ** 2, 0);
      return squares && squares * (((2 / 3) * Math.abs(pull)) / squares) ** 1.5;
    });
    const lambda = 0.95 * Math.max(...entering);
    expect(objective(A, b, recover(wrap(A), b, { lambda }).x, 0.5, lambda)).toBeLessThan(
      Math.hypot(...b) ** 2 / 2,
    );
  });

  test("an intercept, weights, non-negativity and a constant column", () => {
    const made = instance(4, 50, 30, { density });
    const A = made.A.map((row) => [...row, 0.1, 0]);
    const b = made.b.map((value) => value + 40);
    const weights = A[0].map((_, j) => (j === 2 ? 0 : 1 + (j % 3)));
    for (const nonNegative of [false, true]) {
      const result = recover(wrap(A), b, { p: 1, lambda: 2, intercept: true, weights, nonNegative });
      expect(result.status).toBe("converged");
      expect(lassoBreach(A, b, result, 2, { weights, nonNegative })).toBeLessThan(1e-4);
      expect(errors(A, b, result.x, result.intercept).reduce((sum, error) => sum + error)).toBeCloseTo(0, 8);
      expect(result.x[30]).toBe(0);
      expect(Math.min(...result.x) >= 0).toBe(nonNegative);
      expect(result.predict(A)[7]).toBeCloseTo(times(A, result.x)[7] + result.intercept, 10);
    }
  });

  test.each([1e-8, 1e9])("scaling the data by %f scales the answer", (scale) => {
    const { A, b } = instance(5, 30, 60, { density });
    const plain = recover(wrap(A), b, { lambda: 2 });
    const scaled = recover(
      wrap(A.map((row) => row.map((entry) => entry * scale))),
      b.map((value) => value * scale),
      { lambda: 2 * scale ** 2 },
    );
    expect(scaled.support).toEqual(plain.support);
    expect(scaled.objective / scale ** 2).toBeCloseTo(plain.objective, 6);
  });

  test("a bound with an unpenalised column of zeros matches the active-set method", () => {
    const { A, b, truth } = instance(6, 50, 100, {
      density: Math.max(density, 0.2),
      nonzeros: 6,
      noise: 0.05,
    });
    const padded = wrap(A.map((row) => [...row, 0]));
    const weights = [...truth.map(() => 1), 0];
    const l1 = recover(padded, b, { p: 1, epsilon: 0.3, weights });
    expect(l1.objective / recover(A, b, { p: 1, epsilon: 0.3 }).objective).toBeCloseTo(1, 6);
    const half = recover(padded, b, { epsilon: 0.3, weights });
    for (const { status, x } of [l1, half]) {
      expect(status).toBe("converged");
      expect(Math.hypot(...errors(A, b, x))).toBeLessThanOrEqual(0.3 * (1 + 1e-6));
    }
    expect(half.support.length).toBeLessThan(l1.support.length);
    const exact = recover(padded, times(A, truth), { weights });
    expect(exact.support).toHaveLength(6);
    expect(Math.hypot(...exact.x.map((entry, j) => entry - (truth[j] ?? 0)))).toBeLessThan(1e-8);
  });

  test.each([{}, { epsilon: 1.5 }, { p: 1, epsilon: 1.5 }, { lambda: 2 }])(
    "weights of all ones change nothing, %j",
    (options) => {
      const { A, b } = instance(15, 30, 60, { density: Math.max(density, 0.3), correlation: 0.5 });
      const weights = A[0].map(() => 1);
      expect(recover(wrap(A), b, { ...options, weights }).x).toEqual(recover(wrap(A), b, options).x);
    },
  );

  test("an unreachable bound names the least-squares residual", () => {
    const { A, b } = instance(7, 40, 10, { density: Math.max(density, 0.2), nonzeros: 3 });
    const smallest = (solve) => {
      try {
        solve();
      } catch (error) {
        if (error instanceof InfeasibleError) return error.smallest;
      }
    };
    const expected = smallest(() => recover(A, b));
    for (const epsilon of [0, 0.1]) {
      expect(
        smallest(() => recover(wrap(A), b, { epsilon, weights: A[0].map((_, j) => Math.sign(j)) })),
      ).toBeCloseTo(expected, 6);
    }
  });

  test("a run that is cut short says so", () => {
    const { A, b } = instance(8, 40, 90, { density });
    for (const p of [0.5, 1]) {
      expect(recover(wrap(A), b, { p, lambda: 0.1, maxIterations: 2 }).status).toBe("max-iterations");
      expect(recover(wrap(A), b, { p, lambda: 0.1, timeLimit: 0 }).status).toBe("time-limit");
      expect(recover(wrap(A), b, { p, lambda: "auto", onIteration: () => false }).status).toBe("stopped");
    }
  });

  test("a path solves each of its λ", () => {
    const { A, b } = instance(9, 40, 60, { density, correlation: 0.5 });
    const path = recoverPath(wrap(A), b, { p: 1, count: 12, intercept: true });
    expect(path[0].support).toEqual([]);
    expect(path[1].support).not.toEqual([]);
    for (const point of path) expect(lassoBreach(A, b, point, point.lambda)).toBeLessThan(1e-4);
  });

  test("b = 0 and λ = 0", () => {
    const { A, b } = instance(10, 40, 10, { density: Math.max(density, 0.2), nonzeros: 3 });
    for (const lambda of [1, "auto"]) {
      expect(
        recover(
          wrap(A),
          b.map(() => 0),
          { lambda },
        ),
      ).toMatchObject({ support: [], status: "converged" });
    }
    expect(largestPull(A, errors(A, b, recover(wrap(A), b, { lambda: 0 }).x))).toBeLessThan(1e-6);
  });
});

describe("the lasso on a partial DCT", () => {
  const n = 256;
  const cosines = (rows) =>
    Array.from(rows, (k) =>
      Array.from(
        { length: n },
        (_, j) => Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * k * (j + 0.5)) / n),
      ),
    );
  const solve = (rows, random, options = {}) => {
    const A = cosines(rows);
    const truth = new Float64Array(n);
    for (const j of random.sample(n, 8)) truth[j] = random.normal();
    const b = times(A, truth).map((value) => value + 0.002 * random.normal());
    const lambda = 0.01 * largestPull(A, b);
    const result = recover(transforms.partialDct(n, rows), b, { p: 1, lambda, ...options });
    expect(result.status).toBe("converged");
    expect(lassoBreach(A, b, result, lambda, options)).toBeLessThan(1e-6);
    return result;
  };

  test("random rows take few steps", () => {
    const random = new Random(1);
    const steps = Array.from({ length: 9 }, () => solve(random.sample(n, 64), random).iterations);
    expect(steps.sort((a, b) => a - b)[4]).toBeLessThan(45);
  });

  test("the lowest rows, whose columns are far from random, are solved too", () => {
    solve([...Array(64).keys()], new Random(2));
  });

  test.each([
    { nonNegative: true },
    { intercept: true },
    { weights: Array.from({ length: n }, (_, j) => (j ? 1 + (j % 3) : 0)) },
  ])("takes the regression options, %#", (options) => {
    const random = new Random(3);
    solve(random.sample(n, 64), random, options);
  });

  test("a changed copy of the operator is checked like any other", () => {
    const A = { ...transforms.partialDct(8, [1, 2]), applyTransposed: (_, out) => out.fill(1) };
    expect(() => recover(A, [1, 2], { p: 1, lambda: 0.1 })).toThrow(/adjoint/);
  });
});

test("an ℓ½ path ends lower than plain coordinate descent along it", () => {
  let ratio = 0;
  for (let seed = 0; seed < 8; seed++) {
    const { A, b } = instance(seed, 30, 60, { correlation: 0.8 });
    const columns = A[0].map((_, j) => A.map((row) => row[j]));
    const [x, residual] = [new Float64Array(60), [...b]];
    for (const point of recoverPath(A, b, { count: 10 })) {
      for (let visit = 0; visit < 50 * 60; visit++) {
        const j = visit % 60;
        const [squares, pull] = times([columns[j], residual], columns[j]);
        const [next] = proxLp([x[j] + pull / squares], { lambda: point.lambda / squares });
        for (let i = 0; i < 30; i++) residual[i] -= (next - x[j]) * columns[j][i];
        x[j] = next;
      }
      ratio += objective(A, b, point.x, 0.5, point.lambda) / objective(A, b, x, 0.5, point.lambda) / 80;
    }
  }
  expect(ratio).toBeLessThan(0.99);
});

test.each([89, 107, 214, 884])(
  "the search for λ under a bound ends though the support jumps, seed %i",
  (seed) => {
    const random = new Random(seed);
    const correlation = (seed % 3) * 0.3;
    let last = 0;
    const A = Array.from({ length: 80 }, () =>
      Array.from({ length: 256 }, (_, j) => {
        last = j ? correlation * last + Math.sqrt(1 - correlation ** 2) * random.normal() : random.normal();
        return last;
      }),
    );
    const truth = new Float64Array(256);
    for (const j of random.sample(256, 15 + (seed % 4) * 5)) truth[j] = random.normal();
    const noise = random.normals(80).map((entry) => 0.05 * entry);
    const [b, epsilon] = [times(A, truth).map((value, i) => value + noise[i]), Math.hypot(...noise)];
    const { x, intercept, status } = recover(A, b, { intercept: true, epsilon, maxIterations: 3000 });
    expect(status).toBe("converged");
    expect(Math.hypot(...errors(A, b, x, intercept))).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
  },
);

test("standardising makes the answer independent of the columns' units", () => {
  const { A, b } = instance(11, 60, 20);
  const units = A[0].map((_, j) => 10 ** (j - 10));
  const options = { lambda: 5, standardize: true, intercept: true };
  const plain = recover(A, b, options);
  const converted = recover(
    A.map((row) => row.map((entry, j) => (entry + 3) * units[j])),
    b,
    options,
  );
  expect(plain.support).toHaveLength(8);
  for (const [j, unit] of units.entries()) expect(converted.x[j] * unit).toBeCloseTo(plain.x[j], 5);
});

test("cross-validation finds the model, repeatably, and scores held-out rows", () => {
  const { A, b, truth } = instance(12, 80, 120);
  const result = recover(A, b, { lambda: "auto", intercept: true });
  expect(Math.hypot(...result.x.map((entry, j) => entry - truth[j]))).toBeLessThan(0.3);
  expect(recover(A, b, { lambda: "auto", intercept: true }).x).toEqual(result.x);
  expect(recover(A, b, { lambda: "auto", intercept: true, seed: 1 }).crossValidation).not.toEqual(
    result.crossValidation,
  );

  const [rows, target] = [A.slice(0, 12), b.slice(0, 12)];
  const { lambdas, errors: measured } = recover(rows, target, {
    p: 1,
    lambda: "auto",
    folds: 12,
  }).crossValidation;
  const leftOut = rows.map((row, i) => {
    const fit = recover(rows.toSpliced(i, 1), target.toSpliced(i, 1), {
      p: 1,
      lambda: (lambdas[15] * 11) / 12,
    });
    return (fit.predict([row])[0] - target[i]) ** 2;
  });
  expect(measured[15] / (leftOut.reduce((sum, error) => sum + error) / 12)).toBeCloseTo(1, 2);
});

test.each([1, 0.15])("the plain kernels give the same path, density %f", (density) => {
  const { A, b } = instance(13, 40, 60, { density });
  const objectives = () =>
    [0.3, 0.5, 1].flatMap((p) =>
      recoverPath(A, b, { p, count: 8, intercept: true }).map((point) => point.objective),
    );
  const simd = objectives();
  useKernels("plain");
  for (const [k, value] of objectives().entries()) expect(value / simd[k]).toBeCloseTo(1, 6);
});

test("bad input is refused by name", () => {
  const { A, b } = instance(14, 10, 12);
  const wrongAdjoint = {
    ...asOperator(A),
    applyTransposed: (y, out) => out.set(transposedTimes(A, y).reverse()),
  };
  for (const [solve, message] of [
    [() => recover(wrongAdjoint, b, { lambda: 1 }), /^A.*(adjoint|transpose)/i],
    [() => recover(A, b, { lambda: -1 }), /^lambda/],
    [() => recover(A, b, { lambda: 1, epsilon: 1 }), /^lambda: cannot go with epsilon/],
    [() => recover(A, b, { lambda: "auto", folds: 11 }), /^folds: .*only 10 rows/],
    [() => recover(A, b, { lambda: 1, weights: [1] }), /^weights: has length 1/],
    [() => recover(A, b, { lambda: 1, weights: A[0].map(() => -1) }), /^weights: entry 0/],
    [() => recover(A, b, { method: "admm", intercept: true }), /^intercept/],
    [() => recoverPath(A, b, { lambdas: [1, 2] }), /^lambdas: .*falling/],
  ]) {
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(message);
  }
});
