import { readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "../setup/build.js";
import { root } from "../setup/paths.mjs";
import { CommandError, run } from "../setup/process.js";

const directory = join(root, "scripts", "benchmarks");
const GROUPS = ["scale"];

/** Runs each benchmark whose name holds one of `names` in a process of its own, so that its peak memory is its own. */
export async function bench(names: readonly string[]): Promise<boolean> {
  const all = GROUPS.flatMap((group) =>
    readdirSync(join(directory, group)).map((file) => `${group}/${file.replace(/\.ts$/, "")}`),
  );
  const unknown = names.find((name) => !all.some((each) => each.includes(name)));
  if (unknown) throw new CommandError(`No benchmark matches "${unknown}". They are:\n  ${all.join("\n  ")}`);
  await build();
  let ok = true;
  for (const name of all.filter(
    (each) => names.length === 0 || names.some((wanted) => each.includes(wanted)),
  )) {
    ok = (await run(process.execPath, ["--import", "tsx", join(directory, `${name}.ts`)])).ok && ok;
  }
  return ok;
}
