import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { gaussianInstance, twinColumnInstance } from "../../lib/src/experiments/sparse-instances.js";
import {
  DenseMatrix,
  InfeasibleError,
  InputError,
  LimitError,
  Random,
  recover,
  SparseMatrix,
} from "../../lib/src/index.js";

const norm = (v) => Math.hypot(...v);
const product = (A, x) => A.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
const residualVector = (A, x, b) => product(A, x).map((value, i) => b[i] - value);
const lp = (x, p) => [...x].reduce((sum, v) => sum + Math.abs(v) ** p, 0);

function problem(seed, rows, columns, nonzeros, sigma = 0) {
  const { A, b, signal, noiseNorm } = gaussianInstance({ rows, columns, nonzeros, sigma }, new Random(seed));
  return { A: A.to2DArray(), b: [...b], signal, epsilon: noiseNorm };
}

/** Weak duality: the residual, scaled into ‖Aᵀy‖∞ ≤ 1, bounds every feasible ‖x‖₁ from below. */
function l1LowerBound(A, b, epsilon, x) {
  const r = residualVector(A, x, b);
  const largest = Math.max(
    ...A[0].map((_, j) => Math.abs(A.reduce((sum, row, i) => sum + row[j] * r[i], 0))),
  );
  return (r.reduce((sum, v, i) => sum + v * b[i], 0) - epsilon * norm(r)) / largest;
}

function* subsets(size, count, from = 0) {
  if (count === 0) yield [];
  else
    for (let j = from; j < size; j++) for (const rest of subsets(size, count - 1, j + 1)) yield [j, ...rest];
}

function expectFeasible(result, A, b, epsilon) {
  expect(result.status).toBe("converged");
  expect(norm(residualVector(A, result.x, b))).toBeLessThanOrEqual(
    epsilon > 0 ? epsilon * (1 + 1e-6) : 1e-9 * norm(b),
  );
  expect(result.support).toEqual([...result.x.keys()].filter((j) => result.x[j] !== 0));
}

describe("p = 1", () => {
  test("closes the duality gap on wide, tall and badly scaled matrices", () => {
    const size = fc.integer({ min: 1, max: 30 });
    fc.assert(
      fc.property(fc.nat(), size, size, fc.boolean(), (seed, rows, columns, scaled) => {
        let { A, b, epsilon } = problem(seed, rows, columns, Math.ceil(columns / 4), 0.1);
        if (scaled) A = A.map((row) => row.map((a, j) => a * 10 ** ((j % 5) - 2)));
        const result = recover(A, b, { p: 1, epsilon });
        expectFeasible(result, A, b, epsilon);
        if (result.objective > 0)
          expect(l1LowerBound(A, b, epsilon, result.x) / result.objective).toBeCloseTo(1, 6);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test.each([
    ["plain", (a) => a],
    ["badly scaled", (a, j) => a * 10 ** ((j % 5) - 2)],
    ["alike to within the 16-bit rounding", (a, j, row) => row[j % 40] + 1e-5 * a],
    ["repeated", (_, j, row) => row[j % 150]],
    ["partly zero", (a, j) => (j % 3 ? a : 0)],
  ])("closes the duality gap where pricing is estimated, with columns that are %s", (_, entry) => {
    for (let seed = 0; seed < 4; seed++) {
      const { A: original, signal } = problem(seed, 75, 501, 20);
      const A = original.map((row) => row.map((a, j) => entry(a, j, row)));
      const noise = new Random(seed + 100).normals(75, 0.1);
      const b = product(A, signal).map((value, i) => value + noise[i]);
      const result = recover(A, b, { p: 1, epsilon: norm(noise) });
      expectFeasible(result, A, b, norm(noise));
      expect(l1LowerBound(A, b, norm(noise), result.x) / result.objective).toBeCloseTo(1, 7);
    }
  });

  test("basis pursuit finds the best of all vertices", () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 6 }), (seed, nonzeros) => {
        const { A, b } = problem(seed, 4, 9, nonzeros);
        const vertices = [...subsets(9, 4)].map((s) =>
          solve(new Matrix(A).subMatrixColumn(s), Matrix.columnVector(b)),
        );
        const best = Math.min(...vertices.map((x) => lp(x.to1DArray(), 1)));
        expect(recover(A, b, { p: 1 }).objective / best).toBeCloseTo(1, 7);
      }),
      { seed: 2, numRuns: 40 },
    );
  });
});

