import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { completionInstance } from "../../lib/src/experiments/sleem/completion-instances.js";
import { complete, DenseMatrix, Random } from "../../lib/src/index.js";
import { distance, norm } from "../../lib/src/linalg/index.js";

const instance = (shape, seed) => completionInstance(shape, new Random(seed));
const errorOf = (fit, truth) => distance(fit.matrix.data, truth.data) / norm(truth.data);
const mapped = (M, change) => DenseMatrix.from(M.rows, M.columns, (i, j) => change(M.get(i, j), i, j));
const inGaps = (M, guess, truth) =>
  norm(mapped(M, (seen, i, j) => (Number.isNaN(seen) ? guess(i, j) - truth.get(i, j) : 0)).data);

/** Stars from 1 to 5. The films have a long tail, down to one rating. */
function ratings(seed) {
  const random = new Random(seed);
  const { truth: tastes } = completionInstance({ rows: 80, columns: 120, rank: 2, observed: 1 }, random);
  const [users, films] = [random.normals(80, 0.6), random.normals(120, 0.6)];
  const truth = mapped(tastes, (taste, i, j) =>
    Math.min(5, Math.max(1, Math.round(3.3 + users[i] + films[j] + 0.3 * taste + 0.5 * random.normal()))),
  );
  const M = mapped(truth, (stars, i, j) =>
    i === j % 80 || random.uniform() < 5 / (5 + j) ? stars : Number.NaN,
  );
  return { M, truth };
}

