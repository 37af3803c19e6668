import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { consumerChecks } from "../install/consumer.js";
import { gitUrl, packedLibrary } from "../install/sources.js";
import { CommandError, messageOf, outputOf } from "../setup/process.js";

const sources: Record<string, (folder: string) => Promise<string>> = { pack: packedLibrary, git: gitUrl };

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
    const source = await sources[name](join(scratch, name));
    await outputOf("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source], project);
  });
  if (!ok) return false;
  for (const [what, check] of Object.entries(consumerChecks)) {
    ok = (await passes(`${name}, ${what}`, () => check(project))) && ok;
  }
  return ok;
}

/** Installs the library into empty projects as a user would, and uses it there. */
export async function checkInstall(args: readonly string[]): Promise<boolean> {
  const names = args.length > 0 ? [...new Set(args)] : Object.keys(sources);
  if (!names.every((name) => Object.hasOwn(sources, name))) {
    throw new CommandError(`Choices: ${Object.keys(sources).join(", ")}`);
  }
  // Outside the clone, whose node_modules would supply whatever the package lacks.
  const scratch = mkdtempSync(join(tmpdir(), "quasinorm-install-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  let ok = true;
  for (const name of names) ok = (await checkSource(name, scratch)) && ok;
  return ok;
}