describe("auto", () => {
  test("is feasible and no worse than ℓ1, on small integer matrices full of ties", () => {
    const size = fc.integer({ min: 1, max: 14 });
    fc.assert(
      fc.property(
        fc.nat(),
        size,
        size,
        fc.constantFrom(0, 1e-7, 0.1, 0.7),
        fc.constantFrom(0.05, 0.5, 0.95),
        (seed, rows, columns, share, p) => {
          const random = new Random(seed);
          const A = Array.from({ length: rows }, () =>
            Array.from({ length: columns }, () => random.integer(-1, 1)),
          );
          const b = product(
            A,
            A[0].map(() => random.integer(-1, 1)),
          );
          const epsilon = share * norm(b);
          const result = recover(A, b, { p, epsilon });
          expectFeasible(result, A, b, epsilon);
          expect(lp(result.x, p)).toBeLessThanOrEqual(
            lp(recover(A, b, { p: 1, epsilon }).x, p) * (1 + 1e-12),
          );
        },
      ),
      { seed: 3, numRuns: 600 },
    );
  });

  test("ends at a stationary point: the residual's correlations follow the penalty's slopes", () => {
    const { A, b, epsilon } = problem(4, 40, 100, 12, 0.3);
    const { x, support } = recover(A, b, { epsilon });
    const r = residualVector(A, x, b);
    const multipliers = support.map(
      (j) => A.reduce((sum, row, i) => sum + row[j] * r[i], 0) * Math.sign(x[j]) * Math.sqrt(Math.abs(x[j])),
    );
    for (const multiplier of multipliers) expect(multiplier / multipliers[0]).toBeCloseTo(1, 4);
  });

  test.each([
    [0.01, 0.78],
    [0.1, 0.7],
    [1, 0.58],
  ])("at σ² = %f keeps at most %f of ℓ1's nonzeros on the papers' problem", (variance, share) => {
    for (const seed of [101, 102, 103]) {
      const { A, b, noiseNorm } = twinColumnInstance(
        { rows: 256, columns: 1024, nonzeros: 205, sigma: Math.sqrt(variance) },
        new Random(seed),
      );
      const result = recover(A, b, { epsilon: noiseNorm });
      expectFeasible(result, A.to2DArray(), b, noiseNorm);
      expect(result.support.length).toBeLessThanOrEqual(
        share * recover(A, b, { p: 1, epsilon: noiseNorm }).support.length,
      );
    }
  });

  test("recovers 45 nonzeros from 100 measurements", () => {
    let recovered = 0;
    for (let seed = 200; seed < 220; seed++) {
      const { A, b, signal } = problem(seed, 100, 256, 45);
      if (norm(recover(A, b).x.map((v, j) => v - signal[j])) < 1e-6 * norm(signal)) recovered++;
    }
    expect(recovered).toBeGreaterThanOrEqual(16);
  });

  test("descends from x0 too", () => {
    const { A, b, signal } = problem(5, 12, 120, 8);
    expect(recover(A, b, { p: 0.1 }).support.length).toBe(12);
    expect(recover(A, b, { p: 0.1, x0: signal }).support.length).toBe(8);
  });
});

