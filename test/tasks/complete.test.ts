import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { afterEach, describe, expect, it } from "vitest";
import { completionInstance } from "../../lib/src/experiments/sleem/completion-instances.js";
import { complete, DenseMatrix, InputError, minimizeSchatten, Random, sets } from "../../lib/src/index.js";
import { distance, norm, useKernels } from "../../lib/src/linalg/index.js";

const sleem = { rows: 100, columns: 100, rank: 5, observed: 1950, sigma: 0.1 };
const small = { rows: 20, columns: 16, rank: 2, observed: 200, sigma: 0.05 };
const instance = (shape, seed) => completionInstance(shape, new Random(seed));
const errorOf = (fit, truth) => distance(fit.matrix.data, truth.data) / norm(truth.data);
const spectrum = (X) =>
  new SingularValueDecomposition(new Matrix(X.to2DArray()), { autoTranspose: true }).diagonal;
const errorsOf = (fit, M) =>
  new DenseMatrix(
    M.rows,
    M.columns,
    M.data.map((entry, k) => (Number.isNaN(entry) ? 0 : entry - fit.matrix.data[k])),
  );

function expectLowRankAndFeasible(fit, M, epsilon) {
  const values = spectrum(fit.matrix);
  expect(values.filter((value) => value > 1e-12 * values[0])).toHaveLength(fit.rank);
  expect(norm(errorsOf(fit, M).data)).toBeLessThanOrEqual(
    epsilon * (1 + 1e-6) || 1e-9 * norm(M.data.filter(Number.isFinite)),
  );
}

afterEach(() => useKernels("simd"));

it.each([11, 12, 13])(
  "finds rank 5 in Sleem's problem, and refits to a least-squares point, seed %i",
  (seed) => {
    const { M, truth, noiseNorm } = instance(sleem, seed);
    const fit = complete(M, { epsilon: noiseNorm });
    expect(fit).toMatchObject({ rank: 5, status: "converged" });
    expectLowRankAndFeasible(fit, M, noiseNorm);
    const refitted = complete(M, { epsilon: noiseNorm, refit: true });
    const gradient = new Matrix(errorsOf(refitted, M).to2DArray()).mmul(
      new Matrix(refitted.right.to2DArray()),
    );
    expect(gradient.norm()).toBeLessThan(1e-3 * noiseNorm * norm(refitted.right.data));
    expect(errorOf(refitted, truth)).toBeLessThan(
      1.15 * errorOf(complete(M, { x0: truth, epsilon: 2 * noiseNorm, refit: true }), truth),
    );
    expect(errorOf(complete(M, { rank: 5 }), truth)).toBeCloseTo(errorOf(refitted, truth), 3);
  },
);

it.each([
  [small, 1e-5],
  [{ ...small, rows: 205, columns: 200, observed: 9000 }, 1e-3],
])(
  "closes the nuclear norm's duality gap %#",
  (shape, gap) => {
    const { M, noiseNorm } = instance(shape, 1);
    const fit = complete(M, { p: 1, epsilon: noiseNorm });
    expectLowRankAndFeasible(fit, M, noiseNorm);
    // Weak duality: the errors, scaled to spectral norm 1, bound every feasible nuclear norm from below.
    const errors = errorsOf(fit, M);
    const gain = errors.data.reduce((sum, error, k) => sum + (error && error * M.data[k]), 0);
    const bound = (gain - noiseNorm * norm(errors.data)) / spectrum(errors)[0];
    expect(fit.objective / bound - 1).toBeLessThan(gap);
  },
  60_000,
);

describe.each(["auto", "admm"])("%s", (method) => {
  it.each([1e-8, 1, 1e9])("is low-rank and feasible at scale %f", (unit) => {
    const { M, noiseNorm } = instance(small, 2);
    const scaled = new DenseMatrix(
      M.rows,
      M.columns,
      M.data.map((entry) => entry * unit),
    );
    const fit = complete(scaled, { method, epsilon: noiseNorm * unit });
    expect(fit.rank).toBe(2);
    expectLowRankAndFeasible(fit, scaled, noiseNorm * unit);
  });

  it("fits noise when ε = 0 asks for it", () => {
    const { M } = instance(small, 3);
    expectLowRankAndFeasible(complete(M, { method }), M, 0);
  });

  it("handles the smallest cases", () => {
    expect(complete([[3]], { method }).predict(0, 0)).toBeCloseTo(3, 7);
    expect(
      complete(
        [
          [0, null],
          [0, 0],
        ],
        { method },
      ),
    ).toMatchObject({ rank: 0, status: "converged" });
    expect(
      complete(
        [
          [1, 2],
          [3, null],
        ],
        { method, epsilon: 4, refit: true },
      ).matrix.to2DArray(),
    ).toEqual([
      [0, 0],
      [0, 0],
    ]);
  });
});

