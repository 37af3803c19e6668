// Each command on the same tables in every saved form. make-saved-tables.py states the right values.
import { writeFileSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { linearRows, savedFile, savedNames } from "../io/saved-tables.js";
import { commandFolder } from "./run.js";

const { at, json } = commandFolder();
const forms = (table) => savedNames.filter((name) => name.startsWith(`${table}.`));
const near = (values) => values.map((value) => expect.closeTo(value, 4));

beforeAll(async () => {
  for (const name of savedNames) writeFileSync(at(name), savedFile(name));
  await json("fit linear.german.csv --target y --out linear.model.json");
});

it.each(forms("linear"))("recover, fit and predict read %s", async (name) => {
  const [recovered, fitted, predicted] = await Promise.all(
    [`recover ${name} --target y`, `fit ${name} --target y`, `predict linear.model.json ${name}`].map(json),
  );
  expect(recovered.x).toEqual(near([3, 0, -2]));
  expect(fitted.coefficients).toEqual({ a: expect.closeTo(3, 4), c: expect.closeTo(-2, 4) });
  expect(predicted.predictions).toEqual(near(linearRows.map(([a, , c]) => 3 * a - 2 * c)));
});

it.each(forms("grid"))("complete fills %s", async (name) => {
  const { matrix } = await json(`complete ${name}`);
  expect(matrix.map((row, i) => row[i])).toEqual(near([2, 6, 12, 20, 30]));
});

it.each(forms("ratings"))("complete keeps the ids of %s apart", async (name) => {
  await json(`complete ${name} --triplets --out ratings.model.json`);
  writeFileSync(at("pair.csv"), "user,item\n001,1234567890123456790\n");
  expect((await json("predict ratings.model.json pair.csv")).predictions).toEqual(near([6]));
});

it.each(forms("record"))("identify finds the pole in %s", async (name) => {
  const { poles } = await json(`identify ${name} --length 30 --epsilon 1e-6`);
  expect(poles).toEqual([{ real: expect.closeTo(0.5, 4), imaginary: 0 }]);
});

it.each([
  "both.zip:a/X.csv both.zip:y.csv",
  "struct.mat:data.X struct.mat:data.y",
  "struct73.mat:data.X struct73.mat:data.y",
  "linear.xlsx:Data --target y",
  "linear.xlsx --sheet data --target y",
])("recover takes %s", async (files) => expect((await json(`recover ${files}`)).x).toEqual(near([3, 0, -2])));
