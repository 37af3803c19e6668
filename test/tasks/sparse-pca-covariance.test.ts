import { correlation, covariance, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Random, sparsePca } from "../../lib/src/index.js";
import { distance, sum } from "../../lib/src/linalg/vector.js";

function samples(rows: number, columns: number, seed = 0): Matrix {
  const random = new Random(seed);
  const draw = (m: number) => new Matrix(Array.from({ length: m }, () => [...random.normals(columns)]));
  return draw(rows).mmul(draw(columns)).add(5);
}

const rounded = (S: Matrix, write: (entry: number) => string) =>
  S.to2DArray().map((row) => row.map((entry) => Number(write(entry))));

describe("sparsePca of a covariance matrix", () => {
  it.each([30, 6])("gives the components of its %i samples", (rows) => {
    const X = samples(rows, 9);
    for (const options of [{ components: 2 }, { components: 3, nonzeros: 3 }, { nonzeros: [4, 2] }]) {
      for (const standardize of [false, true]) {
        const expected = sparsePca(X, { ...options, standardize });
        const fit = sparsePca(covariance(X), { ...options, standardize, covariance: true });
        expect(fit).toMatchObject({
          supports: expected.supports,
          status: "converged",
          covariance: true,
          notes: [],
        });
        expect(distance(fit.explainedVarianceRatio, expected.explainedVarianceRatio)).toBeLessThan(1e-5);
        // It has no means, so it scores rows that are centred already.
        const scores = fit.transform(X.clone().center("column"));
        expect(distance(scores.data, expected.transform(X).data)).toBeLessThan(1e-3);
      }
    }
  });

  it("takes one that rounding has left indefinite", () => {
    for (let seed = 0; seed < 3; seed++) {
      const X = samples(6, 10 + 20 * seed, seed);
      const forms = [
        [correlation(X), (entry) => entry.toFixed(3)],
        [correlation(X), (entry) => entry.toFixed(2)],
        [covariance(X).div(1000), (entry) => entry.toFixed(4)],
        [covariance(X).mul(1e6), (entry) => entry.toPrecision(3)],
      ];
      for (const [S, write] of forms) {
        const given = rounded(S, write);
        expect(Math.min(...new EigenvalueDecomposition(given).realEigenvalues)).toBeLessThan(0);
        const [exact, fit] = [S, given].map((each) =>
          sparsePca(each, { covariance: true, nonzeros: [5, 3] }),
        );
        expect(fit.status).toBe("converged");
        expect(sum(fit.explainedVarianceRatio)).toBeCloseTo(sum(exact.explainedVarianceRatio), 2);
      }
    }
  });

  it("takes constant columns, and any number of components up to the rank", () => {
    const fit = sparsePca(Matrix.diag([1, 0, 3]), { covariance: true, components: 2, totalNonzeros: 4 });
    expect(fit.explainedVariance[0]).toBeCloseTo(3, 9);
    expect(fit.explainedVariance[1]).toBeCloseTo(1, 9);
    expect(sparsePca([[4]], { covariance: true }).explainedVariance[0]).toBe(4);
    expect(() => sparsePca(covariance(samples(3, 5)), { covariance: true, nonzeros: [2, 2, 2] })).toThrow(
      /rank 2/,
    );
  });

  it.each([
    ["1 0 0; 0 1 0", /2 × 3.*square/],
    ["1 0.5; 0.4 1", /not symmetric.*0\.5 above the diagonal and 0\.4 below/],
    ["1 0; 0 -1", /column 1 a variance of -1/],
    ["1 2; 2 1", /positive semidefinite/],
    ["1 0.9 0.9; 0.9 1 0.5; 0.9 0.5 1", /positive semidefinite/],
    ["1e9 0 0; 0 1.001 1.5; 0 1.5 1", /positive semidefinite/],
  ])("refuses %s", (text, message) => {
    const S = text.split("; ").map((row) => row.split(" ").map(Number));
    expect(() => sparsePca(S, { covariance: true })).toThrow(message);
  });
});

describe("sparsePca of a matrix that was not called a covariance", () => {
  const X = samples(30, 7);
  const [options, asSamples] = [{ nonzeros: 3 }, { nonzeros: 3, covariance: false }];

  it("takes a correlation matrix for one, unless told otherwise", () => {
    const R = rounded(correlation(X), (entry) => entry.toFixed(3));
    const fit = sparsePca(R, options);
    expect(fit.explainedVariance[0]).toBeCloseTo(
      sparsePca(X, { ...options, standardize: true }).explainedVariance[0],
      2,
    );
    expect(fit).toMatchObject({ covariance: true, notes: [expect.stringMatching(/covariance to false/)] });
    const told = sparsePca(R, asSamples);
    expect(told).toMatchObject({ covariance: false, notes: [] });
    expect(told.means[0]).toBeCloseTo(new Matrix(R).mean("column")[0], 12);
  });

  it("keeps any other for samples, with a note", () => {
    const indefinite = correlation(X).set(0, 1, 2.5).set(1, 0, 2.5);
    for (const [S, note] of [
      [covariance(X), /covariance to true/],
      [covariance(samples(5, 250)), /covariance to true/],
      [indefinite, /not positive semidefinite/],
    ]) {
      const fit = sparsePca(S, options);
      expect(fit).toMatchObject({ covariance: false, notes: [expect.stringMatching(note)] });
      expect(fit.loadings).toEqual(sparsePca(S, asSamples).loadings);
    }
  });

  it.each([
    "2 1; 1 2",
    "1 0.5; 0.5 1",
    "2 1 0; 1 2 1; 0 1 2",
    "1 0 0 0; 0 1 0 0; 0 0 1 0; 0 0 0 1",
    "0 1.5 2 3; 1.5 0 1 2; 2 1 0 1; 3 2 1 0",
    "1 0.2 0.3; 0.2 1 0.4; 0.3 0.41 1",
  ])("says nothing of %s", (text) => {
    const table = text.split("; ").map((row) => row.split(" ").map(Number));
    expect(sparsePca(table)).toMatchObject({ covariance: false, notes: [] });
  });
});
