import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Random } from "../../lib/src/index.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const write = (name, rows) => writeFileSync(at(name), rows.map((row) => row.join(",")).join("\n"));
const firstLine = (name) => readFileSync(at(name), "utf8").split(/\r?\n/)[0];

// Two first-order lags with offsets, and noise of 0.01.
const random = new Random(0);
const state = [0, 0];
const plant = Array.from({ length: 150 }, () => {
  const [a, b] = random.normals(2);
  const row = [10 + a, b, 50 + state[0] + 0.01 * random.normal(), state[1] + 0.01 * random.normal()];
  [state[0], state[1]] = [0.5 * state[0] + a, 0.8 * state[1] + a - b];
  return row;
});
const names = ["valve", "fan", "level", "heat"];

it("fits several channels, and predict finds them by name", async () => {
  write("plant.csv", [names, ...plant]);
  const model = await json(
    "identify plant.csv --input valve --input 2 --output 3,heat --out m.json --out h.csv",
  );
  expect(model).toMatchObject({ order: 2, features: ["valve", "fan"], targets: ["level", "heat"] });
  expect(firstLine("h.csv")).toMatch(/valve to level.*fan to level.*valve to heat.*fan to heat/);
  const { rmse, rmses, predictions } = await json("predict m.json plant.csv --out p.csv");
  expect([rmse, ...rmses]).toEqual(Array(3).fill(expect.closeTo(0.01, 2.3)));
  expect(firstLine("p.csv")).toMatch(/prediction level.*prediction heat/);
  write(
    "new.csv",
    [names, ...plant].map(([valve, fan]) => [fan, valve]),
  );
  expect((await json("predict m.json new.csv")).predictions).toEqual(predictions);
});

it("finds unnamed channels by place, with their outputs or without", async () => {
  write(
    "bare.csv",
    plant.map(([valve, fan, , heat]) => [heat, fan, valve]),
  );
  expect((await run("identify bare.csv --input 3,2 --order 1 --out bare.json")).stdout).toMatch(
    /^Order 1 from 2 inputs to 1 output/,
  );
  const { rmse, predictions } = await json("predict bare.json bare.csv --out p.csv");
  expect([rmse, firstLine("p.csv")]).toEqual([expect.closeTo(0.01, 2), "prediction"]);
  write(
    "inputs.csv",
    plant.map(([valve, fan]) => [fan, valve]),
  );
  expect((await json("predict bare.json inputs.csv")).predictions).toEqual(predictions);
});

it("goes on with auto and offsets only where no bound was given", async () => {
  write(
    "pair.csv",
    plant.map(([valve, , level]) => [valve, level]),
  );
  const { code, stdout, stderr } = await run("identify pair.csv");
  expect([code, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^Order 1.*held out 9\d/s),
    expect.stringMatching(/0 is unreachable; going on with --epsilon auto --remove-offset/),
  ]);
  expect((await run("identify pair.csv --epsilon 0")).code).toBe(2);
});

it("warns when the simulation parts from the bounded response", async () => {
  // A response that grows, and is cut off after 10 samples.
  const cut = (t) => plant.slice(Math.max(0, t - 9), t + 1).reduce((total, [, fan]) => 1.2 * total + fan, 0);
  write(
    "cut.csv",
    plant.map(([, fan], t) => [fan, cut(t)]),
  );
  expect((await run("identify cut.csv --length 10")).stderr).toMatch(
    /warning: The simulation's residual.*add --epsilon auto/,
  );
});
