/** The entry point of a thread of `fitOnThreads`. */
import { Piscina } from "piscina";
import { Budget } from "../core/driver.js";
import { type JobResult, runJob } from "../tasks/fitting/job.js";
import type { Plan } from "../tasks/fitting/plan.js";
import type { Study } from "../tasks/fitting/study.js";

export interface FitTask {
  readonly job: number;
  /** As `Date.now` counts, which all threads share. */
  readonly deadline: number;
}

export default function runOnThread({ job, deadline }: FitTask): JobResult {
  const { study, plan } = Piscina.workerData as { study: Study; plan: Plan };
  return runJob(study, plan, job, new Budget({ timeLimit: Math.max(0, deadline - Date.now()) / 1000 }));
}
