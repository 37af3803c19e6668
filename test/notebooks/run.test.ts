import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { figuresOf, joined, outputsOf, readNotebook } from "../../scripts/notebooks/format.js";
import { writeIndexPage } from "../../scripts/notebooks/index-page.js";
import { type NotebookResult, runNotebooks, summarise } from "../../scripts/notebooks/run.js";
import { build } from "../../scripts/setup/build.js";
import { installJupyter } from "../../scripts/setup/jupyter.js";
import { root } from "../../scripts/setup/paths.mjs";
import { claimCell, figureCell, scratchDirectory, writeNotebook } from "./fixtures.js";

const failing = [
  {
    name: "type-error",
    cells: ['const n: number = "one";', 'console.log("went on");'],
    cause: /Type 'string' is not assignable to type 'number'/,
  },
  { name: "failed-claim", cells: [claimCell(false)], cause: /squares grow/ },
  {
    name: "unawaited-rejection",
    cells: ['async function f() { throw new Error("nobody " + "waited"); }\nvoid f();'],
    cause: /Unawaited rejection: Error: nobody waited/,
  },
  {
    name: "throw-in-timer",
    cells: ['void setTimeout(() => { throw new Error("too " + "late"); }, 300);'],
    cause: /Uncaught exception: Error: too late/,
  },
  { name: "dead-kernel", cells: ["process.exit(3);"], cause: /Kernel died/ },
];

const passing = [
  figureCell,
  claimCell(true),
  "for (let line = 0; line < 2000; line++) console.log(line);",
  "console.log(process.env.QUASINORM_PROFILE, process.cwd());",
];

describe("a run of notebooks", () => {
  const sources = scratchDirectory();
  const directory = join(sources, "executed");
  const files = [
    ...failing.map(({ name, cells }) => writeNotebook(sources, name, ["const first = 1;", ...cells])),
    writeNotebook(sources, "good", passing),
  ];
  const before = files.map(({ path }) => readFileSync(path, "utf8"));
  let results: NotebookResult[];

  beforeAll(async () => {
    await Promise.all([build(), installJupyter()]);
    results = await runNotebooks(files, { profile: "paper", directory, writeBack: true });
  }, 600_000);
  afterAll(() => rmSync(sources, { recursive: true, force: true }));

  it.each(failing)(
    "fails on $name, names the notebook, cell and cause, and leaves the file",
    ({ name, cause }) => {
      const index = files.findIndex((file) => file.name === name);
      expect(results[index].failure).toMatch(cause);
      expect(summarise(results)).toContain(`FAIL ${name}: cell 2 (`);
      expect(readFileSync(files[index].path, "utf8")).toBe(before[index]);
    },
  );

  it("runs no cell after the one that failed", () => {
    const { cells } = readNotebook(join(directory, "type-error.ipynb"));
    expect(cells.map((cell) => cell.execution_count)).toEqual([1, 2, null]);
    expect(cells[2].outputs).toEqual([]);
  });

  it("still runs the notebook that comes after the failures", () => {
    expect(results.at(-1)).toMatchObject({ failure: undefined, figures: 1, claims: 1 });
    expect(summarise(results)).toContain("Notebooks: 1 passed, 5 failed");
  });

  it("writes the outputs back, numbered, with every line and no time or path of this machine", () => {
    const path = join(sources, "good.ipynb");
    const notebook = readNotebook(path);
    expect(notebook.cells.map((cell) => cell.execution_count)).toEqual([1, 2, 3, 4]);
    const [lines, place] = outputsOf(notebook).filter((output) => output.output_type === "stream");
    expect(joined(lines.text)).toBe(Array.from({ length: 2000 }, (_, line) => `${line}\n`).join(""));
    expect(joined(place.text)).toMatch(/^paper output.test-/);
    expect(readFileSync(path, "utf8")).not.toContain(`${root}/output`);
    expect(readFileSync(path, "utf8")).not.toMatch(/\d{4}-\d\d-\d\dT/);
  });

  it("writes HTML, and an index of figures, claims and failures", () => {
    const [{ base64 }] = figuresOf(readNotebook(join(directory, "good.ipynb")));
    expect(readFileSync(join(directory, "good.html"), "utf8")).toContain(base64);
    const index = readFileSync(writeIndexPage(directory, ["good", "failed-claim", "absent"]), "utf8");
    const parts = [
      base64,
      'href="good.html"',
      "Squares &#60;of&#62; x",
      "<td>holds",
      "<b>squares.</b>",
      '<a href="#squares">',
      "2 of 3 notebooks have run",
      "<td>check failed",
    ];
    for (const part of [...parts, "Failed in cell 2", "not run yet"]) expect(index).toContain(part);
  });
});
