import { availableParallelism } from "node:os";
import { checkInteger } from "../core/validate.js";
import type { Column } from "../tables/columns.js";
import type { TableInput } from "../tables/source.js";
import { Fitting } from "../tasks/fitting/fitting.js";
import type { JobResult } from "../tasks/fitting/job.js";
import { checkFitOptions, type FitOptions, type TargetInput } from "../tasks/fitting/options.js";
import { entriesPerRow } from "../tasks/fitting/plan.js";
import type { FitResult } from "../tasks/fitting/result.js";
import { ExecutorError } from "./errors.js";
import { stopSignal } from "./executor.js";
import type { FitTask } from "./fit-thread.js";

/** With fewer entries in all the folds together, starting threads takes longer than the work that they share. */
const WORTH_THREADS = 6e5;
/** The threads' own copies of the design may take this many entries in all (512 MiB). */
const MOST_ENTRIES = 2 ** 26;

export interface ThreadedFitOptions extends FitOptions {
  /** By default, one for each core, unless the table is small. */
  threads?: number;
}

/** Moves the columns' entries into memory that every thread sees. */
function share(columns: readonly Column[]): void {
  const numbers = new Float64Array(
    new SharedArrayBuffer(8 * columns.reduce((count, column) => count + column.numbers.length, 0)),
  );
  const rows = new Int32Array(
    new SharedArrayBuffer(4 * columns.reduce((count, column) => count + (column.rows?.length ?? 0), 0)),
  );
  let [entries, places] = [0, 0];
  for (const column of columns) {
    const moved = {
      numbers: numbers.subarray(entries, entries + column.numbers.length),
      rows: column.rows && rows.subarray(places, places + column.rows.length),
    };
    moved.numbers.set(column.numbers);
    moved.rows?.set(column.rows ?? []);
    [entries, places] = [entries + moved.numbers.length, places + (moved.rows?.length ?? 0)];
    Object.assign(column, moved);
  }
}

async function runOnThreads(fitting: Fitting, threads: number): Promise<FitResult> {
  const { study, plan, jobs, budget } = fitting;
  const { poolOf } = await import("./pool.js");
  share(study.columns);
  const pool = poolOf<FitTask, JobResult>("./fit-thread.js", threads, { study, plan });
  const [deadline, signal] = [Date.now() + 1000 * budget.secondsLeft(), stopSignal()];
  let next = 0;
  const feed = async (): Promise<void> => {
    while (next < jobs && (next === 0 || budget.remains())) {
      const job = next++;
      const result = await pool.run({ job, deadline }, { signal }).catch((error) => {
        signal?.throwIfAborted();
        throw new ExecutorError("worker", `a fold failed on its thread: ${error.message}`);
      });
      fitting.report(job, result);
    }
  };
  try {
    await Promise.all(Array.from({ length: threads }, feed));
  } finally {
    await pool.destroy();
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
  const fitting = new Fitting(data, target, options);
  const entries = fitting.plan.rows.length * entriesPerRow(fitting.study);
  const suitable =
    entries * fitting.jobs < WORTH_THREADS
      ? 1
      : Math.min(availableParallelism(), Math.floor(MOST_ENTRIES / (2 * entries)));
  const threads = Math.min(options.threads ?? suitable, fitting.jobs);
  return threads > 1 ? runOnThreads(fitting, threads) : fitting.runHere();
}
