/** The entry point of a worker thread. */
import type { Task } from "./executor.js";
import type { ModuleFile } from "./modules.js";
import { perform } from "./perform.js";

// So that an error in a TypeScript module names the line that its author wrote.
process.setSourceMapsEnabled(true);

export interface ThreadMessage {
  task: Task;
  modules: readonly ModuleFile[];
  /** In shared memory, so that no message copies them. */
  shared: Record<string, Uint8Array>;
}

export default function runOnThread({ task, modules, shared }: ThreadMessage): Promise<string> {
  return perform(task, { modules, sharedText: (key) => new TextDecoder().decode(shared[key]) });
}
