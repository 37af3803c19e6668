import { join } from "node:path";
import {
  isPortable,
  type Job,
  latestOf,
  runTrials as runOnExecutor,
  TrialError,
  type TrialRow,
} from "quasinorm/parallel";
import { projectRoot } from "./data/paths.js";
import { withExecutor } from "./executor.js";
import { currentHost } from "./host.js";
import { profile } from "./profile.js";
import { progressBar } from "./progress.js";

export interface KitTrialOptions {
  /** For a trial that measures time: it runs here, alone, and is never cached. */
  timed?: boolean;
}

/** Only long runs are cached, so that tests always compute. */
function cacheFolder(): string | undefined {
  const { CI, QUASINORM_CACHE: setting } = process.env;
  if (CI || profile !== "paper" || setting === "off") return undefined;
  return setting || join(projectRoot, ".cache", "trials");
}

/** Runs `trial` on each job under a progress bar, and returns the rows in the jobs' order. */
export async function runTrials<Needed, Parameters extends Needed, Result>(
  label: string,
  trial: (parameters: Needed, seed: number) => Result,
  jobs: readonly Job<Parameters>[],
  { timed = false }: KitTrialOptions = {},
): Promise<TrialRow<Parameters, Awaited<Result>>[]> {
  const signal = currentHost()?.signal;
  const bar = progressBar(label, jobs.length);
  const onProgress = (): Promise<void> => bar.advance();
  try {
    if (timed || !(await isPortable(trial)))
      return await runHere(await latestOf(trial), jobs, onProgress, signal);
    return await withExecutor((executor) =>
      runOnExecutor(trial, jobs, { executor, cache: cacheFolder(), onProgress, signal }),
    );
  } catch (error) {
    signal?.throwIfAborted();
    (error as Error).message = `${label}: ${(error as Error).message}`;
    throw error;
  }
}

/** A function written in a cell cannot be sent anywhere. */
async function runHere<Parameters, Result>(
  trial: (parameters: Parameters, seed: number) => Result,
  jobs: readonly Job<Parameters>[],
  onProgress: () => Promise<void>,
  signal?: AbortSignal,
): Promise<TrialRow<Parameters, Awaited<Result>>[]> {
  const rows: TrialRow<Parameters, Awaited<Result>>[] = [];
  const host = currentHost();
  for (const job of jobs) {
    signal?.throwIfAborted();
    const call = (): Result => trial(job.parameters, job.seed);
    try {
      rows.push({ ...job, result: await (host ? host.interruptibly(call) : call()) });
    } catch (cause) {
      throw new TrialError(job, cause);
    }
    await onProgress();
  }
  return rows;
}
