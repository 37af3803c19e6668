import { covariance, EigenvalueDecomposition, Matrix, QrDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Random, SparseMatrix, sparsePca } from "../../lib/src/index.js";
import { norm, sum } from "../../lib/src/linalg/vector.js";

function correlated(rows: number, columns: number, seed: number): number[][] {
  const random = new Random(seed);
  const draw = (m: number) => new Matrix(Array.from({ length: m }, () => [...random.normals(columns)]));
  return draw(rows).mmul(draw(columns)).to2DArray();
}

/** Groups of columns, each a noisy copy of its own factor, and then columns of noise. */
function planted(sizes: number[], columns: number): number[][] {
  const random = new Random(1);
  const owners = sizes.flatMap((size, group) => Array(size).fill(group));
  return Array.from({ length: 80 }, () => {
    const factors = random.normals(sizes.length);
    return Array.from({ length: columns }, (_, j) => 4 * (factors[owners[j]] ?? 0) + random.normal());
  });
}

const explained = (X, options) => sum(sparsePca(X, options).explainedVariance);
const counts = ({ supports }) => supports.map(({ length }) => length);

/** Every unit vector with one nonzero, or with two at an angle from a grid. */
function candidates(columns: number, count: number): number[][] {
  const all = [...Array(columns).keys()];
  if (count === 1) return all.map((i) => all.map((j) => Number(i === j)));
  const angles = Array.from({ length: 60 }, (_, k) => (Math.PI * k) / 60);
  return all.flatMap((i) =>
    all
      .slice(0, i)
      .flatMap((j) => angles.map((t) => all.map((k) => (k === i ? Math.cos(t) : k === j ? Math.sin(t) : 0)))),
  );
}

/** The most adjusted variance of any sequence of candidates. */
function bruteForce(S: number[][], [count, ...later]: number[]): number {
  const lists = [count, ...later].map((each) => candidates(S.length, each));
  const best = (left: number[][], c: number): number =>
    lists[c].reduce((most, x) => {
      const g = left.map((row) => row.reduce((total, entry, j) => total + entry * x[j], 0));
      const variance = g.reduce((total, entry, j) => total + entry * x[j], 0);
      if (variance < 1e-9) return most;
      if (c === later.length) return Math.max(most, variance);
      const rest = left.map((row, i) => row.map((entry, j) => entry - (g[i] * g[j]) / variance));
      return Math.max(most, variance + best(rest, c + 1));
    }, 0);
  return best(S, 0);
}

