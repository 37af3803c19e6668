import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { consumerChecks } from "../install/consumer.js";
import { notebookCheck } from "../install/notebook.js";
import { gitUrl, packed } from "../install/sources.js";
import { CommandError, messageOf, outputOf } from "../setup/process.js";

interface Way {
  sources(folder: string): Promise<string[]>;
  checks: Record<string, (project: string) => Promise<void>>;
}

const ways: Record<string, Way> = {
  pack: { sources: (folder) => packed(folder, ["lib"]), checks: consumerChecks },
  git: { sources: async (folder) => [await gitUrl(folder)], checks: consumerChecks },
  kit: { sources: (folder) => packed(folder, ["lib", "notebooks/kit"]), checks: { notebook: notebookCheck } },
};

async function passes(name: string, check: () => Promise<unknown>): Promise<boolean> {
  const start = performance.now();
  try {
    await check();
    console.log(`${name}: passed in ${((performance.now() - start) / 1000).toFixed(1)} s`);
    return true;
  } catch (error) {
    console.error(`${name}: FAILED\n${messageOf(error)}`);
    return false;
  }
}

async function checkSource(name: string, scratch: string): Promise<boolean> {
  const project = join(scratch, `${name}-project`);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}\n");
  let ok = await passes(`${name}, install`, async () => {
    const sources = await ways[name].sources(join(scratch, name));
    await outputOf("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...sources], project);
  });
  if (!ok) return false;
  for (const [what, check] of Object.entries(ways[name].checks)) {
    ok = (await passes(`${name}, ${what}`, () => check(project))) && ok;
  }
  return ok;
}

/** Installs the library, and the kit, into empty projects as a user would, and uses it there. */
export async function checkInstall(args: readonly string[]): Promise<boolean> {
  const names = args.length > 0 ? [...new Set(args)] : Object.keys(ways);
  if (!names.every((name) => Object.hasOwn(ways, name))) {
    throw new CommandError(`Choices: ${Object.keys(ways).join(", ")}`);
  }
  // Outside the clone, whose node_modules would supply whatever the package lacks.
  const scratch = mkdtempSync(join(tmpdir(), "quasinorm-install-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  let ok = true;
  for (const name of names) ok = (await checkSource(name, scratch)) && ok;
  return ok;
}
