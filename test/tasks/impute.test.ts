import { Matrix, solve } from "ml-matrix";
import { afterEach, describe, expect, it } from "vitest";
import { InputError, impute, Random, SparseMatrix, summaryOf } from "../../lib/src/index.js";
import { parseModel, stringifyModel } from "../../lib/src/io/index.js";
import { useKernels } from "../../lib/src/linalg/index.js";
import { factorTable, gapError, starRatings, withGaps } from "./impute-data.js";

afterEach(() => useKernels("simd"));

const columnMeans = (M) =>
  M[0].map((_, j) => {
    const known = M.map((row) => row[j]).filter((value) => !Number.isNaN(value));
    return known.reduce((sum, value) => sum + value) / known.length;
  });

/** The best that any method can do: the mean of each gap under the true Gaussian, given the rest of its row. */
function oracle(M, covariance) {
  return (i, j) => {
    const seen = [...M[i].keys()].filter((k) => !Number.isNaN(M[i][k]));
    if (seen.length === 0) return 0;
    const pulls = solve(covariance.selection(seen, seen), Matrix.columnVector(seen.map((k) => M[i][k])));
    return covariance.selection([j], seen).mmul(pulls).get(0, 0);
  };
}

describe("a table", () => {
  it.each([0, 1, 2])("is filled nearly as well as by its true distribution (seed %i)", (seed) => {
    const { X, covariance } = factorTable(400, 12, 3, 0.4, seed);
    const M = withGaps(X, 0.2, seed);
    const result = impute(M);
    expect(result.status).toBe("converged");
    expect(gapError(result.predict, M, X)).toBeLessThan(1.05 * gapError(oracle(M, covariance), M, X));
  });

  it("needs no low rank: neighbours in a chain predict each other", () => {
    const random = new Random(3);
    const X = Array.from({ length: 500 }, () => {
      let value = random.normal();
      return Array.from({ length: 10 }, () => (value = 0.8 * value + 0.6 * random.normal()));
    });
    const covariance = Matrix.from1DArray(
      10,
      10,
      Array.from({ length: 100 }, (_, k) => 0.8 ** Math.abs((k % 10) - Math.floor(k / 10))),
    );
    const M = withGaps(X, 0.2, 3);
    expect(gapError(impute(M).predict, M, X)).toBeLessThan(1.03 * gapError(oracle(M, covariance), M, X));
  });

  it("gives the same answer in any units, and keeps the known cells bit for bit", () => {
    const M = withGaps(factorTable(120, 6, 2, 0.3, 4).X, 0.2, 4);
    const [first, second] = [(j) => 100 ** j, (j) => 10 ** (150 - 60 * j)].map((unit) => {
      const scaled = M.map((row) => row.map((value, j) => (value + 7 * j) * unit(j)));
      const before = structuredClone(scaled);
      const { matrix, units, predict } = impute(scaled);
      expect([units, scaled]).toEqual(["mixed", before]);
      expect(
        matrix
          .to2DArray()
          .map((row, i) => row.map((value, j) => (Number.isNaN(M[i][j]) ? Number.NaN : value))),
      ).toEqual(scaled);
      return M.flatMap((row, i) =>
        row.map((_, j) => [matrix.get(i, j) / unit(j), predict(i, j) / unit(j)]),
      ).flat();
    });
    expect(first).toEqual(second.map((value) => expect.closeTo(value, 6)));
  });

  it("reports held-out errors close to those in the true gaps", () => {
    const { X } = factorTable(1500, 10, 2, 0.5, 5);
    const scaled = X.map((row) => row.map((value, j) => value * 10 ** j));
    const M = withGaps(scaled, 0.1, 5);
    const deviations = scaled[0].map((_, j) => new Matrix(scaled).getColumnVector(j).standardDeviation());
    const means = columnMeans(M);
    const { heldOut, score, predict } = impute(M);
    expect(heldOut.error / gapError(predict, M, scaled, deviations)).toSatisfy(
      (ratio) => ratio > 0.9 && ratio < 1.15,
    );
    expect(heldOut.meansError / gapError((_, j) => means[j], M, scaled, deviations)).toBeCloseTo(1, 0.7);
    expect(score).toBeCloseTo(1 - (heldOut.error / heldOut.meansError) ** 2, 12);
  });

  it("stays near the means where the columns are unrelated", () => {
    const { X } = factorTable(200, 8, 0, 1, 6);
    const M = withGaps(X, 0.2, 6);
    const means = columnMeans(M);
    expect(gapError(impute(M).predict, M, X)).toBeLessThan(1.02 * gapError((_, j) => means[j], M, X));
  });

  it("uses covariates, also for a row with no known cell", () => {
    const random = new Random(7);
    const groups = Array.from({ length: 100 }, (_, i) => [i % 2]);
    const M = groups.map(([group]) => [10 * group + random.normal(), 500 * random.normal()]);
    [M[0], M[1], M[3][0]] = [[Number.NaN, Number.NaN], [Number.NaN, Number.NaN], Number.NaN];
    const { predict, columns } = impute(M, { covariates: groups });
    expect([columns, predict(0, 0), predict(1, 0), predict(3, 0)].map(Math.round)).toEqual([
      2,
      expect.closeTo(0),
      10,
      10,
    ]);
  });

  it("chooses on a sample of a tall table's rows, and fills them all", () => {
    const { X, covariance } = factorTable(45_000, 4, 1, 0.3, 8);
    const M = withGaps(X, 0.1, 8);
    const { predict, heldOut } = impute(M);
    const [last, truth] = [M.slice(-1000), X.slice(-1000)];
    expect(heldOut.cells).toBeLessThan(2000);
    expect(gapError((i, j) => predict(44_000 + i, j), last, truth)).toBeLessThan(
      1.02 * gapError(oracle(last, covariance), last, truth),
    );
  });
});

