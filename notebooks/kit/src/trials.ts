import { inspect } from "node:util";
import { progressBar } from "./progress.js";

export interface Job<Parameters> {
  readonly parameters: Parameters;
  readonly seed: number;
}

export interface TrialRow<Parameters, Result> extends Job<Parameters> {
  readonly result: Result;
}

/** Every setting with the same `seeds` consecutive seeds, so that settings meet the same instances. */
export function makeJobs<Parameters>(
  settings: readonly Parameters[],
  seeds: number,
  firstSeed = 1,
): Job<Parameters>[] {
  if (!Number.isInteger(seeds) || seeds < 1) {
    throw new RangeError(`makeJobs: seeds must be a positive whole number, not ${seeds}`);
  }
  return settings.flatMap((parameters) =>
    Array.from({ length: seeds }, (_, i) => ({ parameters, seed: firstSeed + i })),
  );
}

/** Runs `trial` on each job under a progress bar, and returns the rows in the jobs' order. */
export async function runTrials<Needed, Parameters extends Needed, Result>(
  label: string,
  trial: (parameters: Needed, seed: number) => Result,
  jobs: readonly Job<Parameters>[],
): Promise<TrialRow<Parameters, Result>[]> {
  const bar = progressBar(label, jobs.length);
  const rows: TrialRow<Parameters, Result>[] = [];
  for (const { parameters, seed } of jobs) {
    try {
      rows.push({ parameters, seed, result: trial(parameters, seed) });
    } catch (cause) {
      const setting = inspect(parameters, { depth: 1, maxArrayLength: 5, breakLength: Infinity });
      throw new Error(`${label}: the trial with seed ${seed} and ${setting} failed: ${cause}`, { cause });
    }
    await bar.advance();
  }
  return rows;
}
