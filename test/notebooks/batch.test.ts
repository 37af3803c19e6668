import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { projectNotebooks } from "../../scripts/notebooks/discover.js";
import { INTERACTIVE, joined, outputsOf, readNotebook } from "../../scripts/notebooks/format.js";
import { checkParameters, parseArguments } from "../../scripts/notebooks/parameters.js";
import { runNotebooks } from "../../scripts/notebooks/run.js";
import { build } from "../../scripts/setup/build.js";
import { installJupyter, jupyterPython } from "../../scripts/setup/jupyter.js";
import { root } from "../../scripts/setup/paths.mjs";
import { figureCell, scratchDirectory, writeNotebook } from "./fixtures.js";

const folder = scratchDirectory();
beforeAll(() => Promise.all([build(), installJupyter()]), 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** A program of .venv, with no variable but a home and a path that lacks Node. */
function venv(program: string, ...args: string[]) {
  return spawnSync(join(dirname(jupyterPython), program), args, {
    cwd: folder,
    env: { HOME: folder, PATH: "/nowhere" },
    encoding: "utf8",
  });
}

const printed = (name: string) =>
  outputsOf(readNotebook(join(folder, name))).map(({ text, ename }) => ename ?? joined(text).trim());
const expected = { source: 'throw new RangeError("expected");', tags: ["raises-exception"] };
const parameterised = [
  {
    source: 'const seeds = 2;\nconst sizes = [1];\nconst label = "a";\nconst wide = false;',
    tags: ["parameters"],
  },
  'console.log(JSON.stringify({ seeds, sizes, label, wide, other: label === "a" }));',
];
const given = '{"seeds":7,"sizes":[0.5,2],"label":"σ \\"b\\"","wide":true,"other":false}';

it("plain nbconvert goes on after a cell that is meant to fail, and fails at the next that does", () => {
  writeNotebook(folder, "fine", [expected, 'console.log("next");', 'console.log("last");']);
  expect(venv("jupyter", "nbconvert", "--execute", "--to=notebook", "--inplace", "fine.ipynb").status).toBe(
    0,
  );
  expect(printed("fine.ipynb")).toEqual(["RangeError", "next", "last"]);

  writeNotebook(folder, "broken", [
    expected,
    'throw new TypeError("un" + "expected");',
    'console.log("last");',
  ]);
  const { status, stderr } = venv(
    "jupyter",
    "nbconvert",
    "--execute",
    "--to=notebook",
    "--inplace",
    "broken.ipynb",
  );
  expect(status).toBe(1);
  expect(stderr).toContain("TypeError: unexpected");
  expect(
    venv("jupyter", "nbconvert", "--execute", "--allow-errors", "--to=notebook", "--inplace", "broken.ipynb")
      .status,
  ).toBe(0);
  expect(printed("broken.ipynb")).toEqual(["RangeError", "TypeError", "last"]);
});

it("plain nbconvert exports a figure's PNG", () => {
  writeNotebook(folder, "figure", [figureCell]);
  expect(venv("jupyter", "nbconvert", "--execute", "--to=html", "figure.ipynb").status).toBe(0);
  expect(readFileSync(join(folder, "figure.html"), "utf8")).toMatch(
    /<img [^>]*src="data:image\/png;base64,iVBOR/,
  );
});

it("papermill sets parameters, and warns of an unknown one", () => {
  writeNotebook(folder, "mill", parameterised);
  const parameters = [
    "-p",
    "seeds",
    "7",
    "-p",
    "label",
    'σ "b"',
    "-p",
    "wide",
    "True",
    "-y",
    "sizes: [0.5, 2]",
    "-p",
    "sedes",
    "1",
  ];
  const { status, stderr } = venv("papermill", "mill.ipynb", "milled.ipynb", ...parameters);
  expect(status, stderr).toBe(0);
  expect(printed("milled.ipynb")).toEqual([given]);
  expect(stderr.match(/unknown parameter.*/gi)).toEqual([expect.stringContaining("sedes")]);
});

it("the runner sets parameters, honours raises-exception, and writes each figure in four formats", async () => {
  const notebook = writeNotebook(folder, "run", [expected, ...parameterised, figureCell]);
  const { names, parameters } = parseArguments([
    "run",
    "seeds=7",
    "sizes=[0.5,2]",
    "-p",
    "label",
    'σ "b"',
    "wide=true",
  ]);
  expect(names).toEqual(["run"]);
  const [result] = await runNotebooks([notebook], {
    profile: "quick",
    directory: join(folder, "out"),
    parameters,
  });
  expect(result.failure).toBeUndefined();
  expect(printed("out/run.ipynb").slice(0, 2)).toEqual(["RangeError", given]);
  for (const format of ["svg", "pdf", "png", "csv"])
    expect(existsSync(join(folder, "out", "run", `squares.${format}`))).toBe(true);
  expect(readFileSync(join(folder, "out", "run.ipynb"), "utf8")).not.toContain(INTERACTIVE);
  expect(() => checkParameters([notebook], { sedes: 1 })).toThrow(/"sedes".*seeds, sizes, label, wide/);
  expect(() => parseArguments(["sizes=[1,"])).toThrow(/as JSON/);
});

it("a scratch notebook, even a copy of ours, is not one of the project's", () => {
  const top = join(folder, "notebooks");
  mkdirSync(join(top, "paper"), { recursive: true });
  const copy = (name: string) =>
    cpSync(join(root, "notebooks/getting-started/getting-started.ipynb"), join(top, "paper", name));
  const names = () => projectNotebooks(top).map(({ name }) => name);
  copy("ours.ipynb");
  writeNotebook(join(top, "paper"), "Untitled", ["1"]);
  expect(names()).toEqual(["paper/ours"]);
  for (const args of [
    ["init", "--quiet"],
    ["add", "paper/ours.ipynb"],
  ])
    execFileSync("git", args, { cwd: top });
  copy("ours-Copy1.ipynb");
  expect(names()).toEqual(["paper/ours"]);
});
