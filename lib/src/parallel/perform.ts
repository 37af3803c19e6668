/** The worker's side of a task, the same on every back end. */
import { currentHost } from "../core/host.js";
import { decode } from "./codec.js";
import { ExecutorError } from "./errors.js";
import type { Task } from "./executor.js";
import { nodeOf, versionOf } from "./library-version.js";
import { importModule, libraryModule, type ModuleFile } from "./modules.js";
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
  // Worked out here, since a thread that starts after a rebuild has another library than its caller.
  const own = versionOf(file?.contents);
  if (nodeOf(version) && nodeOf(version) !== nodeOf(own)) {
    throw new ExecutorError(
      "worker",
      `runs Node ${nodeOf(own)} and the caller Node ${nodeOf(version)}, whose results can differ; give both the same`,
    );
  }
  if (version !== own) {
    throw new ExecutorError(
      "worker",
      `has another version of ${file ? `${module} or of ` : ""}quasinorm; give both sides the same code, and restart them (in a notebook, the kernel)`,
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
    const call = (): unknown => run(...args);
    const host = currentHost();
    return succeeded(await (host ? host.interruptibly(call) : call()));
  } catch (error) {
    return failed(error);
  }
}
