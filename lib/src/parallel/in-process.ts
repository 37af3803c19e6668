import type { Executor } from "./executor.js";
import { loadedModules } from "./modules.js";
import { perform } from "./perform.js";

/** Runs tasks one at a time on the caller's thread. */
export function inProcess(): Executor {
  return {
    capacity: 1,
    run: (task, shared) =>
      perform(task, {
        modules: loadedModules(),
        sharedText: (key) => shared.find((each) => each.key === key)?.text as string,
      }),
    close: async () => {},
  };
}
