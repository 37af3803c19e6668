import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { dctTrial, exactRecoveryTrial, noiseSweepTrial } from "quasinorm/experiments";
import { type Executor, fitOnThreads, inProcess, makeJobs, onThreads, runTrials } from "quasinorm/parallel";
import type { SpeedUp } from "../chart.js";
import { correlatedTable } from "../correlated-table.js";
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

const ROUNDS = 3;
const TARGET = 1.8;
const pool = onThreads({ threads: 2 });

function fitting(rows: number, columns: number, classes: number): (threads: number) => Promise<unknown> {
  const { X, y } = correlatedTable(rows, columns, classes);
  return (threads) => fitOnThreads(X, y, { threads });
}

const works: Record<string, (threads: number) => Promise<unknown>> = {
  ...Object.fromEntries(
    Object.entries(sweeps).map(([name, sweep]) => [
      name,
      (threads) => sweep(threads > 1 ? pool : inProcess()),
    ]),
  ),
  "fit, 3 classes, 5000 × 200": fitting(5000, 200, 3),
  "fit, regression, 200 × 20,000": fitting(200, 20_000, 0),
};

async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const [wanted = ""] = process.argv.slice(2);
for (const [k, [name, work]] of Object.entries(works).entries()) {
  if (!name.includes(wanted)) continue;
  const rounds: { one: number; two: number }[] = [];
  while (rounds.length <= ROUNDS)
    rounds.push({ one: await secondsFor(() => work(1)), two: await secondsFor(() => work(2)) });
  // The first round starts the threads and compiles the code.
  const [cold, ...ratios] = rounds.map(({ one, two }) => one / two);
  const range = { ratio: median(ratios), least: Math.min(...ratios), most: Math.max(...ratios) };
  const seconds = median(rounds.slice(1).map(({ two }) => two));
  report(`${name} on two threads`, seconds, { ...range, "first call": cold });
  const speedUps: SpeedUp[] = [
    { work: `${name}, on two threads`, peer: "one thread", ...range, target: TARGET },
  ];
  writeFileSync(join(process.env.RESULTS ?? ".", `threads-${k + 1}.json`), JSON.stringify({ speedUps }));
}
await pool.close();
