// The files in models/ and the predictions were written by the command of the release 0b39bbf. Never write them again.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseModel, stringifyModel } from "../../lib/src/io/index.js";
import { commandFolder } from "../cli/run.js";

const beside = (name) => new URL(name, import.meta.url);
const predictions = JSON.parse(readFileSync(beside("predictions.json"), "utf8"));
const { at, json } = commandFolder();
const roughly = (value) =>
  JSON.parse(JSON.stringify(value), (_, each) =>
    typeof each === "number" ? expect.closeTo(each, 10) : each,
  );

it.each(Object.keys(predictions))("a released %s model opens whole, and predicts as it did", async (kind) => {
  const text = readFileSync(beside(`models/${kind}.json`), "utf8");
  const { version: _, ...contents } = JSON.parse(text);
  expect(JSON.parse(stringifyModel(parseModel(text)))).toMatchObject(contents);

  cpSync(beside(`models/${kind}.json`), at("model.json"));
  writeFileSync(at("input"), predictions[kind].input);
  expect(await json("predict model.json input")).toMatchObject(roughly(predictions[kind].printed));
});
