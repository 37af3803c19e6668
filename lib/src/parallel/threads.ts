import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { checkInteger, checkOptions } from "../core/validate.js";
import { ExecutorError } from "./errors.js";
import { type Executor, type SharedValue, stopSignal } from "./executor.js";
import { loadedModules } from "./modules.js";
import type { ThreadMessage } from "./thread.js";
import { IDLE_MS, threadFlags } from "./thread-settings.js";

export interface ThreadOptions {
  /** By default, one for each core. */
  threads?: number;
}

const inSharedMemory = new WeakMap<SharedValue, Uint8Array>();

function bytesOf(value: SharedValue): Uint8Array {
  let bytes = inSharedMemory.get(value);
  if (!bytes) {
    bytes = new Uint8Array(new SharedArrayBuffer(Buffer.byteLength(value.text)));
    Buffer.from(bytes.buffer).write(value.text);
    inSharedMemory.set(value, bytes);
  }
  return bytes;
}

/** Runs tasks on a Piscina pool. Idle threads do not keep the process alive. */
export function onThreads(options: ThreadOptions = {}): Executor {
  checkOptions(options, ["threads"]);
  const threads = checkInteger("threads", options.threads ?? availableParallelism(), 1);
  const pool = new Piscina<ThreadMessage, string>({
    filename: new URL("./thread.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    execArgv: threadFlags(),
  });
  // A thread that dies fails its own task; one that dies idle is replaced.
  pool.on("error", () => {});
  return {
    capacity: 2 * threads,
    run: (task, shared, signal = stopSignal()) =>
      pool
        .run(
          {
            task,
            modules: loadedModules(),
            shared: Object.fromEntries(shared.map((each) => [each.key, bytesOf(each)])),
          },
          { signal },
        )
        .catch((error) => {
          signal?.throwIfAborted();
          throw new ExecutorError("worker", `its thread ended in the middle of a task: ${error.message}`);
        }),
    close: () => pool.destroy(),
  };
}
