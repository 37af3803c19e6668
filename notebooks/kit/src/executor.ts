import { type Executor, inProcess, onRedis, onThreads } from "quasinorm/parallel";
import { currentHost } from "./host.js";

const pools = new Map<string, Executor>();

async function executorFor(setting: string): Promise<Executor> {
  if (/^rediss?:/.test(setting)) return onRedis(setting);
  if (setting === "process") return inProcess();
  const threads = /^threads(?::([1-9]\d*))?$/.exec(setting);
  // The value is not repeated, in case it is a mistyped URL with a password.
  if (!threads)
    throw new RangeError('QUASINORM_EXECUTOR must be "threads", "threads:N", "process" or a Redis URL');
  if (!pools.has(setting)) pools.set(setting, onThreads(threads[1] ? { threads: Number(threads[1]) } : {}));
  return pools.get(setting) as Executor;
}

/** Runs `work` with the executor that QUASINORM_EXECUTOR names. Threads stay warm for the next call, unless this one fails. */
export async function withExecutor<T>(work: (executor: Executor) => Promise<T>): Promise<T> {
  const setting = process.env.QUASINORM_EXECUTOR || "threads";
  const signal = currentHost()?.signal;
  const executor = await executorFor(setting);
  try {
    signal?.throwIfAborted();
    return await work(executor);
  } catch (error) {
    pools.delete(setting);
    throw error;
  } finally {
    if (!pools.has(setting)) await executor.close();
  }
}