describe.each(["auto", "admm"])("%s on awkward input", (method) => {
  const { A, b, epsilon } = problem(6, 20, 50, 4, 0.05);

  test.each([
    [1e-8, 1e-8],
    [1e9, 1e9],
    [1e9, 1e-8],
    [1e-8, 1e9],
  ])("A scaled by %f and b by %f", (matrixScale, targetScale) => {
    const plain = recover(A, b, { method, epsilon });
    const scaled = recover(
      A.map((row) => row.map((a) => a * matrixScale)),
      b.map((v) => v * targetScale),
      { method, epsilon: epsilon * targetScale },
    );
    expect(scaled.support).toEqual(plain.support);
    for (const j of plain.support)
      expect((scaled.x[j] * matrixScale) / targetScale).toBeCloseTo(plain.x[j], 5);
  });

  test("zero is the answer when it is feasible", () => {
    expect(
      recover(
        A,
        b.map(() => 0),
        { method },
      ),
    ).toMatchObject({ support: [], residual: 0, status: "converged" });
    expect(recover(A, b, { method, epsilon: 1.01 * norm(b) })).toMatchObject({
      support: [],
      status: "converged",
    });
  });

  test("zero and repeated rows and columns", () => {
    const exact = problem(7, 20, 30, 3);
    const rows = [...exact.A, ...exact.A, exact.A[0].map(() => 0)].map((row) => [0, ...row, ...row]);
    const result = recover(rows, [...exact.b, ...exact.b, 0], { method });
    expect(result.support.length).toBe(3);
    for (const j of result.support) expect(result.x[j]).toBeCloseTo(exact.signal[(j - 1) % 30], 9);
  });

  test("1 × 1", () => {
    expect(recover([[2]], [-6], { method }).x[0]).toBeCloseTo(-3, 12);
    expect(recover([[2]], [6], { method, epsilon: 1 }).x[0]).toBeCloseTo(2.5, 9);
  });

  test("an unreachable ε names the least-squares residual, which can then be met", () => {
    const tall = problem(8, 30, 5, 5, 1);
    const least = norm(
      residualVector(tall.A, solve(tall.A, Matrix.columnVector(tall.b)).to1DArray(), tall.b),
    );
    expect(() => recover(tall.A, tall.b, { method, epsilon: 0.9 * least })).toThrow(InfeasibleError);
    expect(() => recover(tall.A, tall.b, { method })).toThrow(least.toPrecision(7));
    expect(recover(tall.A, tall.b, { method, epsilon: least }).residual / least).toBeCloseTo(1, 6);
    expect(() => recover([[0, 0]], [1], { method })).toThrow(InfeasibleError);
  });
});

describe("the call", () => {
  const { A, b, epsilon } = problem(9, 30, 80, 8, 0.1);
  const dense = DenseMatrix.from(30, 80, (i, j) => A[i][j]);
  const operator = {
    rows: 30,
    columns: 80,
    apply: (x, out) => dense.apply(x, out),
    applyTransposed: (y, out) => dense.applyTransposed(y, out),
  };

  test("gives the same answer for every kind of matrix, and changes none", () => {
    const { support } = recover(A, b, { epsilon });
    for (const input of [dense, new Matrix(A), SparseMatrix.fromDense(dense), operator]) {
      expect(recover(input, b, { epsilon }).support).toEqual(support);
    }
    expect(dense.to2DArray()).toEqual(A);
  });

  test("says why it ended early", () => {
    expect(recover(A, b, { epsilon, maxIterations: 2 })).toMatchObject({
      status: "max-iterations",
      iterations: 2,
    });
    expect(recover(A, b, { epsilon, timeLimit: 0 }).status).toBe("time-limit");
    expect(recover(A, b, { epsilon, onIteration: ({ iteration }) => iteration < 3 })).toMatchObject({
      status: "stopped",
      iterations: 3,
    });
    const cut = recover(A, b, { epsilon, method: "admm", maxIterations: 5 });
    expect(cut.status).toBe("max-iterations");
    expect(cut.residual).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
  });

  test.each([
    [() => recover([[1, Number.NaN]], [1]), InputError, /^A: .*row 0, column 1 is NaN/],
    [() => recover([[1]], [Number.NaN]), InputError, /^b: entry 0 is NaN/],
    [() => recover(A, [1, 2]), InputError, /^b: has length 2, but A has 30 rows/],
    [() => recover(A, b, { p: 0 }), InputError, /^p: /],
    [() => recover(A, b, { p: 1.5 }), InputError, /^p: /],
    [() => recover(A, b, { epsilon: -1 }), InputError, /^epsilon: /],
    [() => recover(A, b, { eps: 1 }), InputError, /^eps: is not an option/],
    [() => recover(A, b, { method: "magic" }), InputError, /^method: /],
    [
      () => recover({ ...operator, applyTransposed: (_, out) => out.fill(1) }, b),
      InputError,
      /not the adjoint/,
    ],
    [() => recover({ ...operator, columns: 2 ** 40 }, b), LimitError, /^A: .*limit/],
  ])("refuses bad input %#", (call, type, message) => {
    expect(call).toThrow(type);
    expect(call).toThrow(message);
  });
});
