import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { correlation, covariance, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { Random, sparsePca } from "../../lib/src/index.js";
import { root } from "../../scripts/setup/paths.mjs";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const names = ["a", "b", "c", "d", "Total"];
const random = new Random(0);
const draw = (rows: number) => new Matrix(Array.from({ length: rows }, () => [...random.normals(4)]));
const X = draw(30).mmul(draw(4));
X.addColumn(4, X.sum("row"));
const [S, R] = [covariance(X).to2DArray(), correlation(X).to2DArray()];
const write = (file: string, rows: unknown[][], delimiter = ",") =>
  writeFileSync(at(file), rows.map((row) => `${row.join(delimiter)}\n`).join(""));
const labelled = (rows: unknown[][], labels = names) => rows.map((row, i) => [labels[i], ...row]);
const total = ({ explainedVarianceRatio }) => explainedVarianceRatio.reduce((a, b) => a + b);

it("reads a covariance matrix as pandas, R and a printed table have it", async () => {
  const quoted = names.map((name) => `"${name}"`);
  write("pandas.csv", [["", ...names], ...labelled(S)]);
  write("r.txt", [quoted, ...labelled(S, quoted)], " ");
  write("lower.csv", [names, ...S.map((row, i) => row.map((entry, j) => (j > i ? "" : entry.toFixed(3))))]);
  const expected = sparsePca(X, { nonzeros: [3, 1], standardize: true });
  for (const file of ["pandas.csv", "r.txt", "lower.csv"]) {
    const fit = await json(`pca ${file} --covariance --standardize --nonzeros 3,1`);
    expect(fit).toMatchObject({ features: names, supports: expected.supports, covariance: true, notes: [] });
    expect(total(fit)).toBeCloseTo(total(expected), 2);
  }
});

it("chooses rows with the columns", async () => {
  write("bare.csv", R);
  const expected = sparsePca(X.subMatrixColumn([3, 0, 2]), {
    components: 2,
    totalNonzeros: 3,
    standardize: true,
  });
  const fit = await json("pca bare.csv --features 4,1,3 --components 2 --total-nonzeros 3");
  expect(fit.covariance).toBe(true);
  expect(total(fit)).toBeCloseTo(total(expected), 8);
});

it("warns of a matrix that it notices, and names the flags", async () => {
  const four = (rows: number[][]) => rows.slice(0, 4).map((row) => row.slice(0, 4));
  write("correlations.csv", four(R));
  write("covariances.csv", four(S));
  write("named.csv", [["", ...names.slice(0, 4)], ...labelled(four(S))]);
  for (const [file, isTaken] of Object.entries({ correlations: true, covariances: false, named: true })) {
    const { stdout, stderr } = await run(`pca ${file}.csv --json`);
    expect(stderr).toMatch(/warning: .*add --covariance.*add --no-covariance/);
    expect(JSON.parse(stdout)).toMatchObject({
      covariance: isTaken,
      notes: [expect.stringMatching(/--covariance/)],
    });
  }
  const { stdout, stderr } = await run("pca correlations.csv --no-covariance");
  expect([stdout, stderr]).toEqual([expect.stringMatching(/on 4 rows/), ""]);
});

it("saves a model that scores centred rows, and says so", async () => {
  write("named-columns.csv", [names, ...S]);
  write("centred.csv", [names, ...X.clone().center("column").to2DArray()]);
  const saving = await run("pca named-columns.csv --covariance --standardize --nonzeros 2 --out model.json");
  expect(saving.stderr).toMatch(/no means/);
  await run("predict model.json centred.csv --out scores.csv");
  const expected = sparsePca(X, { nonzeros: 2, standardize: true }).transform(X);
  expect(Number(readFileSync(at("scores.csv"), "utf8").split("\n")[1])).toBeCloseTo(expected.get(0, 0), 4);
});

it.each([
  ["process.csv --covariance", /process\.csv: is \d+ × \d+, but a covariance matrix is square/],
  ["skew.csv --covariance", /skew\.csv: is not symmetric.*columns "1" and "2"/],
  ["process.csv --nonzeros 3,x", /must be a number/],
  ["process.csv --nonzeros 3,1 --components 3", /--nonzeros: lists 2 counts/],
  ["process.csv --total-nonzeros 2 --components 3", /--total-nonzeros: is 2/],
])("refuses pca %s", async (line, message) => {
  write("skew.csv", [
    [1, 0.5],
    [0.2, 1],
  ]);
  expect(await run(`pca ${line}`)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

const pitprops = join(root, "..", "shared", "data", "real", "pitprops.csv");

it.skipIf(!existsSync(pitprops))("passes the published figures for pitprops", async () => {
  writeFileSync(at("pitprops.csv"), readFileSync(pitprops));
  expect(total(await json("pca pitprops.csv --nonzeros 7"))).toBeCloseTo(0.307, 3);
  expect(total(await json("pca pitprops.csv --nonzeros 7,4,4,1,1,1"))).toBeGreaterThan(0.758);
  expect(total(await json("pca pitprops.csv --components 6 --total-nonzeros 18"))).toBeGreaterThan(0.758);
});