describe("the ridge", () => {
  it.each([{ rank: 3 }, { rank: 5 }, { rank: 20 }, { epsilon: "auto", refit: true }])(
    "predicts thinly observed ratings better than their mean: %j",
    (options) => {
      const { M, truth } = ratings(1);
      const seen = M.data.filter(Number.isFinite);
      const mean = seen.reduce((total, stars) => total + stars) / seen.length;
      const fit = complete(M, options);
      expect(fit.status).toBe("converged");
      expect(inGaps(M, fit.predict, truth)).toBeLessThan(0.9 * inGaps(M, () => mean, truth));
      expect(Math.max(...fit.matrix.data.map((stars) => Math.abs(stars - 3)))).toBeLessThan(5);
    },
  );

  it("is turned off by 0, which fits the known entries closer and the gaps far worse", () => {
    const { M, truth } = ratings(1);
    const [held, plain] = ["auto", 0].map((ridge) => complete(M, { rank: 3, ridge }));
    expect([held.rank, plain.ridge]).toEqual([3, 0]);
    expect(plain.residual).toBeLessThan(held.residual);
    expect(inGaps(M, plain.predict, truth)).toBeGreaterThan(3 * inGaps(M, held.predict, truth));
  });

  it.each(["auto", 2])("is that of the documented objective, at a stationary point: %s", (ridge) => {
    const { M } = ratings(2);
    const fit = complete(M, { rank: 3, ridge });
    if (ridge !== "auto") expect(fit.ridge).toBeCloseTo(ridge, 12);
    const density = M.data.filter(Number.isFinite).length / M.data.length;
    const [left, right] = [fit.left, fit.right].map((factor) => new Matrix(factor.to2DArray()));
    const slopes = (stretch) => {
      const [ahead, behind] = [1e-5, -1e-5].map((step) => {
        const X = left.mmul(Matrix.eye(3).add(Matrix.diag(stretch).mul(step))).mmul(right.transpose());
        const values = new SingularValueDecomposition(X, { autoTranspose: true }).diagonal.slice(0, 3);
        const logs = values.map((value) => Math.log(value ** 2 + (fit.ridge * 120) / (30 * density)));
        const errors = mapped(M, (seen, i, j) => seen - X.get(i, j) || 0);
        return [norm(errors.data) ** 2, (1 - density) * fit.ridge * 120 * logs.reduce((a, b) => a + b)];
      });
      return [ahead[0] - behind[0], ahead[1] - behind[1]];
    };
    for (const stretch of Matrix.eye(3).to2DArray()) {
      const [ofErrors, ofRidge] = slopes(stretch);
      expect(-ofErrors / ofRidge).toBeCloseTo(1, 2);
    }
    expect(fit.optimality).toBeLessThan(1e-6);
  });

  it("leaves well-observed and exact problems their least squares", () => {
    const shape = { rows: 50, columns: 40, rank: 3, observed: 900 };
    for (const sigma of [0.1, 1e-4]) {
      const { M, truth } = instance({ ...shape, sigma }, 3);
      const [held, plain] = ["auto", 0].map((ridge) => complete(M, { rank: 3, ridge }));
      expect(held.ridge).toBe(0);
      expect(errorOf(held, plain.matrix)).toBeLessThan(0.01 * errorOf(plain, truth));
    }
    const { M, truth } = instance(shape, 3);
    for (const options of [{ rank: 3 }, { rank: 6 }, { refit: true }]) {
      const fit = complete(M, options);
      expect(fit).toMatchObject({ ridge: 0, rank: 3, notes: [] });
      expect(errorOf(fit, truth)).toBeLessThan(1e-9);
    }
  });

  it.each([0.1, 0.01, 0.001])("vanishes with the noise where some rows are thin, σ = %f", (sigma) => {
    const { M } = instance({ rows: 50, columns: 40, rank: 3, observed: 1200, sigma }, 3);
    const { ridge } = complete(
      mapped(M, (entry, i, j) => (i < 5 && j > 3 ? Number.NaN : entry)),
      { rank: 3 },
    );
    expect(ridge).toBeLessThan(100 * sigma ** 2);
  });

  it("leaves the truncated SVD of a matrix without gaps, and the smallest exact fit", () => {
    const M = new DenseMatrix(12, 9, new Random(4).normals(108));
    const { diagonal } = new SingularValueDecomposition(new Matrix(M.to2DArray()));
    expect(complete(M, { rank: 3 }).residual).toBeCloseTo(norm(Float64Array.from(diagonal.slice(3))), 4);
    const corner = [
      [1, 2],
      [3, null],
    ];
    expect(complete(corner, { rank: 1 }).predict(1, 1)).toBeCloseTo(6, 6);
  });

  it("gives way to the bound of a refit", () => {
    const { M, noiseNorm } = instance({ rows: 30, columns: 30, rank: 2, observed: 400, sigma: 0.1 }, 5);
    const fit = complete(M, { epsilon: noiseNorm, refit: true, ridge: 50 });
    expect(fit.status).toBe("converged");
    expect(fit.residual).toBeLessThanOrEqual(noiseNorm);
    expect(fit.ridge).toBeGreaterThan(0);
    expect(fit.ridge).toBeLessThan(50);
  });

  const table = { rows: 150, columns: 8, rank: 2, observed: 960, sigma: 0.5 };
  const inUnits = (X) => mapped(X, (entry, _, j) => (entry + 6) * 3 ** j);

  it.each([5, 8])("beats the columns' means on tables in mixed units, on average, at rank %i", (rank) => {
    const ratios = [6, 7, 8, 9].map((seed) => {
      const { M, truth } = instance(table, seed);
      const ofMeans = inGaps(M, (_, j) => 6 * 3 ** j, inUnits(truth));
      return inGaps(M, complete(inUnits(M), { rank }).predict, inUnits(truth)) / ofMeans;
    });
    expect(ratios.reduce((a, b) => a + b) / ratios.length).toBeLessThan(1);
  });

  it("comes with a note where mixed units spoil the fit", () => {
    const { M } = instance(table, 6);
    expect(complete(inUnits(M), { rank: 1 }).notes).toEqual([
      expect.stringMatching(/differ in scale.*impute/),
    ]);
    expect(complete(M, { rank: 1 }).notes).toEqual([]);
  });

  it.each([{ rank: 1, ridge: -1 }, { rank: 1, ridge: "none" }, { ridge: 1 }])("refuses %j", (options) => {
    expect(() => complete([[1]], options)).toThrow(/^ridge/);
  });
});

