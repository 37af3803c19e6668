import { afterEach, describe, expect, test, vi } from "vitest";
import {
  DenseMatrix,
  InputError,
  losses,
  minimizeLoss,
  NumericalError,
  penalties,
  Random,
  recover,
  recoverPath,
  SparseMatrix,
} from "../../lib/src/index.js";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";

// The solvers of large problems are tested here on small ones, which would otherwise be read into a matrix.
vi.mock("../../lib/src/tasks/problems/best-form.js", () => ({
  OPERATOR_ENTRIES: 0,
  SMALL: 0,
  bestForm: (A) => A,
}));

const random = new Random(1);
const A = Array.from({ length: 40 }, () => Array.from(random.normals(60)));
const times = (x) => A.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
const transposedTimes = (y) => A[0].map((_, j) => A.reduce((sum, row, i) => sum + row[j] * y[i], 0));
const truth = A[0].map((_, j) => ({ 3: 2, 17: -1.5, 40: 1 })[j] ?? 0);
const b = times(truth).map((value) => value + 0.05 * random.normal());

const log = {
  value: (t, lambda) => lambda * Math.log1p(4 * t),
  slope: (t, lambda) => (4 * lambda) / (1 + 4 * t),
};
const root = {
  value: (t, lambda) => lambda * Math.sqrt(t),
  slope: (t, lambda) => lambda / (2 * Math.sqrt(t)),
};

/** The largest breach of stationarity under the log penalty, over λ. */
function breach({ x }, lambda) {
  const pulls = transposedTimes(times(x).map((fit, i) => b[i] - fit));
  const breaches = pulls.map((pull, j) => {
    const price = log.slope(Math.abs(x[j]), lambda);
    return x[j] === 0 ? Math.abs(pull) - price : Math.abs(pull - price * Math.sign(x[j]));
  });
  return Math.max(...breaches) / lambda;
}

afterEach(() => useKernels("simd"));

describe.each([
  ["a dense matrix", A, "simd"],
  ["a dense matrix and the plain kernels", A, "plain"],
  ["a sparse matrix", SparseMatrix.fromDense(DenseMatrix.from(40, 60, (i, j) => A[i][j])), "simd"],
  [
    "an operator",
    {
      rows: 40,
      columns: 60,
      apply: (x, out) => out.set(times(x)),
      applyTransposed: (y, out) => out.set(transposedTimes(y)),
    },
    "simd",
  ],
])("a penalty of one's own, with %s", (_, form, kernels) => {
  test("finds the model at a stationary point", () => {
    useKernels(kernels);
    const options = { penalty: log, lambda: 0.5 };
    for (const result of [recover(form, b, options), minimizeLoss(losses.leastSquares(form, b), options)]) {
      expect(result).toMatchObject({ status: "converged", support: [3, 17, 40] });
      expect(breach(result, 0.5)).toBeLessThan(1e-4);
    }
  });

  test("has a path of stationary points", () => {
    useKernels(kernels);
    const path = recoverPath(form, b, { penalty: log, count: 10 });
    // An operator's column norms are estimates, and so is the λ at which x leaves zero.
    expect(path[0].support.length).toBeLessThanOrEqual(Object.hasOwn(form, "apply") ? 1 : 0);
    expect(path.at(-1).support).toEqual(expect.arrayContaining([3, 17, 40]));
    for (const point of path) expect(breach(point, point.lambda)).toBeLessThan(1e-3);
  });

  test("follows the path of p = ½ if it is a square root, also with x ≥ 0", () => {
    const [own, built] = [{ penalty: root }, { p: 0.5 }].map((choice) =>
      recoverPath(form, b, { count: 6, ratio: 0.1, nonNegative: true, ...choice }),
    );
    for (const [k, { lambda, objective }] of built.entries()) {
      expect(own[k].lambda / lambda).toBeCloseTo(1, 7);
      expect(own[k].objective / objective).toBeCloseTo(1, 6);
    }
  });

  test.each([{}, { intercept: true }])("finds the model under a bound, %j", (options) => {
    const result = recover(form, b, { penalty: log, epsilon: 0.5, ...options });
    expect(result).toMatchObject({ status: "converged", support: [3, 17, 40] });
    const errors = times(result.x).map((fit, i) => fit + (result.intercept ?? 0) - b[i]);
    expect(Math.hypot(...errors)).toBeLessThanOrEqual(0.5 * (1 + 1e-6));
  });

  test.each([{}, { standardize: true, intercept: true }])(
    "ends where p = ½ does if it is a square root, %j",
    (options) => {
      const [own, built] = [{ penalty: root }, { p: 0.5 }].map((choice) =>
        recover(form, b, { lambda: 2, ...choice, ...options }),
      );
      expect(own.support).toEqual(built.support);
      expect(own.objective / built.objective).toBeCloseTo(1, 7);
    },
  );
});