describe("sparsePca with components chosen together", () => {
  it("matches brute force, where finding them in turn does not", () => {
    let shortfalls = 0;
    for (let seed = 0; seed < 4; seed++) {
      const X = correlated(12, 5, seed);
      const S = covariance(new Matrix(X)).to2DArray();
      const lists = [
        [2, 2],
        [2, 1, 1],
        [1, 2, 1],
        [1, 1, 2],
      ];
      const optima = lists.map((list) => bruteForce(S, list));
      const found = [
        ...lists.map((nonzeros, k) => explained(X, { nonzeros }) / optima[k]),
        explained(X, { components: 3, totalNonzeros: 4 }) / Math.max(...optima.slice(1)),
      ];
      // The grid of angles costs brute force a little.
      expect(Math.min(...found)).toBeGreaterThan(1 - 1e-6);
      expect(Math.max(...found)).toBeLessThan(1.003);
      shortfalls += Number(explained(X, { components: 2, nonzeros: 2 }) < 0.999 * optima[0]);
    }
    expect(shortfalls).toBeGreaterThan(0);
  });

  it("reports the variances of a QR of its scores, within the counts", () => {
    const X = correlated(40, 12, 2);
    for (const options of [{ nonzeros: [2, 5, 1, 3] }, { components: 4, totalNonzeros: 11 }]) {
      const fit = sparsePca(X, { ...options, standardize: true });
      const R = new QrDecomposition(fit.transform(X).to2DArray()).upperTriangularMatrix;
      for (let c = 0; c < 4; c++) {
        expect(fit.explainedVariance[c]).toBeCloseTo(R.get(c, c) ** 2 / 39, 9);
        expect(norm(fit.loadings.column(c))).toBeCloseTo(1, 12);
      }
      expect(fit.status).toBe("converged");
      expect(fit.optimality).toBeLessThan(1e-10);
      expect(fit.supports.flat()).toHaveLength(11);
      if (options.nonzeros) expect(counts(fit)).toEqual(options.nonzeros);
      else expect(fit.explainedVariance).toEqual(fit.explainedVariance.toSorted().reverse());
    }
  });

  it("is PCA when the total does not bind", () => {
    const X = correlated(40, 6, 1);
    const values = new EigenvalueDecomposition(covariance(new Matrix(X))).realEigenvalues.sort(
      (a, b) => b - a,
    );
    expect(explained(X, { components: 3, totalNonzeros: 18 })).toBeCloseTo(
      values[0] + values[1] + values[2],
      6,
    );
  });

  it("shares a total out as the factors of wide data need, dense or sparse", () => {
    const X = planted([17, 5, 2], 300);
    const range = (from: number, to: number) => [...Array(to).keys()].slice(from);
    const fit = sparsePca(X, { components: 3, totalNonzeros: 24 });
    expect(fit.supports).toEqual([range(0, 17), range(17, 22), range(22, 24)]);
    const entries = X.flatMap((row, i) =>
      row.flatMap((value, j) => (Math.abs(value) > 2 ? [[i, j, value]] : [])),
    );
    const [rowIndices, columnIndices, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    const sparse = SparseMatrix.fromTriplets({ rows: 80, columns: 300, rowIndices, columnIndices, values });
    expect(sparsePca(sparse, { components: 3, totalNonzeros: 24 }).supports).toEqual(fit.supports);
  });

  it("shares out more columns than it stores the covariances of", () => {
    const X = planted([900, 200], 1200).slice(0, 20);
    const fit = sparsePca(X, { components: 2, totalNonzeros: 1100 });
    const R = new QrDecomposition(fit.transform(X).to2DArray()).upperTriangularMatrix;
    expect(fit.explainedVariance[1]).toBeCloseTo(R.get(1, 1) ** 2 / 19, 6);
    expect(sum(fit.explainedVariance)).toBeGreaterThan(1.2 * explained(X, { components: 2, nonzeros: 550 }));
  });

  it("does not depend on the data's unit", () => {
    const X = correlated(30, 8, 3);
    const options = { components: 3, totalNonzeros: 8 };
    for (const unit of [1e-60, 1e60]) {
      const scaled = X.map((row) => row.map((value) => unit * value));
      expect(explained(scaled, options) / unit ** 2).toBeCloseTo(explained(X, options), 6);
    }
  });

  it("can be stopped at any step, with feasible loadings and true figures", () => {
    const X = correlated(30, 8, 4);
    const options = { components: 3, totalNonzeros: 8 };
    const lengths = new Set();
    const { iterations } = sparsePca(X, { ...options, onIteration: ({ x }) => lengths.add(x.length) });
    expect([...lengths]).toEqual([8]);
    for (const share of [0.001, 0.1, 0.3, 0.6, 0.9]) {
      const maxIterations = Math.ceil(share * iterations);
      const fit = sparsePca(X, { ...options, maxIterations });
      expect(fit.status).toBe("max-iterations");
      expect(fit.iterations).toBeLessThanOrEqual(maxIterations + 2);
      expect(fit.supports.flat().length).toBeLessThanOrEqual(8);
      const R = new QrDecomposition(fit.transform(X).to2DArray()).upperTriangularMatrix;
      expect(fit.explainedVariance[2]).toBeCloseTo(R.get(2, 2) ** 2 / 29, 9);
    }
  });

  it.each([
    [{ nonzeros: [] }, /empty/],
    [{ nonzeros: [2, 0] }, /1 or more, but is 0/],
    [{ nonzeros: [2, 9] }, /lists 9, but X has 8 columns/],
    [{ nonzeros: [2, 1], components: 3 }, /lists 2 counts, but components is 3/],
    [{ nonzeros: [1, 1, 1, 1, 1] }, /nonzeros: lists 5 components.*at most 4/],
    [{ totalNonzeros: 2, components: 3 }, /each of the 3 components/],
    [{ totalNonzeros: 17, components: 2 }, /8 columns × 2/],
    [{ totalNonzeros: 4, nonzeros: 2 }, /together with nonzeros/],
    [{ totalNonzeros: 4, bound: 2 }, /together with bound/],
  ])("refuses %j", (options, message) => {
    expect(() => sparsePca(correlated(5, 8, 5), options)).toThrow(message);
  });
});
