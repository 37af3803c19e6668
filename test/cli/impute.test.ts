import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Random } from "../../lib/src/index.js";
import { readTable } from "../../lib/src/io/index.js";
import { starRatings } from "../tasks/impute-data.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const write = (name, rows, delimiter = ",") =>
  writeFileSync(at(name), rows.map((row) => row.join(delimiter)).join("\n"));
const read = (name, delimiter = ",") =>
  readFileSync(at(name), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(delimiter));

/** The mass follows the length and the kind, to within about 10. */
function animals() {
  const random = new Random(0);
  return Array.from({ length: 80 }, (_, i) => {
    const [length, kind] = [random.uniform(1, 2), ["cat", "fox", "dog"][i % 3]];
    const mass = 1000 * length + 400 * (i % 3) + 10 * random.normal();
    return [
      `a${i}`,
      kind,
      length.toFixed(2),
      mass.toFixed(1),
      `0${2100 + i}`,
      i % 2 ? "TRUE" : "FALSE",
      "",
      `${500 + 7 * i}`,
    ];
  });
}

it("fills the numbers with the help of categories, and copies all else as it was written", async () => {
  const header = ["name", "kind", "length", "mass", "zip", "tame", "remark", "owner_id"];
  const [truth, rows] = [animals(), animals()];
  [rows[4][3], rows[11][3], rows[6][2], rows[7][1], rows[8][4], rows[9][5]] = ["", "NA", "?", "", "", "NA"];
  write("animals.csv", [header, ...rows]);
  const { code, stdout, stderr } = await run("impute animals.csv --out filled.csv --out m.json");
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /helped by kind, tame\nerror on \d+ held-out cells: 0\.\d+ standard deviations; with the columns' means/,
  );
  expect(stderr).toMatch(
    /"owner_id" was taken for an id.*in the text of "kind", "zip", "tame".*stay empty in the filled table: remark/s,
  );
  const filled = read("filled.csv").slice(1);
  for (const [i, j, tolerance] of [
    [4, 3, 40],
    [11, 3, 40],
    [6, 2, 0.04],
  ]) {
    expect(Math.abs(filled[i][j] - truth[i][j])).toBeLessThan(tolerance);
    rows[i][j] = filled[i][j];
  }
  expect(read("filled.csv")).toEqual([header, ...rows]);
  write("pairs.csv", [
    ["a4", "mass"],
    ["a5", "mass"],
  ]);
  expect((await json("predict m.json pairs.csv")).predictions).toEqual([
    expect.closeTo(Number(rows[4][3]), 8),
    Number(rows[5][3]),
  ]);
});

it("keeps a row of gaps, a column that is ignored, the delimiter, the decimal mark and % signs", async () => {
  const rows = Array.from({ length: 30 }, (_, i) => [
    `${(i % 7) - 3},5`,
    `${10 * ((i % 7) - 3)}%`,
    i === 2 ? "" : `${i % 4}`,
  ]);
  [rows[1][0], rows[8][1], rows[20]] = ["", "", ["", "", ""]];
  write("german.csv", [["x", "share", "z"], ...rows], ";");
  expect((await run("impute german.csv --ignore z --out filled.csv")).code).toBe(0);
  const filled = readTable(at("filled.csv"));
  const [x, share, z] = [0, 1, 2].map((j) => filled.numbers([j]).column(0));
  expect([filled.rows, x[0], share[0], z[2], z[3]]).toEqual([30, -3.5, -0.3, Number.NaN, 3]);
  expect([x[1], share[8]]).toEqual([expect.closeTo(-2.5, 0), expect.closeTo(-0.2, 1)]);
  expect([x[20], share[20]].every(Number.isFinite)).toBe(true);
  expect(filled.texts(0)[0]).toBe("-3,5");
});

it("saves a model of ratings that predicts for names it has not seen", async () => {
  const { known, test } = starRatings(1, 150, 60);
  const line = (i, j, stars) => [`u${i}`, `f${j}`, stars];
  const header = ["user", "film", "stars"];
  write("stars.csv", [
    header,
    ...known.values.map((stars, k) => line(known.rowIndices[k], known.columnIndices[k], stars)),
  ]);
  write("test.csv", [header, ...test.map((cell) => line(...cell))]);
  const { heldOut, status } = await json("impute stars.csv --triplets --out m.json");
  const { rmse } = await json("predict m.json test.csv");
  expect(status).toBe("converged");
  expect(Math.max(rmse, heldOut.error)).toBeLessThan(0.75 * heldOut.meansError);

  write("new.csv", [header.slice(0, 2), ["stranger", "f0"], ["stranger", "f1"], ["u0", "sequel"]]);
  const { stderr } = await run("predict m.json new.csv --out p.csv");
  expect(stderr).toMatch(/no row "stranger".*no column "sequel"/s);
  const [names, ...predicted] = read("p.csv");
  const [liked, disliked, sequel] = predicted.map((row) => Number(row[names.indexOf("prediction")]));
  expect(liked - disliked).toBeGreaterThan(1);
  expect(sequel).toSatisfy((stars) => stars > 3.3 && stars <= 5);
});

it.each([
  ["a,b\nx,y\nz,w\n", /has no column of numbers to fill/],
  ["a,b\n1,2\n3,oops\n4,\n5,6\n", /"oops" is not a number/],
])("refuses %j by its cause", async (text, message) => {
  const { code, stderr } = await run("impute -", text);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
