import type { Executor } from "./executor.js";
import { onThreads } from "./threads.js";

/** A thread copies the environment when it starts, so it suits only the calls that are made under the same one. */
let spare: { executor: Executor; environment: string } | undefined;

/** Runs `work` on threads that no other call is using, and keeps them for the next call, unless this one fails. */
export async function onWarmThreads<T>(work: (executor: Executor) => Promise<T>): Promise<T> {
  const environment = JSON.stringify(process.env);
  const threads = spare?.environment === environment ? spare : { executor: onThreads(), environment };
  if (threads === spare) spare = undefined;
  let leftOver: typeof spare = threads;
  try {
    const result = await work(threads.executor);
    [leftOver, spare] = [spare, threads];
    return result;
  } finally {
    await leftOver?.executor.close();
  }
}
