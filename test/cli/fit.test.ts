import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Random } from "../../lib/src/index.js";
import { clouds, houses, times } from "../tasks/fit-tables.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const write = (name, rows) =>
  writeFileSync(at(name), [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
const read = (name) => readFileSync(at(name), "utf8").trim();

it("fits a raw table, writes the model, the report and the coefficients, and predicts raw rows", async () => {
  write("houses.csv", houses(80, 0));
  const { code, stdout } = await run("fit houses.csv --target price --out m.json --out r.html --out c.csv");
  expect(code).toBe(0);
  expect(stdout).toContain("price = 10 + 2·area + 4·[region = south] − 2·[region = west] − 3·age");
  expect(read("r.html")).toMatch(/^<!doctype html>.*Error against size.*Predicted against actual/s);
  expect(
    read("c.csv")
      .split(/\r?\n/)
      .map((line) => line.split(",")[0]),
  ).toEqual(["name", "area", "region=south", "region=west", "age", "(intercept)"]);

  writeFileSync(at("new.csv"), "AGE,region,area,price\n1,south,50,112\n0,,50,\n0,moon,50,\n");
  const { stderr } = await run("predict m.json new.csv --out p.csv");
  expect(stderr).toMatch(/"region" has new values.*"moon"/);
  expect(read("p.csv")).toMatch(/^prediction\r?\n/);
  expect(await json("predict m.json new.csv")).toEqual({
    predictions: [111, 110, 110.5].map((value) => expect.closeTo(value, 7)),
    rmse: expect.closeTo(1, 7),
  });
});

it("takes the column flags by name or by number from 1", async () => {
  write(
    "weighted.csv",
    houses(80).map((row, i) => ({ ...row, w: i % 8 ? 1 : 0 })),
  );
  const result = await json(
    "fit weighted.csv --target 6 --keep 2 --ignore age --group area,colour --weights w --nonzeros 2 --certify",
  );
  expect(result).toMatchObject({ features: ["area", "luck", "colour"], rows: 70, columns: 4, optimal: true });
});

it("gives classes their probabilities, and the same bits on any number of threads", async () => {
  write("clouds.csv", clouds(150, 3, 0.5));
  const line = "fit clouds.csv --target kind --class-weights k0=2,k2=1.5 --json --out k.json --threads";
  const [one, three] = [await run(`${line} 1`), await run(`${line} 3`)];
  expect(JSON.parse(one.stdout).features).toEqual(["u", "v"]);
  expect(three.stdout).toBe(one.stdout);
  expect((await run("predict k.json clouds.csv")).stdout).toMatch(
    /^prediction,probability_k0,probability_k1,probability_k2\r?\n/,
  );
  const { predictions, accuracy } = await json("predict k.json clouds.csv");
  expect(accuracy).toBe(predictions.filter((guess, i) => guess === `k${i % 3}`).length / 150);
});

it("takes a LIBSVM file, and matches a narrower one by its indices", async () => {
  const random = new Random(1);
  writeFileSync(
    at("a.svm"),
    times(80, (i) => `${i % 2 ? "+1 2:1" : "-1"} ${random.integer(3, 9)}:1`).join("\n"),
  );
  writeFileSync(at("b.svm"), "+1 2:1\n-1 1:1\n");
  expect((await json("fit a.svm --out s.json")).features).toEqual(["2"]);
  expect(await json("predict s.json b.svm")).toMatchObject({ predictions: [1, -1], accuracy: 1 });
});

it("names the file or the flag in an error", async () => {
  expect(await run("fit process.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--target: is needed.*"yield"/),
  });
  expect((await run("fit batches.csv --target grade --class-weights heavy")).stderr).toMatch(
    /--class-weights: must be balanced/,
  );
  expect((await run("fit process.csv --target yield --out r.png")).stderr).toMatch(/--out must end in/);
});

it("recover and classify print the fit command where the default bound is unreachable, or proves nothing", async () => {
  const random = new Random(2);
  const noise = (rows, columns) =>
    times(rows, (i) => ({
      ...Object.fromEntries(times(columns, (j) => [`c${j}`, random.normal()])),
      y: i % 2,
    }));
  write("tall.csv", noise(60, 3));
  write("wide.csv", noise(12, 30));
  for (const command of ["recover", "classify"]) {
    expect(await run(`${command} tall.csv --target y --ignore c0`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("quasinorm fit tall.csv --target y --ignore c0\n"),
    });
    expect(await run(`${command} wide.csv --target y`)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("quasinorm fit wide.csv --target y\n"),
    });
    expect((await run(`${command} wide.csv --target y --epsilon 0.01`)).stderr).toBe("");
  }
});

it("matches a table without names by place, with or without its target, or by the columns chosen", async () => {
  writeFileSync(at("bare.csv"), times(30, (i) => [i % 7, Math.sin(i), 3 * (i % 7) + 0.5]).join("\n"));
  await json("fit bare.csv --target 3 --out b.json");
  for (const [text, flags] of [
    ["2,0", ""],
    ["2,0,9", ""],
    ["7,7,2,0", "--ignore 1,2"],
  ]) {
    writeFileSync(at("row.csv"), `${text}\n`);
    expect((await json(`predict b.json row.csv ${flags}`)).predictions).toEqual([expect.closeTo(6.5, 9)]);
  }
  expect((await run("predict b.json row.csv")).stderr).toMatch(
    /row.csv: has 4 columns.*takes 2, or 3 with the target/,
  );
});