describe("a rank that the entries cannot determine", () => {
  const large = { rows: 400, columns: 400, rank: 2, observed: 32_000, sigma: 0.5 };

  it.each([{}, { p: 1 }, { epsilon: 5, refit: true }])(
    "stops a large problem early, at a model that predicts: %j",
    (options) => {
      const { M, truth } = instance(large, 1);
      const fit = complete(M, options);
      expect(fit).toMatchObject({
        status: "stopped",
        rank: 2,
        reason: expect.stringMatching(/determine.*impute/),
      });
      expect(fit.iterations).toBeLessThan(300);
      expect(errorOf(fit, truth)).toBeLessThan(0.15);
    },
    60_000,
  );

  it("stops on thin data too, whose cheap sweeps would go on for a minute", () => {
    const fit = complete(instance({ rows: 900, columns: 1200, rank: 2, observed: 20_000, sigma: 0.3 }, 1).M);
    expect(fit).toMatchObject({ status: "stopped", reason: expect.stringMatching(/impute/) });
    expect(fit.iterations).toBeLessThan(500);
  }, 60_000);

  it("does not stop one whose bound allows for the noise, or that has maxIterations", () => {
    const { M, noiseNorm } = instance(large, 1);
    expect(complete(M, { epsilon: noiseNorm })).toMatchObject({ status: "converged", rank: 2, notes: [] });
    const maxIterations = complete(M).iterations;
    expect(complete(M, { maxIterations }).status).toBe("max-iterations");
  }, 60_000);

  it("is noted where a small problem is fitted all the same", () => {
    const fit = complete(instance({ rows: 20, columns: 16, rank: 2, observed: 200, sigma: 0.05 }, 3).M);
    expect(fit.residual).toBeLessThan(1e-7);
    expect(fit.notes).toEqual([expect.stringMatching(/200 entries cannot determine.*impute/)]);
  });

  it("is noted for single rows", () => {
    const { truth } = instance({ rows: 12, columns: 10, rank: 2, observed: 1 }, 1);
    const M = mapped(truth, (entry, i, j) => (i === 0 && j > 0 ? Number.NaN : entry));
    expect(complete(M).notes).toEqual([expect.stringMatching(/fewer entries than the rank in 1 row,/)]);
  });
});

it("is no worse than the nuclear norm where an exact fit of rank 1 needs large values in the gaps", () => {
  const M = [
    [1, 1, 1, 1, null],
    [1, 1, 1, 1, null],
    [1, 1, 1, 1, null],
    [1, 1, 1, 1, null],
    [0.01, 0.01, 0.01, 0.01, 0.5],
    [0.01, 0.01, 0.01, 0.01, 0.5],
  ];
  const nuclear = complete(M, { p: 1 }).singularValues.reduce((total, value) => total + value ** 0.9, 0);
  expect(complete(M, { p: 0.9 }).objective).toBeLessThanOrEqual(1.0001 * nuclear);
});

/** Drawn again until every row and column has as many entries as the rank, without which no method can succeed. */
function coveredInstance(shape, seed) {
  const random = new Random(seed);
  while (true) {
    const { M, truth } = completionInstance(shape, random);
    const isCovered = (X) => X.to2DArray().every((row) => row.filter(Number.isFinite).length >= shape.rank);
    if (isCovered(M) && isCovered(M.transposed())) return { M, truth };
  }
}

it("finds rank 5 from 1.3 times its degrees of freedom, 8 times in 10", () => {
  const errors = Array.from({ length: 10 }, (_, seed) => {
    const { M, truth } = coveredInstance({ rows: 300, columns: 300, rank: 5, observed: 3868 }, seed);
    return errorOf(complete(M, { maxIterations: 1500 }), truth);
  });
  expect(errors.filter((error) => error < 1e-4).length).toBeGreaterThanOrEqual(8);
}, 120_000);
