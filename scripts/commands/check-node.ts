import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setUpNotebooks } from "../setup/index.js";
import { cacheDirectory } from "../setup/paths.mjs";
import { CommandError, outputOf, run, toolPath } from "../setup/process.js";

/** The library's tests that take seconds, and those of the kernel, which leans most on Node. */
const QUICK_TESTS = [
  "core",
  "linalg",
  "prox",
  "sets",
  "transforms",
  "text",
  "display",
  "parallel/trials",
  "kernel",
];
const NOTEBOOK = "extending";

async function installNode(major: string): Promise<string> {
  const folder = join(cacheDirectory, `node-${major}`);
  // What the npm package `node` installs, without its install script.
  const name = `node-${process.platform === "win32" ? "win" : process.platform}-${process.arch}`;
  const node = join(folder, "node_modules", name, "bin", process.platform === "win32" ? "node.exe" : "node");
  if (existsSync(node)) return node;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), "{}\n");
  await outputOf(
    "npm",
    ["install", "--no-audit", "--no-fund", "--ignore-scripts", `${name}@${major}`],
    folder,
  );
  return node;
}

/** Runs the quick tests and one notebook on another major version of Node. */
export async function checkNode([major = "24"]: readonly string[]): Promise<boolean> {
  if (!/^\d+$/.test(major)) throw new CommandError("Give a major version of Node, such as 24.");
  await setUpNotebooks();
  const node = await installNode(major);
  const version = (await outputOf(node, ["--version"], dirname(node))).trim();
  console.log(`On Node ${version}:`);
  const env = { PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
  const tests = await run(
    node,
    [toolPath("vitest"), "run", ...QUICK_TESTS.map((folder) => `test/${folder}`)],
    { env },
  );
  const notebook = await run(node, ["scripts/bootstrap.mjs", "start", NOTEBOOK], { env });
  // That run registered its own Node in .venv.
  await setUpNotebooks();
  console.log(`Node ${version}: ${tests.ok && notebook.ok ? "passed" : "FAILED (see above)"}`);
  return tests.ok && notebook.ok;
}