test("a penalty of one's own works with the logistic loss", () => {
  const loss = losses.logistic(A, b.map(Math.sign));
  const { x, status, support } = minimizeLoss(loss, { penalty: log, lambda: 1.5 });
  const gradient = new Float64Array(60);
  loss.gradient(x, gradient);
  expect([status, support.includes(3)]).toEqual(["converged", true]);
  for (const j of support)
    expect(-gradient[j] * Math.sign(x[j])).toBeCloseTo(log.slope(Math.abs(x[j]), 1.5), 4);
});

test("cross-validation chooses λ for it", () => {
  const { x } = recover(A, b, { penalty: penalties.mcp(3, 40), lambda: "auto" });
  expect(Math.hypot(...x.map((entry, j) => entry - truth[j]))).toBeLessThan(0.1);
});

test("an elastic net, which is convex, is solved with λ and refused under a bound", () => {
  const penalty = { value: (t, lambda) => lambda * (t + t * t), slope: (t, lambda) => lambda * (1 + 2 * t) };
  // λt² is the loss of an extra row √(2λ) for each column.
  const extended = [...A, ...A[0].map((_, i) => A[0].map((_, j) => (i === j ? 2 : 0)))];
  const lasso = recover(extended, [...b, ...A[0].map(() => 0)], { p: 1, lambda: 2 });
  expect(recover(A, b, { penalty, lambda: 2 }).objective / lasso.objective).toBeCloseTo(1, 8);
  expect(() => recover(A, b, { penalty })).toThrow(/^penalty: needs lambda, as it is not concave/);
});

test.each([
  [{ penalty: "mcp" }, /^penalty: must have value/],
  [{ penalty: log, p: 0.5 }, /^p: cannot go with a penalty/],
  [{ penalty: log, method: "apg" }, /^penalty/],
  [{ penalty: { ...log, value: (t, lambda) => 1 + log.value(t, lambda) } }, /^penalty.value: must be 0 at/],
  [{ penalty: { ...log, slope: (t) => log.slope(t, 1) } }, /^penalty.slope: gives/],
  [{ penalty: { ...log, prox: (t) => t } }, /^penalty.prox: gives/],
  [{ penalty: { ...log, threshold: () => 1 } }, /^penalty.threshold: gives/],
  [{ penalty: { value: (t) => t, slope: () => 1 } }, /^penalty.value: must rise with lambda/],
  [
    { penalty: { value: (t, l) => l * t * t, slope: (t, l) => 2 * l * t } },
    /^penalty.slope: must be above 0/,
  ],
])("a bad penalty is refused by name: %#", (options, message) => {
  for (const solve of [
    () => recover(A, b, { lambda: 1, ...options }),
    () => minimizeLoss(losses.leastSquares(A, b), { lambda: 1, ...options }),
  ]) {
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(message);
  }
});

test("a penalty that fails during a solve is named, and the next solve is sound", () => {
  const penalty = { ...log, slope: (t, lambda) => (t > 5000 ? NaN : log.slope(t, lambda)) };
  const large = b.map((value) => 1e4 * value);
  expect(() => recover(A, large, { penalty, lambda: 1e6 })).toThrow(NumericalError);
  expect(recover(A, b, { penalty: log, lambda: 0.5 }).support).toEqual([3, 17, 40]);
});
