import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { METHOD_COLORS } from "../../notebooks/kit/src/figures/colors.js";
import { AUTO_COLOR } from "../../notebooks/kit/src/figures/style.js";
import { projectNotebooks } from "../../scripts/notebooks/discover.js";
import {
  CLAIMS,
  COLORS,
  claimsOf,
  codeCells,
  failureOf,
  INTERACTIVE,
  outputsOf,
  readNotebook,
} from "../../scripts/notebooks/format.js";
import { reproductionPage, reproductionPath, UNCHECKED } from "../../scripts/notebooks/reproduction.js";

const notebooks = projectNotebooks();

it("there are notebooks", () => {
  expect(notebooks).not.toEqual([]);
});

it("docs/reproduction.md holds the committed claims of every figure", () => {
  expect(readFileSync(reproductionPath, "utf8"), "run: npm run reproduce").toBe(reproductionPage());
  expect(reproductionPage()).not.toContain(UNCHECKED);
  expect(reproductionPage()).toContain("on the SIMD kernels");
});

it("a method has one colour in every figure, and shares it with nothing beside it", () => {
  const figures = notebooks.flatMap(({ path }) =>
    outputsOf(readNotebook(path)).flatMap(({ data }) => data?.[COLORS] ?? []),
  );
  const known = new Map([...METHOD_COLORS, ["auto", AUTO_COLOR]]);
  expect(figures.filter((colors) => "pQN-ADMM" in colors).length).toBeGreaterThan(5);
  for (const colors of figures) {
    for (const [name, color] of Object.entries(colors).filter(([name]) => known.has(name))) {
      expect(color, name).toBe(known.get(name));
      expect(Object.keys(colors).filter((other) => colors[other] === color)).toEqual([name]);
    }
  }
});

describe.each(notebooks)("the committed $name", ({ name, path }) => {
  const notebook = readNotebook(path);
  const cells = codeCells(notebook);
  const advice = `run: npm run reproduce ${name}`;

  it("carries the outputs of a whole run in the paper profile, without errors", () => {
    expect(notebook.metadata.quasinorm?.profile, advice).toBe("paper");
    expect(
      cells.map((cell) => cell.execution_count),
      advice,
    ).toEqual(cells.map((_, index) => index + 1));
    expect(failureOf(notebook)).toBeUndefined();
    const profiles = outputsOf(notebook).flatMap(({ data }) => data?.[CLAIMS]?.profile ?? []);
    expect(profiles, advice).not.toContain("quick");
    expect(claimsOf(notebook).filter(({ passed }) => !passed)).toEqual([]);
  });

  it("holds no interactive copy of a figure", () => {
    expect(outputsOf(notebook).filter(({ data }) => data?.[INTERACTIVE]).length, advice).toBe(0);
  });

  it("shows a picture in every cell tagged as a figure", () => {
    const blank = cells
      .filter((cell) => !cell.outputs?.some(({ data }) => data?.["image/png"]))
      .flatMap((cell) => cell.metadata.tags ?? []);
    expect(
      blank.filter((tag) => tag.startsWith("figure:")),
      advice,
    ).toEqual([]);
  });
});
