import { dctTrial, exactRecoveryTrial, noiseSweepTrial } from "quasinorm/experiments";
import { type Executor, inProcess, makeJobs, onThreads, runTrials } from "quasinorm/parallel";
import { report } from "../report.js";

/** Slices of the paper profile's sweeps, at its sizes. */
const sweeps: Record<string, (executor: Executor) => Promise<unknown>> = {
  "Ashour's noise sweep": (executor) =>
    runTrials(
      noiseSweepTrial,
      makeJobs(
        [0.01, 0.1, 1].flatMap((variance) =>
          (["auto", "admm"] as const).map((method) => ({
            rows: 256,
            columns: 1024,
            nonzeros: 205,
            p: 0.5,
            rho: 30,
            bound: "noise-norm" as const,
            method,
            variance,
          })),
        ),
        20,
      ),
      { executor },
    ),
  "Sleem's DCT trials": (executor) =>
    runTrials(
      dctTrial,
      makeJobs(
        [2, 8, 32].map((ratio) => ({ n: 4096, ratio, mu: 1 })),
        20,
      ),
      { executor },
    ),
  "Mourad's recovery rates": (executor) =>
    runTrials(
      exactRecoveryTrial,
      makeJobs(
        [6, 8, 10, 12].map((rows) => ({
          rows,
          columns: 40,
          nonzeros: 3,
          method: "imcca" as const,
          p: 0.1,
          restarts: 30,
          runs: 100,
        })),
        10,
      ),
      { executor },
    ),
};

async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

for (const [name, sweep] of Object.entries(sweeps)) {
  const one = await secondsFor(() => sweep(inProcess()));
  const pool = onThreads({ threads: 2 });
  const two = await secondsFor(() => sweep(pool));
  await pool.close();
  report(`${name} on two threads, their start included`, two, {
    "seconds in process": one,
    "speed-up": one / two,
  });
}
