import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { DenseMatrix, Random, recover, SparseMatrix } from "../../lib/src/index.js";
import { readTable } from "../../lib/src/io/index.js";
import { combinations, leastResidual, leastSquares, spectra } from "./least-squares.js";

function correlated(random, rows, columns) {
  const X = Array.from({ length: rows }, () => {
    const common = random.normal();
    return Array.from({ length: columns }, (_, j) => 10 ** (j % 4) * (2 * common + random.normal() + j));
  });
  return {
    X,
    y: X.map((row) =>
      row.reduce((total, entry, j) => total + ((j % 3) - 1) * entry * 10 ** -(j % 4), 3 * random.normal()),
    ),
  };
}

describe("recover with nonzeros", () => {
  it("ends early where a few of many columns stand out, at the subset that a proof finds", () => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = new Random(seed);
      const X = DenseMatrix.from(200, 160, () => random.normal());
      for (let i = 0; i < 200; i++) for (let j = 1; j < 160; j++) X.row(i)[j] += 0.5 * X.get(i, j - 1);
      const y = random
        .normals(200)
        .map((noise, i) =>
          [5, 40, 77, 90, 130, 150].reduce((sum, j) => sum + (j / 40 + 0.5) * X.get(i, j), noise),
        );
      const [found, proved] = [false, true].map((certify) => recover(X, y, { nonzeros: 5, certify }));
      expect([found.optimal, proved.optimal]).toEqual([false, true]);
      expect(found.support).toEqual(proved.support);
      // Each start is an iteration.
      expect(found.iterations).toBeLessThan(20);
    }
  });

  it.each([
    [30, 10],
    [8, 11],
  ])("proves the exhaustive optimum for every size, on %i × %i", (rows, columns) => {
    const { X, y } = correlated(new Random(rows), rows, columns);
    for (let nonzeros = 0; nonzeros <= Math.min(columns, rows - 2); nonzeros++) {
      const result = recover(X, y, { nonzeros, intercept: true, certify: true });
      expect(result).toMatchObject({ status: "converged", optimal: true, lowerBound: result.residual });
      expect(result.support).toHaveLength(nonzeros);
      expect(result.residual / leastResidual(X, y, nonzeros)).toBeCloseTo(1, 8);
    }
  });

  it("finds the best pair among collinear columns, with the coefficients of least squares", () => {
    const { X, y } = spectra(new Random(1), 30, 40);
    const { x, intercept, support, residual } = recover(X, y, { nonzeros: 2, intercept: true });
    expect(residual).toBeCloseTo(leastResidual(X, y, 2), 9);
    expect([...support.map((j) => x[j]), intercept]).toEqual(
      leastSquares(X, y, support).x.map((entry) => expect.closeTo(entry, 7)),
    );
  });

  it("leaves no single swap that gains", () => {
    const { X, y } = correlated(new Random(3), 40, 60);
    const { support, residual } = recover(X, y, { nonzeros: 7, intercept: true });
    const swaps = support.flatMap((out) =>
      [...X[0].keys()].map(
        (entrant) =>
          leastSquares(
            X,
            y,
            support.map((j) => (j === out ? entrant : j)),
          ).residual,
      ),
    );
    expect(Math.min(...swaps)).toBeCloseTo(residual, 8);
  });

  it("takes a sparse matrix, repeated columns, and columns that are always in", () => {
    const random = new Random(4);
    const X = Array.from({ length: 60 }, () =>
      Array.from({ length: 9 }, () => (random.uniform() < 0.3 ? random.normal() : 0)),
    ).map((row) => [...row, row[1], 0]);
    const y = X.map((row) => row[1] - row[4] + random.normal());
    const sparse = SparseMatrix.fromDense(DenseMatrix.from(60, 11, (i, j) => X[i][j]));
    const result = recover(sparse, y, {
      nonzeros: 3,
      intercept: true,
      weights: X[0].map((_, j) => Number(j !== 7)),
    });
    expect(result.support).toContain(7);
    expect(result.residual).toBeCloseTo(leastResidual(X, y, 3, [7]), 9);
    expect(recover(X, y, { nonzeros: 50, intercept: true }).support).toHaveLength(9);
  });

  it("keeps to positive coefficients if asked", () => {
    const { X, y: opposite } = correlated(new Random(5), 30, 8);
    const y = opposite.map((entry) => -entry);
    const fits = [1, 2, 3]
      .flatMap((size) => [...combinations([...X[0].keys()], size)])
      .map((columns) => leastSquares(X, y, columns));
    const best = Math.min(
      ...fits.filter(({ x }) => x.slice(0, -1).every((entry) => entry > 0)).map(({ residual }) => residual),
    );
    const { x, residual } = recover(X, y, { nonzeros: 3, intercept: true, nonNegative: true });
    expect(Math.min(...x)).toBe(0);
    expect(residual).toBeCloseTo(best, 8);
  });

  it("returns a true bound when it is stopped", () => {
    const random = new Random(6);
    const X = Array.from({ length: 120 }, () => [...random.normals(70)]);
    const y = X.map((row) => row.reduce((total, entry) => total + entry, random.normal()));
    const result = recover(X, y, { nonzeros: 30, intercept: true, certify: true, maxIterations: 400 });
    expect(result).toMatchObject({ status: "max-iterations", optimal: false });
    expect(result.lowerBound).toBeLessThan(result.residual);
    expect(result.lowerBound).toBeCloseTo(leastSquares(X, y, [...X[0].keys()]).residual, 5);
  });

  it.each([
    [{ nonzeros: 1.5 }, /^nonzeros: must be a whole number/],
    [{ nonzeros: 1, epsilon: 1 }, /^nonzeros: cannot go with epsilon/],
    [{ nonzeros: 1, method: "admm" }, /^nonzeros: applies only/],
    [{ certify: true }, /^certify: applies only with nonzeros/],
    [{ nonzeros: 1, weights: [1, 2] }, /^weights: must be 1, or 0/],
  ])("refuses %j", (options, message) => {
    expect(() => recover([[1, 2]], [1], options)).toThrow(message);
  });
});

