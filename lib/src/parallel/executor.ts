import { setMaxListeners } from "node:events";
import { currentHost } from "../core/host.js";

/** What travels: names and data, never code or a path. */
export interface Task {
  /** A module that the worker has: one of the library's, or one named on the worker's own command line. */
  readonly module: string;
  readonly name: string;
  /** Of the module's code. A worker with other code refuses the task. */
  readonly version: string;
  /** Encoded. Large values that many tasks use are referred to by their keys in `shared`. */
  readonly args: string;
  readonly shared: readonly string[];
  /** The shard whose rows the worker must hold. */
  readonly holder?: string;
}

/** An encoded value under the hash of its text. It goes to each worker once. */
export interface SharedValue {
  readonly key: string;
  readonly text: string;
}

/** Runs tasks in this process, on threads, or on other machines. */
export interface Executor {
  /** How many tasks are worth having under way at once. */
  readonly capacity: number;
  /** Whether its workers can hold shards of their own. */
  readonly remote?: boolean;
  /** Resolves to the encoded outcome. It rejects only if the executor itself fails, or on `signal`, which drops the task. */
  run(task: Task, shared: readonly SharedValue[], signal?: AbortSignal): Promise<string>;
  /** Abandons what is under way, and frees the threads or the Redis keys. */
  close(): Promise<void>;
}

/** The signal that ends a piece of work: the caller's, the host's, or either. Every task of the work listens to it. */
export function stopSignal(given?: AbortSignal): AbortSignal | undefined {
  const signals = [given, currentHost()?.signal].filter((signal) => signal !== undefined);
  const signal = new Set(signals).size > 1 ? AbortSignal.any(signals) : signals[0];
  if (signal) setMaxListeners(0, signal);
  return signal;
}
