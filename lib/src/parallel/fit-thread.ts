/** The entry point of a thread of `fitOnThreads`. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { Budget } from "../core/driver.js";
import { type JobResult, runJob } from "../tasks/fitting/job.js";
import type { Plan } from "../tasks/fitting/plan.js";
import type { Study } from "../tasks/fitting/study.js";
import { columnsIn, type SharedColumns } from "./fit-columns.js";

export interface FitTask {
  readonly study: Omit<Study, "columns">;
  readonly columns: SharedColumns;
  readonly plan: Plan;
  readonly jobs: number;
  /** The next job, in shared memory. Each thread helps itself, so none waits for the caller's, which may be at work. */
  readonly next: Int32Array;
  /** As `Date.now` counts, which all threads share. */
  readonly deadline: number;
  /** Takes a `FitReport` for each job. */
  readonly port: MessagePort;
}

export interface FitReport {
  readonly job: number;
  readonly result: JobResult;
}

parentPort?.on("message", ({ study, columns, plan, jobs, next, deadline, port }: FitTask) => {
  const whole = { ...study, columns: columnsIn(columns) };
  const budget = new Budget({ timeLimit: Math.max(0, deadline - Date.now()) / 1000 });
  for (let job = Atomics.add(next, 0, 1); job < jobs; job = Atomics.add(next, 0, 1)) {
    const result = runJob(whole, plan, job, budget);
    port.postMessage({ job, result } satisfies FitReport);
    if (!result.finished) break;
  }
});