it("under a bound, exchanges find the pair of collinear columns that meets it", () => {
  for (let seed = 0; seed < 5; seed++) {
    const { X, y } = spectra(new Random(seed), 30, 40);
    const epsilon = 1.002 * leastResidual(X, y, 2);
    const result = recover(X, y, { epsilon, intercept: true, p: 0.1 });
    expect(result.status).toBe("converged");
    expect(result.support).toHaveLength(2);
    expect(leastSquares(X, y, result.support).residual).toBeLessThanOrEqual(epsilon);
  }
});

const real = fileURLToPath(new URL("../../../shared/data/real/", import.meta.url));

describe.skipIf(!existsSync(real))("on ../shared/data/real", () => {
  const load = (name) => {
    const table = readTable(`${real}${name}.csv`);
    const target = table.indexOf("y");
    return [table.numbers([...table.names.keys()].filter((j) => j !== target)), table.numbers([target])];
  };

  it.each([
    ["gasoline", [5.0342, 1.596, 1.3477]],
    ["eyedata", [1.0252, 0.9048, 0.8157]],
    ["diabetes64", [1311.3283, 1190.2496, 1167.3511, 1149.6446, 1134.8485]],
  ])("reaches the exhaustive optima of %s", (name, optima) => {
    const [X, y] = load(name);
    for (const [k, optimum] of optima.entries())
      expect(recover(X, y, { nonzeros: k + 1, intercept: true }).residual).toBeCloseTo(optimum, 4);
  });

  it("meets ε = 1.6 on gasoline with two columns", () => {
    const [X, y] = load("gasoline");
    expect(recover(X, y, { epsilon: 1.6, intercept: true }).support).toHaveLength(2);
  });
});
