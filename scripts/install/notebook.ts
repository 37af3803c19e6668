/** A project that has installed the library and the kit registers the kernel, and runs a notebook of its own. */
import assert from "node:assert/strict";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { failureOf, figuresOf, joined, newNotebook, outputsOf, readNotebook } from "../notebooks/format.js";
import { installJupyter, jupyterPython } from "../setup/jupyter.js";
import { CommandError, outputOf, run } from "../setup/process.js";

const MODULE = `import { recover } from "quasinorm";
export const third = (scale: number): number => recover([[1, 0, 1], [0, 1, 1]], [scale, scale]).x[2];`;

const CELLS = [
  `import { recover } from "quasinorm";
import { loadExperiments, makeJobs, plot, runTrials, summarize, table } from "@quasinorm/kit";
const fit = recover([[1, 0, 1], [0, 1, 1]], [3, 3]);
fit`,
  'await plot(fit).save("fit.svg", "fit.pdf", "fit.png", "fit.csv");',
  `const { third } = await loadExperiments<typeof import("./mine")>("mine.ts");
const rows = await runTrials("Mine", third, makeJobs([7], 2));
await table(await summarize(rows, { name: "mine", x: (row) => row.parameters, y: (row) => row.result }));`,
  "console.log(process.argv[1]);",
];

export async function notebookCheck(project: string): Promise<void> {
  await installJupyter();
  const prefix = join(project, "jupyter");
  await outputOf(
    "npx",
    ["--no", "--", "quasinorm-kernel", "install", "--python", jupyterPython, "--prefix", prefix],
    project,
  );
  const path = join(project, "own.ipynb");
  writeFileSync(join(project, "mine.ts"), MODULE);
  writeFileSync(path, JSON.stringify(newNotebook(CELLS)));
  const { ok, output } = await run(
    jupyterPython,
    ["-m", "nbconvert", "--execute", "--to=notebook", "--inplace", path],
    {
      capture: true,
      env: { JUPYTER_PATH: join(prefix, "share", "jupyter") },
    },
  );
  if (!ok) throw new CommandError(output);
  const notebook = readNotebook(path);
  const text = outputsOf(notebook)
    .map(({ data, text }) => joined(data?.["text/plain"] ?? text))
    .join("\n");
  assert.equal(failureOf(notebook), undefined);
  assert.match(text, /converged: 1 nonzero of 3/);
  assert.match(text, /mine +7 +2 +7 /);
  assert.match(text, /node_modules.@quasinorm.kit.dist.kernel/, "The kernel was not the project's own.");
  assert.equal(figuresOf(notebook).length, 1);
  assert.match(readFileSync(join(project, "fit.csv"), "utf8"), /^0,x,2,(3|2\.9999)/m);
  for (const format of ["svg", "pdf", "png"]) assert(statSync(join(project, `fit.${format}`)).size > 1000);
}
