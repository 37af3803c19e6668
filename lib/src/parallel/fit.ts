import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { MessageChannel } from "node:worker_threads";
import { checkInteger } from "../core/validate.js";
import type { TableInput } from "../tables/source.js";
import { Fitting } from "../tasks/fitting/fitting.js";
import { runJob } from "../tasks/fitting/job.js";
import { checkFitOptions, type FitOptions, type TargetInput } from "../tasks/fitting/options.js";
import { entriesPerRow } from "../tasks/fitting/plan.js";
import type { FitResult } from "../tasks/fitting/result.js";
import { ExecutorError } from "./errors.js";
import { stopSignal } from "./executor.js";
import { share, sharedZeros } from "./fit-columns.js";
import { hire, release } from "./fit-crew.js";
import type { FitReport, FitTask } from "./fit-thread.js";

/** With fewer entries in all the folds together, starting threads takes longer than the work that they share. */
const WORTH_THREADS = 6e5;
/** The threads' own copies of the design may take this many entries in all (512 MiB). */
const MOST_ENTRIES = 2 ** 26;
/** Up to this many entries a job is short enough for the calling thread to take some, and leave its timers waiting meanwhile. */
const SHORT_JOB = 1e7;

export interface ThreadedFitOptions extends FitOptions {
  /** By default, one for each core, unless the table is small. */
  threads?: number;
}

/** @param isWorking Whether the calling thread is one of the `threads`. */
async function runOnThreads(fitting: Fitting, threads: number, isWorking: boolean): Promise<FitResult> {
  const { study, plan, jobs, budget } = fitting;
  const [crew, signal] = [hire(threads - Number(isWorking)), stopSignal()];
  const next = new Int32Array(new SharedArrayBuffer(4)).fill(Number(isWorking));
  const deadline = Date.now() + 1000 * budget.secondsLeft();
  const task = {
    study: { ...study, columns: undefined },
    columns: share(study.columns),
    plan,
    jobs,
    next,
    deadline,
  };
  let [done, due] = [0, jobs];
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};
  const fail = (error: unknown): void => {
    failure ??= { error };
    wake();
  };
  const report = ({ job, result }: FitReport): void => {
    done++;
    fitting.report(job, result);
    // The jobs that have begun may finish.
    if (!budget.remains()) due = Math.min(due, Atomics.exchange(next, 0, jobs));
    wake();
  };
  const onAbort = (): void => fail(signal?.reason);
  const onError = ({ message }: Error): void =>
    fail(new ExecutorError("worker", `a fold failed on its thread: ${message}`));
  signal?.addEventListener("abort", onAbort);
  const ports = crew.map((worker) => {
    const { port1, port2 } = new MessageChannel();
    worker.on("error", onError).postMessage({ ...task, port: port2 } satisfies FitTask, [port2]);
    return port1.on("message", (message: FitReport) => {
      try {
        report(message);
      } catch (error) {
        fail(error);
      }
    });
  });
  try {
    for (let job = 0; isWorking && job < jobs && !failure; job = Atomics.add(next, 0, 1)) {
      report({ job, result: runJob(study, plan, job, budget) });
      await setImmediate();
    }
    while (done < due && !failure)
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    if (failure) throw failure.error;
    for (const worker of crew.splice(0)) release(worker.off("error", onError));
  } finally {
    signal?.removeEventListener("abort", onAbort);
    for (const port of ports) port.close();
    await Promise.all(crew.map((worker) => worker.terminate()));
  }
  return fitting.finish();
}

/** `fit`, with its folds shared among threads. The result has the same bits. */
export async function fitOnThreads(
  data: TableInput,
  target?: TargetInput,
  options: ThreadedFitOptions = {},
): Promise<FitResult> {
  checkFitOptions(options, ["threads"]);
  if (options.threads !== undefined) checkInteger("threads", options.threads, 1);
  const fitting = new Fitting(data, target, options, options.threads === 1 ? undefined : sharedZeros);
  const entries = fitting.plan.rows.length * entriesPerRow(fitting.study);
  const suitable =
    entries * fitting.jobs < WORTH_THREADS
      ? 1
      : Math.min(availableParallelism(), Math.floor(MOST_ENTRIES / (2 * entries)));
  const threads = Math.min(options.threads ?? suitable, fitting.jobs);
  return threads > 1 ? runOnThreads(fitting, threads, entries <= SHORT_JOB) : fitting.runHere();
}
