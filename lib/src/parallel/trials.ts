import { InputError } from "../core/errors.js";
import { checkInteger, checkOptions } from "../core/validate.js";
import { taskFor } from "./call.js";
import { Shared } from "./codec.js";
import { TrialError } from "./errors.js";
import { type Executor, stopSignal } from "./executor.js";
import { addressOf } from "./modules.js";
import { settle } from "./outcome.js";
import { TrialCache } from "./trial-cache.js";
import { onWarmThreads } from "./warm-threads.js";

/** A parameter whose text is longer is sent once, not with every job. */
const SHARED_LENGTH = 2 ** 14;

export interface Job<Parameters> {
  readonly parameters: Parameters;
  readonly seed: number;
}

export interface TrialRow<Parameters, Result> extends Job<Parameters> {
  readonly result: Result;
}

export interface TrialOptions {
  /** By default, threads, which stay warm for the next call. */
  executor?: Executor;
  /** A folder in which finished trials are kept. */
  cache?: string;
  /** Called, and awaited, as each trial finishes. */
  onProgress?: (done: number, total: number) => unknown;
  /** Ends the run with its reason, and stops the trials under way on threads. */
  signal?: AbortSignal;
}

/** Every setting with the same `seeds` consecutive seeds, so that settings meet the same instances. */
export function makeJobs<Parameters>(
  settings: readonly Parameters[],
  seeds: number,
  firstSeed = 1,
): Job<Parameters>[] {
  checkInteger("seeds", seeds, 1);
  return settings.flatMap((parameters) =>
    Array.from({ length: seeds }, (_, i) => ({ parameters, seed: firstSeed + i })),
  );
}

/** Whether workers can run `trial`: it is the library's, or comes from `loadExperiments`. */
export async function isPortable(trial: unknown): Promise<boolean> {
  return (await addressOf(trial)) !== undefined;
}

function withLargeFieldsShared(parameters: unknown, known: Map<unknown, Shared>): unknown {
  if (parameters?.constructor?.name !== "Object") return parameters;
  const fields = Object.entries(parameters).map(([name, value]) => {
    if (typeof value !== "object") return [name, value];
    const shared = known.get(value) ?? new Shared(`parameters.${name}`, value);
    known.set(value, shared);
    return [name, shared.text.length > SHARED_LENGTH ? shared : value];
  });
  return Object.fromEntries(fields);
}

/** Runs `trial` on each job, and returns the rows in the jobs' order. The first failure ends the run. */
export async function runTrials<Needed, Parameters extends Needed, Result>(
  trial: (parameters: Needed, seed: number) => Result,
  jobs: readonly Job<Parameters>[],
  options: TrialOptions = {},
): Promise<TrialRow<Parameters, Awaited<Result>>[]> {
  checkOptions(options, ["executor", "cache", "onProgress", "signal"]);
  const { executor } = options;
  if (!executor) return onWarmThreads((threads) => runTrials(trial, jobs, { ...options, executor: threads }));
  const signal = stopSignal(options.signal);
  const address = await addressOf(trial);
  if (!address)
    throw new InputError(
      "trial",
      "must be one of quasinorm/experiments, or exported by a module that loadExperiments has loaded",
    );
  const cache = options.cache === undefined ? undefined : new TrialCache(options.cache);
  const rows: TrialRow<Parameters, Awaited<Result>>[] = new Array(jobs.length);
  const known = new Map<unknown, Shared>();
  let [next, done, ended] = [0, 0, false];

  const resultOf = async ({ parameters, seed }: Job<Parameters>): Promise<unknown> => {
    const [task, shared] = taskFor(address, [withLargeFieldsShared(parameters, known), seed]);
    const kept = cache?.get(task);
    const outcome = kept ?? (await executor.run(task, shared, signal));
    let result: unknown;
    try {
      result = settle(outcome);
    } catch (cause) {
      throw new TrialError({ parameters, seed }, cause);
    }
    if (kept === undefined) cache?.set(task, outcome);
    return result;
  };
  const feed = async (): Promise<void> => {
    while (next < jobs.length && !ended) {
      signal?.throwIfAborted();
      const index = next++;
      rows[index] = { ...jobs[index], result: (await resultOf(jobs[index])) as Awaited<Result> };
      if (!ended) await options.onProgress?.(++done, jobs.length);
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(executor.capacity, jobs.length) }, feed));
    return rows;
  } finally {
    ended = true;
  }
}