describe("a matrix of low rank", () => {
  it.each([
    [60, 40],
    [25, 90],
  ])("comes back exactly from half of its %i × %i cells, beyond their range too", (rows, columns) => {
    const { X } = factorTable(rows, columns, 3, 0, 9);
    const M = withGaps(X, 0.5, 9);
    const { predict, rank } = impute(M);
    expect(rank).toBe(3);
    expect(gapError(predict, M, X)).toBeLessThan(1e-4);
  });

  it("has its rank found through noise", () => {
    expect(impute(withGaps(factorTable(200, 100, 6, 0.5, 10).X, 0.6, 10)).rank).toBe(6);
  });
});

describe("ratings with a long tail", () => {
  const { known, test } = starRatings(11);
  const result = impute(known);
  const errorOf = (predict) =>
    Math.sqrt(test.reduce((sum, [i, j, stars]) => sum + (predict(i, j) - stars) ** 2, 0) / test.length);

  it("are predicted better than by damped offsets, and within the scale", () => {
    const mean = known.values.reduce((sum, value) => sum + value) / known.values.length;
    const offsets = [new Array(known.rows).fill(0), new Array(known.columns).fill(0)];
    const indices = [known.rowIndices, known.columnIndices];
    for (let pass = 0; pass < 20; pass++) {
      const [own, other] = [pass % 2, 1 - (pass % 2)];
      const [sums, counts] = [0, 3].map((start) => offsets[own].map(() => start));
      for (const [k, value] of known.values.entries()) {
        sums[indices[own][k]] += value - mean - offsets[other][indices[other][k]];
        counts[indices[own][k]]++;
      }
      offsets[own] = sums.map((sum, member) => sum / counts[member]);
    }
    expect(errorOf(result.predict)).toBeLessThan(
      0.93 * errorOf((i, j) => mean + offsets[0][i] + offsets[1][j]),
    );
    expect([result.status, result.units]).toEqual(["converged", "shared"]);
    expect(result.matrix.data.every((value) => value >= 1 && value <= 5)).toBe(true);
  });

  it("give a new rater each film's level, and a new film each rater's", () => {
    const [lastRow, lastColumn] = [known.rows - 1, known.columns - 1];
    expect(result.unobservedRows).toContain(lastRow);
    expect(result.unobservedColumns).toContain(lastColumn);
    expect([result.predict(lastRow, 0), result.predict(0, lastColumn)]).toEqual([
      result.predict(null, 0),
      result.predict(0, null),
    ]);
    // The first film is liked and the second is not; the first rater is kind and the second is not.
    expect(result.predict(null, 0) - result.predict(null, 1)).toBeGreaterThan(1);
    expect(result.predict(0, null) - result.predict(1, null)).toBeGreaterThan(1);
  });

  it("save and load bit for bit, and say what they are", () => {
    const text = stringifyModel(result);
    const loaded = parseModel(text);
    expect([JSON.parse(text).version, loaded.kind]).toEqual([3, "imputed"]);
    expect(loaded.matrix.data).toEqual(result.matrix.data);
    expect(loaded.predict(null, null)).toBe(result.predict(null, null));
    expect(() => parseModel(text.replace('"lower": [', '"lower": ["a", '))).toThrow(/"lower" must be/);
    expect(summaryOf(result)["text/plain"]).toMatch(
      /^converged: 400 × 150 filled by offsets and \d factors.*held-out error/s,
    );
  });
});

describe("the call", () => {
  const M = withGaps(factorTable(40, 6, 2, 0.2, 12).X, 0.2, 12);

  it("gives the same with the plain kernels", () => {
    const simd = Array.from(impute(M).matrix.data);
    useKernels("plain");
    expect(Array.from(impute(M).matrix.data)).toEqual(simd.map((value) => expect.closeTo(value, 6)));
  });

  it.each([
    [{ timeLimit: 0 }, "time-limit"],
    [{ maxIterations: 3 }, "max-iterations"],
    [{ onIteration: () => false }, "stopped"],
  ])("still fills every gap when it is cut short by %o", (options, status) => {
    const result = impute(M, options);
    expect(result.status).toBe(status);
    expect(result.iterations).toBeLessThanOrEqual(3);
    expect(result.matrix.data.every(Number.isFinite)).toBe(true);
  });

  it("falls back on the means where no cell can be held out, and says so", () => {
    const result = impute([[1], [null], [5]]);
    expect([result.method, result.predict(1, 0), result.score]).toEqual(["means", 3, Number.NaN]);
    expect(result.notes[0]).toMatch(/No cell could be held out/);
  });

  it("keeps a constant column, and does not follow later changes to its input", () => {
    const constant = M.map((row, i) => [...row, i % 5 ? 0.1 : Number.NaN]);
    expect(new Set(impute(constant).matrix.column(6))).toEqual(new Set([0.1]));
    const sparse = SparseMatrix.fromTriplets({
      rows: 2,
      columns: 2,
      rowIndices: [0, 1],
      columnIndices: [0, 1],
      values: [1, 2],
    });
    const result = impute(sparse);
    sparse.values[0] = 9;
    expect(result.predict(0, 0)).toBe(1);
  });

  it.each([
    [() => impute([[null]]), /no observed entry/],
    [() => impute([[1, Infinity]]), /row 0, column 1 is Infinity/],
    [() => impute(M, { rank: 2 }), /rank/],
    [() => impute(M, { covariates: [[1]] }), /covariates: has 1 row, but M has 40/],
    [() => impute(M).predict(40, 0), /row: must be a whole number from 0 to 39/],
  ])("names the cause of bad input %#", (call, message) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });
});
