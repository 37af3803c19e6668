import { describe, expect, it } from "vitest";
import { DenseMatrix, fit, fitReport, Random, SparseMatrix, summaryOf } from "../../lib/src/index.js";
import { clouds, houses, times } from "./fit-tables.js";
import { combinations, leastResidual, leastSquares, spectra } from "./least-squares.js";

const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const near = (record, digits) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, expect.closeTo(value, digits)]));

describe("a regression", () => {
  const rows = houses();
  const model = fit(rows, "price");

  it("finds the causes, a category as one, in the table's own units", () => {
    expect(model).toMatchObject({
      kind: "regression",
      status: "converged",
      features: ["area", "region", "age"],
      support: [0, 2, 4],
    });
    expect(model.coefficients).toEqual(near({ area: 2, age: -3, "region=south": 4, "region=west": -2 }, 0.5));
    expect(model.frequencies).toMatchObject({ area: 1, age: 1, region: 1 });
  });

  it("predicts by its own formula", () => {
    const { coefficients: c, intercept } = model;
    const formula = rows.map(
      ({ area, age, region }) => intercept + c.area * area + c.age * age + (c[`region=${region}`] ?? 0),
    );
    expect([...model.predict(rows)]).toEqual(formula.map((value) => expect.closeTo(value, 9)));
    expect(model.objective).toBeCloseTo(Math.hypot(...formula.map((value, i) => value - rows[i].price)), 8);
    expect(() => model.probabilities(rows)).toThrow(/regression/);
  });

  it("reports the error that new rows have, beside those of the full model and of none", () => {
    const fresh = houses(3000, 0.3, 2);
    const error = Math.sqrt(
      mean(Array.from(model.predict(fresh), (guess, i) => (guess - fresh[i].price) ** 2)),
    );
    const { model: own, full, none, actual, predicted } = model.heldOut;
    for (const each of [own, full]) expect(Math.abs(each.error / error - 1)).toBeLessThan(0.15);
    expect(own.error).toBeCloseTo(Math.sqrt(mean(actual.map((value, i) => (value - predicted[i]) ** 2))), 9);
    expect(model.score).toBeCloseTo(
      1 - own.error ** 2 / mean(actual.map((value) => (value - mean(actual)) ** 2)),
      9,
    );
    expect(none.score).toBeLessThan(0);
    expect(model.path.map(({ size }) => size)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(model.path.filter(({ chosen }) => chosen)).toMatchObject([{ features: model.features }]);
  });

  it("is exact on exact data, at any offset and in any units", () => {
    const exact = houses(60, 0).map((row) => ({ ...row, area: 1e9 + row.area, age: 1e-120 * row.age }));
    const { coefficients, status } = fit(exact, "price");
    expect(status).toBe("converged");
    expect({ ...coefficients, age: 1e-120 * coefficients.age }).toEqual(
      near({ area: 2, age: -3, "region=south": 4, "region=west": -2 }, 6),
    );
  });

  it("claims no skill on noise with more columns than rows", () => {
    const scores = times(6, (seed) => {
      const random = new Random(seed);
      return fit(
        times(40, () => random.normals(300)),
        random.normals(40),
      ).score;
    });
    expect(mean(scores)).toBeLessThan(0.05);
  });

  it("learns nothing from a row while it is held out", () => {
    const predictionFor = (table) => {
      const { actual, predicted } = fit(table, "price", { nonzeros: 3, folds: table.length }).heldOut;
      return predicted[actual.findIndex((value) => Math.abs(value - table[0].price) < 1e-9)];
    };
    // If the row's wild age reached the mean that fills the others' gaps, its own prediction would move.
    const table = houses(24).map((row, i) => ({ ...row, age: i === 0 ? 50 : i % 5 ? row.age : null }));
    expect(predictionFor(table)).toBeCloseTo(
      fit(table.slice(1), "price", { nonzeros: 3 }).predict([table[0]])[0],
      6,
    );
  });

  it("gives one model for dense and sparse data, and for every form of table", () => {
    const random = new Random(2);
    const X = DenseMatrix.from(300, 300, () => (random.uniform() < 0.05 ? 1 + random.uniform() : 0));
    const y = times(300, (i) => 3 * X.get(i, 7) - 2 * X.get(i, 200) + 0.1 * random.normal());
    const names = times(300, (j) => `x${j}`);
    const sparse = fit(SparseMatrix.fromDense(X), y, { folds: 2 });
    expect(sparse.coefficients).toMatchObject(near({ x7: 3, x200: -2 }, 1));
    const forms = [
      X,
      X.to2DArray(),
      { shape: [300, 300], columns: names, values: X.to2DArray() },
      Object.fromEntries(names.map((name, j) => [name, X.column(j)])),
    ];
    for (const form of forms) {
      expect(fit(form, y, { folds: 2 }).coefficients).toEqual(sparse.coefficients);
      expect(sparse.predict(form)).toEqual(sparse.predict(X));
    }
  });

  it("fits a sparse matrix that could never be dense", () => {
    const [random, size] = [new Random(3), 12_000];
    const [rowIndices, columnIndices] = [
      times(3 * size, (k) => k % size),
      times(3 * size, (k) => (k < size ? k % 4 : random.integer(4, size - 1))),
    ];
    const X = SparseMatrix.fromTriplets({
      rows: size,
      columns: size,
      rowIndices,
      columnIndices,
      values: rowIndices.map(() => random.uniform(1, 2)),
    });
    expect(
      fit(
        X,
        times(size, (i) => 5 * X.get(i, 2) + 0.1 * random.normal()),
      ).coefficients,
    ).toEqual(near({ x2: 5 }, 1));
  });
});

describe("classes", () => {
  it.each([2, 3, 5])("finds the plane that parts %i, with probabilities that follow the formula", (count) => {
    const model = fit(clouds(250, count, 0.7), "kind");
    expect(model).toMatchObject({
      kind: "classification",
      status: "converged",
      features: ["u", "v"],
      classes: times(count, (k) => `k${k}`),
    });
    const fresh = clouds(3000, count, 0.7, 2);
    const [guesses, chances] = [model.predict(fresh), model.probabilities(fresh)];
    expect(
      Math.abs(model.score - mean(guesses.map((guess, i) => Number(guess === fresh[i].kind)))),
    ).toBeLessThan(0.07);
    const [intercept, u, v] = [model.intercept, model.coefficients.u, model.coefficients.v].map((each) =>
      count === 2 ? [0, each] : each,
    );
    const odds = intercept.map((entry, k) => Math.exp(entry + u[k] * fresh[0].u + v[k] * fresh[0].v));
    expect(chances[0]).toEqual(odds.map((each) => expect.closeTo(each / (count * mean(odds)), 10)));
    expect(guesses).toEqual(chances.map((row) => model.classes[row.indexOf(Math.max(...row))]));
    const { confusion } = model.heldOut;
    expect(confusion.reduce((right, row, k) => right + row[k], 0) / 250).toBeCloseTo(model.score, 12);
  });

  it("gives separable classes finite weights, and keeps their labels' type", () => {
    const model = fit(
      clouds(60, 2, 0.1).map(({ kind, ...row }) => ({ ...row, on: kind === "k0" })),
      "on",
    );
    expect(model).toMatchObject({ status: "converged", classes: [false, true], score: 1 });
    expect(model.features).toHaveLength(1);
    expect(Math.abs(Object.values(model.coefficients)[0])).toBeLessThan(20);
  });

  it("lets class weights bring a rare class out", () => {
    const rows = clouds(1200, 2, 1.2).filter((_, i) => i % 2 === 0 || i % 30 === 1);
    const recall = (options) =>
      mean(
        fit(rows, "kind", options)
          .predict(clouds(600, 2, 1.2, 2).filter((_, i) => i % 2))
          .map((guess) => Number(guess === "k1")),
      );
    expect(recall({})).toBeLessThan(0.45);
    expect(recall({ classWeights: "balanced" })).toBeGreaterThan(0.7);
    expect(recall({ classWeights: { k1: 15 } })).toBeGreaterThan(0.7);
  });

  it("chooses on a sample of a long table, and fits on all of it", () => {
    const model = fit(clouds(40_000, 3, 0.7), "kind");
    expect(model).toMatchObject({ status: "converged", features: ["u", "v"], rows: 40_000 });
    expect(model.heldOut.rows).toBeLessThan(30_000);
    expect(model.notes.join()).toMatch(/sample of \d+ rows/);
  });
});

describe("nonzeros", () => {
  it("is weighted least squares on the exhaustive optimum", () => {
    const { X, y } = spectra(new Random(2), 30, 16);
    const model = fit(X, y, { nonzeros: 3, certify: true });
    expect(model).toMatchObject({ status: "converged", optimal: true, p: 0, lowerBound: model.objective });
    expect(model.objective).toBeCloseTo(leastResidual(X, y, 3), 8);
    const weights = y.map((_, i) => 1 + (i % 4));
    const weighted = fit(X, y, { nonzeros: 2, weights });
    const best = Array.from(combinations([...X[0].keys()], 2), (pair) =>
      leastSquares(X, y, pair, weights),
    ).sort((a, b) => a.residual - b.residual)[0];
    expect([...Object.values(weighted.coefficients), weighted.intercept, weighted.objective]).toEqual(
      [...best.x, best.residual].map((value) => expect.closeTo(value, 7)),
    );
  });

  it("proves the best columns for classes, as fitting every pair shows", () => {
    const { X, y } = spectra(new Random(3), 60, 9);
    const labels = y.map((value, i) => (value > 5 !== (i % 9 === 0) ? "high" : "low"));
    const model = fit(X, labels, { nonzeros: 2, certify: true });
    const losses = Array.from(
      combinations([...X[0].keys()], 2),
      (keep) => fit(X, labels, { features: keep, keep, folds: 2 }).objective,
    );
    expect(model.optimal).toBe(true);
    expect(model.objective).toBeCloseTo(Math.min(...losses), 7);
    // Its coefficients leave no gradient but the ridge's.
    const chances = model.probabilities(X);
    for (const j of model.support) {
      const centre = mean(X.map((row) => row[j]));
      const pull =
        60 * mean(X.map((row, i) => (row[j] - centre) * (Number(labels[i] === "low") - chances[i][1])));
      expect(pull).toBeCloseTo(
        0.1 * model.coefficients[`x${j}`] * mean(X.map((row) => (row[j] - centre) ** 2)),
        6,
      );
    }
  });

  it("counts a category and a group once, and counts kept columns", () => {
    const rows = houses();
    expect(fit(rows, "price", { nonzeros: 3 }).features).toEqual(["area", "region", "age"]);
    expect(fit(rows, "price", { nonzeros: 2, keep: ["luck"] }).features).toEqual(["area", "luck"]);
    expect(fit(rows, "price", { nonzeros: 1, groups: { size: ["area", "colour"] } }).features).toEqual([
      "area",
      "colour",
    ]);
    expect(fit(rows, "price", { keep: ["luck"], groups: [["age", "colour"]] }).features).toHaveLength(5);
  });
});

describe("limits", () => {
  it("stops when told to, with the folds that it has", () => {
    const calls = [];
    const model = fit(houses(), "price", { onProgress: (done) => calls.push(done) < 4 });
    expect(calls).toEqual([1, 2, 3, 4]);
    expect(model).toMatchObject({ status: "stopped", heldOut: { folds: 3 } });
    expect(model.features).toEqual(expect.arrayContaining(["area", "region", "age"]));
  });

  it("says so if there was no time for any fold", () => {
    const model = fit(houses(), "price", { timeLimit: 0 });
    expect(model).toMatchObject({ status: "time-limit", score: Number.NaN });
    expect(model.notes.join()).toMatch(/No fold finished/);
  });
});

it("shows the formula, the scores and the notes, and makes a page that fetches and runs nothing", () => {
  const rows = houses(60, 0).map(({ age, ...row }) => ({ ...row, "<script>": age }));
  const model = fit(rows, "price");
  const text = summaryOf(model)["text/plain"];
  expect(text).toContain("price = 10 + 2·area + 4·[region = south] − 2·[region = west] − 3·<script>");
  for (const part of ["this model (3 columns)", "full model (5 columns)", "no model", "100%", ...model.notes])
    expect(text).toContain(part);
  const page = fitReport(model);
  expect(page.match(/<svg/g)).toHaveLength(2);
  expect(page).not.toMatch(/<script|https?:|src=|href=|NaN/);
  expect(fitReport(fit(clouds(60, 3, 0.1), "kind"))).toContain(
    "<tr><th>k1</th><td>0</td><td>20</td><td>0</td></tr>",
  );
});
