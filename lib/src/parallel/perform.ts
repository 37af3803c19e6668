/** The worker's side of a task, the same on every back end. */
import { decode } from "./codec.js";
import { ExecutorError } from "./errors.js";
import type { Task } from "./executor.js";
import { importModule, libraryModule, libraryVersion, type ModuleFile } from "./modules.js";
import { failed, succeeded } from "./outcome.js";
import { Recent } from "./recent.js";

/** What the machine that runs a task adds to it. */
export interface Surroundings {
  readonly modules: readonly ModuleFile[];
  sharedText(key: string): string;
}

const decoded = new Recent<unknown>();

async function functionFor(
  { module, name, version }: Task,
  modules: readonly ModuleFile[],
): Promise<(...args: unknown[]) => unknown> {
  const file = modules.find((each) => each.name === module);
  const exports = file ? await importModule(file) : await libraryModule(module);
  if (!exports)
    throw new ExecutorError(
      "worker",
      `has no module ${JSON.stringify(module)}; start every worker with --module and its file`,
    );
  if (version !== (file?.version ?? libraryVersion())) {
    throw new ExecutorError(
      "worker",
      `has another version of ${file ? `${module} or of ` : ""}quasinorm; give both sides the same code, and restart them`,
    );
  }
  const found = Object.hasOwn(exports, name) ? exports[name] : undefined;
  if (typeof found !== "function")
    throw new ExecutorError("worker", `has no function ${JSON.stringify(name)} in ${module}`);
  return found as (...args: unknown[]) => unknown;
}

export async function perform(task: Task, { modules, sharedText }: Surroundings): Promise<string> {
  try {
    const run = await functionFor(task, modules);
    const args = decode(task.args, (key) => decoded.get(key, () => decode(sharedText(key)))) as unknown[];
    return succeeded(await run(...args));
  } catch (error) {
    return failed(error);
  }
}
