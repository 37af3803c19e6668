import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { checkInteger, checkOptions } from "../core/validate.js";
import { ExecutorError } from "./errors.js";
import { type Executor, type SharedValue, stopSignal } from "./executor.js";
import { loadedModules } from "./modules.js";
import type { ThreadMessage } from "./thread.js";

/** A thread's compiled code and decoded data are worth keeping between a notebook's cells. */
const IDLE_MS = 60_000;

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

/** @param file The threads' entry point, beside this file. */
export function poolOf<Message, Answer>(
  file: string,
  threads: number,
  workerData?: unknown,
): Piscina<Message, Answer> {
  const pool = new Piscina<Message, Answer>({
    filename: new URL(file, import.meta.url).href,
    workerData,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    // Flags such as --input-type, which suit the caller's script, would stop a thread from starting.
    execArgv: process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined,
  });
  // A thread that dies fails its own task; one that dies idle is replaced.
  pool.on("error", () => {});
  return pool;
}

/** Runs tasks on a Piscina pool. Idle threads do not keep the process alive. */
export function onThreads(options: ThreadOptions = {}): Executor {
  checkOptions(options, ["threads"]);
  const threads = checkInteger("threads", options.threads ?? availableParallelism(), 1);
  const pool = poolOf<ThreadMessage, string>("./thread.js", threads);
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