it("is feasible on odd shapes, samplings and bounds", () => {
  const random = new Random(4);
  for (let trial = 0; trial < 60; trial++) {
    const [rows, columns] = [random.integer(1, 9), random.integer(1, 9)];
    const M = DenseMatrix.from(rows, columns, (i, j) =>
      i === j % rows || j === i % columns || random.uniform() < 0.5 ? random.integer(-2, 2) : Number.NaN,
    );
    const epsilon = [0, 0.01, 1][trial % 3];
    const fit = complete(M, { epsilon, p: [0.1, 0.5, 0.9, 1][trial % 4] });
    expect(fit.status).toBe("converged");
    expectLowRankAndFeasible(fit, M, epsilon);
  }
});

it("recovers exactly from triplets, on either kernels", () => {
  const { M, truth } = instance({ ...small, sigma: 0 }, 5);
  const places = [...M.data.keys()].filter((k) => !Number.isNaN(M.data[k]));
  places.push(places[0]);
  const triplets = {
    rows: 20,
    columns: 16,
    rowIndices: places.map((k) => k >> 4),
    columnIndices: places.map((k) => k & 15),
    values: places.map((k) => M.data[k]),
  };
  for (const mode of ["simd", "plain"]) {
    useKernels(mode);
    const fit = complete(triplets);
    expect(fit.rank).toBe(2);
    expect(errorOf(fit, truth)).toBeLessThan(1e-7);
    expect(fit.predict(3, 4)).toBeCloseTo(truth.get(3, 4), 6);
  }
});

it.each([0, 0.1])("chooses ε on held-out entries, σ = %f", (sigma) => {
  const { M, truth } = instance({ ...sleem, observed: 3000, sigma }, 6);
  const fit = complete(M, { epsilon: "auto" });
  expect(fit.rank).toBe(5);
  expectLowRankAndFeasible(fit, M, fit.epsilon);
  expect(errorOf(fit, truth)).toBeLessThan(0.5 * sigma + 1e-6);
});

it("reports rows and columns that were never observed", () => {
  const fit = complete([
    [1, null, 2],
    [null, null, null],
    [2, null, 4],
  ]);
  expect(fit).toMatchObject({ rank: 1, unobservedRows: [1], unobservedColumns: [1] });
  expect([fit.predict(1, 0), fit.matrix.get(0, 1)]).toEqual([Number.NaN, Number.NaN]);
});

it("says when it was cut short", () => {
  const { M } = instance(small, 7);
  expect(complete(M, { maxIterations: 3 }).status).toBe("max-iterations");
  expect(complete(M, { epsilon: "auto", onIteration: () => false }).status).toBe("stopped");
  expect(complete(M, { timeLimit: 0 }).status).toBe("time-limit");
});

it.each([
  [() => complete([[null, Number.NaN]]), /M: has no observed entry/],
  [
    () => complete({ rows: 1, columns: 2, rowIndices: [0, 0], columnIndices: [1, 1], values: [1, 2] }),
    /row 0, column 1.*disagree: 1 and 2/,
  ],
  [() => complete([[1, Infinity]]), /row 0, column 1 is Infinity/],
  [() => complete([[1]], { epsilon: "auto" }), /too few entries/],
  [() => complete([[1]], { epsilon: -1 }), /^epsilon/],
  [() => complete([[1]], { rank: 1, epsilon: 1 }), /^rank/],
  [() => complete([[1]]).predict(1, 0), /^row/],
])("names the cause of bad input %#", (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

describe("minimizeSchatten", () => {
  it("recovers a low-rank matrix from a general linear map, where the nuclear norm cannot", () => {
    const random = new Random(8);
    const { truth } = completionInstance({ rows: 10, columns: 9, rank: 2, observed: 1, sigma: 0 }, random);
    const A = new DenseMatrix(46, 90, random.normals(46 * 90));
    const set = sets.linearMap(
      10,
      9,
      A,
      new Matrix(A.to2DArray()).mmul(Matrix.columnVector([...truth.data])).to1DArray(),
    );
    const fit = minimizeSchatten(set);
    expect(fit).toMatchObject({ rank: 2, status: "converged" });
    expect(errorOf(fit, truth)).toBeLessThan(1e-6);
    expect(minimizeSchatten(set, { p: 1 }).rank).toBeGreaterThan(2);
  });

  it.each([
    [1, "auto"],
    [0.5, "auto"],
    [0.5, "admm"],
  ])("shrinks a diagonal centre of a user's ball, p = %f, %s", (p, method) => {
    const fit = minimizeSchatten(sets.ofMatrices(2, 3, sets.ball([5, 0, 0, 0, 0.6, 0], 1)), { p, method });
    expect(fit.rank).toBe(1);
    expect(fit.violation).toBeLessThan(1e-6);
    expect(fit.singularValues[0]).toBeCloseTo(4.2, 2);
  });

  it("refuses a set of the wrong shape", () => {
    expect(() => sets.ofMatrices(2, 2, sets.simplex(3))).toThrow(/dimension 3/);
    expect(() => minimizeSchatten(sets.simplex(4))).toThrow(/set\.rows/);
  });
});
