import { type Executor, stopSignal } from "./executor.js";
import { loadedModules } from "./modules.js";
import { perform } from "./perform.js";

/** Runs tasks one at a time on the caller's thread. */
export function inProcess(): Executor {
  return {
    capacity: 1,
    async run(task, shared, signal = stopSignal()) {
      signal?.throwIfAborted();
      const outcome = await perform(task, {
        modules: loadedModules(),
        sharedText: (key) => shared.find((each) => each.key === key)?.text as string,
      });
      signal?.throwIfAborted();
      return outcome;
    },
    close: async () => {},
  };
}
