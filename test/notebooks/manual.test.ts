import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { joined, readNotebook } from "../../scripts/notebooks/format.js";
import { runNotebooks } from "../../scripts/notebooks/run.js";
import { build } from "../../scripts/setup/build.js";
import { installJupyter } from "../../scripts/setup/jupyter.js";
import { root } from "../../scripts/setup/paths.mjs";
import { blocksOf } from "../docs/markdown.js";
import { scratchDirectory, writeNotebook } from "./fixtures.js";

const folder = scratchDirectory();
const [module, ...cells] = blocksOf(join(root, "docs/extending.md"));
beforeAll(() => Promise.all([build(), installJupyter()]), 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const small = {
  "ashour-1": {
    path: "ashour/sparse-recovery",
    theirs: "pQN-ADMM",
    parameters: { problem: { rows: 32, columns: 128, nonzeros: 12, p: 0.5 }, variances: [0.01, 0.1] },
  },
  "sleem-4": {
    path: "sleem/dct",
    theirs: "ℓ½ exact",
    parameters: { n: 256, ratios: [4, 8], mus: [0.01, 0.1] },
  },
};

function cellsUpTo(path: string, figure: string) {
  const code = readNotebook(join(root, "notebooks", `${path}.ipynb`))
    .cells.filter((cell) => cell.cell_type === "code")
    .map(({ source, metadata }) => ({ source: joined(source), tags: metadata.tags ?? [] }));
  return code.slice(0, code.findIndex(({ tags }) => tags.includes(`figure:${figure}`)) + 1);
}

it("the manual has a cell for each figure tried here", () => {
  expect(cells.map(({ cellAfter }) => cellAfter)).toEqual(Object.keys(small));
});

it.each(cells)("the manual's cell gives $cellAfter a curve at the points of the others", async (cell) => {
  const figure = cell.cellAfter;
  const { path, theirs, parameters } = small[figure];
  writeFileSync(join(folder, "mine.ts"), module.code);
  const notebook = writeNotebook(folder, figure, [...cellsUpTo(path, figure), cell.code]);
  const directory = join(folder, "out");
  const [result] = await runNotebooks([notebook], { profile: "quick", directory, parameters });
  expect(result.failure).toBeUndefined();

  const rows = readFileSync(join(directory, figure, `${figure}.csv`), "utf8").split("\n");
  const placesOf = (series: string) =>
    rows
      .filter((row) => row.includes(series))
      .map((row) => row.split(","))
      .map(([panel, , x]) => ({ panel, x }));
  expect(placesOf("p = 0.8").length).toBeGreaterThan(1);
  expect(placesOf("p = 0.8")).toEqual(placesOf(theirs));
});
