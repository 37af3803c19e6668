import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, writeAtomically } from "./files.js";
import { withLock } from "./lock.mjs";
import { cacheDirectory, root } from "./paths.mjs";

/** A piece of set-up. Paths are relative to the project's root. */
export interface Step {
  readonly name: string;
  readonly inputs: readonly string[];
  /** Whatever else it depends on. */
  readonly setting?: string;
  readonly product: string;
  make(): Promise<void>;
}

function contentHash(inputs: readonly string[]): string {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => filesUnder(join(root, input)))) {
    hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Makes the step's product unless it was last made, to the end, from the same inputs. */
export function ensure(step: Step): Promise<void> {
  return withLock(step.name, async () => {
    const stamp = join(cacheDirectory, "stamps", step.name);
    const hash = contentHash(step.inputs) + (step.setting ?? "");
    const stamped = existsSync(stamp) && readFileSync(stamp, "utf8") === hash;
    if (stamped && existsSync(join(root, step.product))) return;
    rmSync(stamp, { force: true });
    await step.make();
    writeAtomically(stamp, hash);
  });
}
