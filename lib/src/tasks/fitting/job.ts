/** One fold's work, or the same on all the rows. Jobs know nothing of each other, so any thread may do any. */
import type { Budget } from "../../core/driver.js";
import { type Candidate, followFamilies, followSubsets } from "../../solvers/groups/auto.js";
import type { Point } from "../../solvers/groups/newton.js";
import { rivalsOf } from "../../solvers/groups/rivals.js";
import type { Errors } from "../problems/held-out.js";
import { Judge } from "./judge.js";
import { type Plan, trainingRows } from "./plan.js";
import { Encoded, rowSet } from "./pose.js";
import type { Study } from "./study.js";

export interface FoldErrors {
  /** The batches that the fold's rows fall in. The errors have an entry for each of these alone. */
  readonly batches: readonly number[];
  /** Those of each candidate, of the models with every column, and of that with none. */
  readonly paths: readonly (readonly Errors[])[];
  readonly full: readonly Errors[];
  readonly none?: Errors;
}

export interface JobResult {
  /** For each family, from the model of the fixed groups on. */
  readonly paths: readonly (readonly Candidate[])[];
  readonly errors?: FoldErrors;
  readonly steps: number;
  readonly finished: boolean;
}

/** Moves the candidates' values out of the pool, into one buffer. */
function packed(paths: readonly (readonly Candidate[])[]): Candidate[][] {
  let used = 0;
  for (const path of paths) for (const { values } of path) used += values.length;
  const store = new Float64Array(used);
  return paths.map((path) =>
    path.map(({ groups, values, p, lambda, criterion }) => {
      used -= values.length;
      store.set(values, used);
      return { groups, values: store.subarray(used, used + values.length), p, lambda, criterion };
    }),
  );
}

/** @param job 0 for all the rows, and then one for each fold. */
export function runJob(study: Study, plan: Plan, job: number, budget: Budget): JobResult {
  const heldOut: Int32Array | undefined = plan.heldOut[job - 1];
  const training = rowSet(study, heldOut ? trainingRows(plan, heldOut) : plan.rows, plan.weights);
  const encoded = new Encoded(study, heldOut ? training : rowSet(study, study.rows));
  const problem = encoded.forSearch(training);
  const { paths, steps } =
    study.size === undefined ? followFamilies(problem, budget) : followSubsets(problem, study.size, budget);
  const rivals = heldOut && job <= plan.folds ? rivalsOf(problem, paths[0].at(-1) as Point, budget) : [];
  problem.X.discard();
  const finished = budget.remains();
  if (!heldOut || !finished) return { paths: packed(paths), steps, finished };

  const rows = rowSet(study, heldOut, plan.weights);
  const test = encoded.on(rows);
  const count = paths.reduce((total, { length }) => total + length, rivals.length);
  const judge = new Judge(study, plan, rows, test, count);
  const [none, ...full] = rivals.map((point) => judge.errorsOf(point));
  const errors = paths.map((path) => path.map((point) => judge.errorsOf(point)));
  test.X.discard();
  return {
    paths: packed(paths),
    errors: { batches: judge.batches, paths: errors, full, none },
    steps,
    finished,
  };
}
