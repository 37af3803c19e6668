import { covariance, EigenvalueDecomposition, Matrix, QrDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { InfeasibleError, InputError, Random, SparseMatrix, sparsePca } from "../../lib/src/index.js";
import { dot, lpSum, norm } from "../../lib/src/linalg/vector.js";
import { projectLpBall } from "../../lib/src/prox/lp-ball.js";
import { directionByBound } from "../../lib/src/prox/sparse-direction.js";
import { principalModel } from "../../lib/src/tasks/models/principal.js";

function correlated(rows: number, columns: number, seed: number): number[][] {
  const random = new Random(seed);
  const draw = (m: number) =>
    new Matrix(Array.from({ length: m }, () => Array.from(random.normals(columns))));
  return draw(rows).mmul(draw(columns)).add(5).to2DArray();
}

const eigenvalues = (S: Matrix) =>
  new EigenvalueDecomposition(S, { assumeSymmetric: true }).realEigenvalues.sort((a, b) => b - a);
const subsets = (n: number, k: number): number[][] =>
  k === 0 ? [[]] : n < k ? [] : [...subsets(n - 1, k), ...subsets(n - 1, k - 1).map((s) => [...s, n - 1])];

describe("sparsePca", () => {
  it("finds the best of all supports", () => {
    for (let seed = 0; seed < 60; seed++) {
      const [X, nonzeros, standardize] = [correlated(30, 11, seed), 1 + (seed % 6), seed % 4 === 0];
      const S = covariance(standardize ? new Matrix(X).center("column").scale("column") : new Matrix(X));
      const best = Math.max(...subsets(11, nonzeros).map((s) => eigenvalues(S.selection(s, s))[0]));
      const fit = sparsePca(X, { nonzeros, standardize });
      expect(fit.status).toBe("converged");
      expect(fit.supports[0]).toHaveLength(nonzeros);
      expect(fit.explainedVariance[0] / best).toBeCloseTo(1, 8);
    }
  });

  it("meets the bound, and beats a grid on the sphere", () => {
    const grid = Array.from({ length: 200 * 200 }, (_, k) => {
      const [u, v] = [(Math.PI * (k % 200)) / 200, (Math.PI * Math.floor(k / 200)) / 200];
      return Float64Array.of(Math.cos(u), Math.sin(u) * Math.cos(v), Math.sin(u) * Math.sin(v));
    });
    for (let seed = 0; seed < 20; seed++) {
      const [X, p] = [correlated(20, 3, seed), [0.1, 0.5, 0.8, 1][seed % 4]];
      const bound = new Random(seed).uniform(1, 3 ** (1 - p / 2));
      const S = covariance(new Matrix(X)).to1DArray();
      const variance = (x) => S.reduce((sum, s, k) => sum + s * x[k % 3] * x[Math.floor(k / 3)], 0);
      const x = sparsePca(X, { p, bound }).loadings.column(0);
      expect(norm(x)).toBeCloseTo(1, 12);
      expect(lpSum(x, p)).toBeLessThanOrEqual(bound * (1 + 1e-14));
      const best = grid.reduce((most, y) => (lpSum(y, p) <= bound ? Math.max(most, variance(y)) : most), 0);
      expect(variance(x)).toBeGreaterThanOrEqual(best * (1 - 1e-9));
    }
  });

  it("steps to the direction of the exact ℓp-ball projection", () => {
    for (let seed = 0; seed < 400; seed++) {
      const random = new Random(seed);
      const p = [0.1, 0.5, 0.9, 1][seed % 4];
      const g = random.normals(60).map((value) => (seed % 3 ? value : 1 + 0.01 * value));
      const projected = projectLpBall(g, { p, bound: random.uniform(0.02, 0.9) * lpSum(g, p) });
      const rival = projected.map((value) => value / norm(projected));
      const x = new Float64Array(60);
      directionByBound(60, p, lpSum(rival, p) * (1 + 1e-13))(g, x);
      expect(dot(g, x) / dot(g, rival)).toBeCloseTo(1, 9);
    }
  });

  it("spends the bound on identical columns", () => {
    const X = [-1, 0, 1].map((value) => Array(6).fill(value));
    expect(sparsePca(X, { p: 1, bound: 1.6 }).explainedVariance[0]).toBeCloseTo(1.6 ** 2, 9);
    expect(sparsePca(X, { bound: 1 }).supports).toEqual([[0]]);
    expect(sparsePca(X).explainedVariance[0]).toBeCloseTo(3, 9);
  });

  it("is PCA when nothing binds", () => {
    const X = correlated(40, 6, 1);
    const fit = sparsePca(X, { bound: 100, components: 6 });
    for (const [c, value] of eigenvalues(covariance(new Matrix(X))).entries()) {
      expect(fit.explainedVariance[c] / value).toBeCloseTo(1, 6);
    }
    expect(fit.explainedVarianceRatio.reduce((a, b) => a + b)).toBeCloseTo(1, 6);
  });

  it("adjusts the variance as a QR of the scores does", () => {
    const X = correlated(40, 9, 2);
    const fit = sparsePca(X, { components: 4, standardize: true });
    const R = new QrDecomposition(principalModel(fit).transform(X).to2DArray()).upperTriangularMatrix;
    for (let c = 0; c < 4; c++) expect(fit.explainedVariance[c]).toBeCloseTo(R.get(c, c) ** 2 / 39, 9);
  });

  it("finds a planted factor in wide sparse data, as in its dense copy", () => {
    const random = new Random(3);
    const entries = Array.from({ length: 3000 }, () => [random.integer(0, 99), random.integer(0, 999), 1]);
    for (let i = 0; i < 30; i++) for (const j of [7, 300, 650, 999]) entries.push([i, j, 1]);
    const [rowIndices, columnIndices, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    const X = SparseMatrix.fromTriplets({ rows: 100, columns: 1000, rowIndices, columnIndices, values });
    const [sparse, dense] = [X, X.toDense()].map((data) => sparsePca(data, { nonzeros: 4 }));
    expect(sparse.supports).toEqual([[7, 300, 650, 999]]);
    expect(sparse.explainedVariance[0]).toBeCloseTo(dense.explainedVariance[0], 9);
    expect(norm(sparse.transform(X).data) ** 2 / 99).toBeCloseTo(sparse.explainedVariance[0], 9);
  });

  it("reports an interruption, with feasible loadings", () => {
    const X = correlated(30, 8, 4);
    const cases = {
      "max-iterations": { maxIterations: 2 },
      "time-limit": { timeLimit: 0 },
      stopped: { onIteration: () => false },
    };
    for (const [status, options] of Object.entries(cases)) {
      const fit = sparsePca(X, { bound: 2, components: 2, ...options });
      expect(fit.status).toBe(status);
      expect(norm(fit.loadings.column(1))).toBeCloseTo(1, 12);
      expect(lpSum(fit.loadings.column(1), 0.5)).toBeLessThan(2 + 1e-13);
    }
  });

  it("names what is wrong", () => {
    const X = correlated(5, 8, 5);
    expect(() => sparsePca(X, { bound: 0.9 })).toThrow(InfeasibleError);
    expect(() => sparsePca(X, { bound: 2, nonzeros: 2 })).toThrow(/together/);
    expect(() => sparsePca(X, { nonzeros: 9 })).toThrow(/8 columns/);
    expect(() => sparsePca(X, { components: 5 })).toThrow(/at most 4/);
    expect(() =>
      sparsePca(
        X.map(([a, b]) => [a, b, a + b]),
        { components: 3 },
      ),
    ).toThrow(/rank 2/);
    expect(() => sparsePca(Array(100_000).fill([0.1, 0.7]), { standardize: true })).toThrow(/constant/);
    expect(() => sparsePca([[1, 2]])).toThrow(/2 samples/);
    expect(() => sparsePca(X).transform([[1, 2]])).toThrow(InputError);
  });
});
