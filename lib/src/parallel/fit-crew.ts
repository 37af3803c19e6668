/** The threads of `fitOnThreads`, which stay warm between calls and never keep the process alive. */
import { Worker } from "node:worker_threads";
import { IDLE_MS, threadFlags } from "./thread-settings.js";

/** Each with the timer that ends it. */
const idle = new Map<Worker, NodeJS.Timeout>();

function forget(worker: Worker): void {
  clearTimeout(idle.get(worker));
  idle.delete(worker);
}

function started(): Worker {
  const worker = new Worker(new URL("./fit-thread.js", import.meta.url), { execArgv: threadFlags() });
  worker.on("error", () => forget(worker)).on("exit", () => forget(worker));
  worker.unref();
  return worker;
}

/** Threads that no other call is using. */
export function hire(count: number): Worker[] {
  const warm = [...idle.keys()].slice(0, count);
  for (const worker of warm) forget(worker);
  return Array.from({ length: count }, (_, k) => warm[k] ?? started());
}

export function release(worker: Worker): void {
  const end = (): void => {
    forget(worker);
    void worker.terminate();
  };
  idle.set(worker, setTimeout(end, IDLE_MS).unref());
}
