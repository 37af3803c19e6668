/** What must hold in a project that has installed the library. Each check throws if it does not. */
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf, toolPath } from "../setup/process.js";
import { entryPoints, readManifest } from "./manifest.js";

// b is three times the third column, and no other column alone gives it.
const A = [
  [1, 0, 1, 2],
  [0, 1, 1, -1],
];
const b = [3, 3];

function assertSolved({ x, status }: { x: number[]; status: string }): void {
  assert.equal(status, "converged");
  assert.deepEqual(
    x.map((entry) => Number(entry.toFixed(8))),
    [0, 0, 3, 0],
  );
}

async function command(project: string): Promise<void> {
  writeFileSync(join(project, "A.csv"), `${A.join("\n")}\n`);
  writeFileSync(join(project, "b.csv"), `${b.join("\n")}\n`);
  const args = ["recover", "A.csv", "b.csv", "--epsilon", "0", "--json"];
  // Without --no, npx would look for a missing command in the registry.
  assertSolved(JSON.parse(await outputOf("npx", ["--no", "--", "quasinorm", ...args], project)));
}

function importEverything(): string {
  const entries = entryPoints();
  const imports = entries.map((entry, i) => `import * as entry${i} from "${entry}";`);
  return `${imports.join("\n")}
    import { kernelMode, recover } from "quasinorm";
    const entries = [${entries.map((_, i) => `entry${i}`)}];
    const { x, status } = recover(${JSON.stringify(A)}, ${JSON.stringify(b)});
    const exported = entries.map((entry) => Object.keys(entry).length);
    console.log(JSON.stringify({ x: Array.from(x), status, exported, mode: kernelMode() }));`;
}

async function imports(project: string): Promise<void> {
  writeFileSync(join(project, "use.mjs"), importEverything());
  const result = JSON.parse(await outputOf(process.execPath, ["use.mjs"], project));
  assertSolved(result);
  assert.equal(result.mode, "simd");
  assert(!result.exported.includes(0), "An entry point exports nothing.");
}

async function types(project: string): Promise<void> {
  // Were the types missing or `any`, these expected errors would not occur, and tsc would fail.
  const misuse = `
    // @ts-expect-error
    recover([[1]], [1], { p: "half" });
    // @ts-expect-error
    const text: string = x;`;
  writeFileSync(join(project, "use.mts"), importEverything() + misuse);
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    types: [],
    skipDefaultLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["use.mts"] }));
  await outputOf(process.execPath, [toolPath("tsc"), "-p", "."], project);
}

async function contents(project: string): Promise<void> {
  for (const file of ["LICENSE", "README.md"]) {
    assert(existsSync(join(project, "node_modules", "quasinorm", file)), `The package has no ${file}.`);
  }
  const lib = readManifest("lib");
  const unwanted = Object.keys({
    ...readManifest(".").devDependencies,
    ...readManifest("notebooks/kit").dependencies,
  }).filter((name) => name !== lib.name && !(name in lib.dependencies));
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  const installed = Object.keys(packages).map((path) => path.replace(/.*node_modules\//, ""));
  assert(installed.includes(lib.name));
  assert.deepEqual(
    installed.filter((name) => unwanted.includes(name)),
    [],
    "Tools or notebook dependencies were installed.",
  );
}

export const consumerChecks = { command, imports, types, contents };
