import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { JsonTestResults } from "vitest/reporters";
import { projectNotebooks } from "../notebooks/discover.js";
import { build } from "../setup/build.js";
import { setUpNotebooks } from "../setup/index.js";
import { cacheDirectory, root } from "../setup/paths.mjs";
import { runTool } from "../setup/process.js";
import { type Report, runProfile } from "./notebooks.js";

export async function lint(args: readonly string[] = []): Promise<boolean> {
  return (await runTool("biome", ["check", "--error-on-warnings", ...args])).ok;
}

/** Files and exports that nothing uses. */
async function unused(): Promise<boolean> {
  await build();
  return (await runTool("knip", ["--no-progress"])).ok;
}

export async function typecheck(): Promise<boolean> {
  await build();
  return (await runTool("tsc", ["-p", "."])).ok;
}

/** Named in the summary, since the notebooks' output pushes vitest's own report far up a log. */
function failures({ testResults }: JsonTestResults): string[] {
  return testResults.flatMap(({ name, assertionResults }) =>
    assertionResults
      .filter(({ status }) => status === "failed")
      .map(({ fullName }) => `  FAILED ${relative(root, name)}: ${fullName}`),
  );
}

async function unitTests(args: readonly string[]): Promise<Report> {
  const file = join(cacheDirectory, `vitest-${process.pid}.json`);
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${file}`];
  const { ok } = await runTool("vitest", ["run", ...reporters, ...args]);
  if (!existsSync(file)) return { ok: false, summary: "Tests: vitest did not finish" };
  const results: JsonTestResults = JSON.parse(readFileSync(file, "utf8"));
  rmSync(file);
  const { numPassedTests: passed, numFailedTests: failed, numPendingTests: skipped } = results;
  const outside = !ok && failed === 0 ? "; vitest FAILED outside a test (see above)" : "";
  const counts = `Tests: ${passed} passed, ${failed} failed, ${skipped} skipped${outside}`;
  return { ok, summary: [counts, ...failures(results)].join("\n") };
}

function verdict(name: string, ok: boolean): Report {
  return { ok, summary: `${name}: ${ok ? "passed" : "FAILED (see above)"}` };
}

/** Every check, each run even if an earlier one fails. With arguments, only vitest, which receives them. */
export async function test(args: readonly string[]): Promise<Report> {
  await setUpNotebooks();
  if (args.length > 0) return unitTests(args);
  const reports = [
    verdict("Lint", await lint()),
    verdict("Types", await typecheck()),
    verdict("Unused code", await unused()),
    await unitTests([]),
    await runProfile("quick", projectNotebooks()),
  ];
  return { ok: reports.every(({ ok }) => ok), summary: reports.map(({ summary }) => summary).join("\n") };
}
