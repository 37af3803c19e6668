/** One fold's work, or the same on all the rows. Jobs know nothing of each other, so any thread may do any. */
import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { type Candidate, followFamilies, followSubsets } from "../../solvers/groups/auto.js";
import type { Point } from "../../solvers/groups/newton.js";
import { columnsOf, type GroupProblem, scoresOf } from "../../solvers/groups/problem.js";
import { rivalsOf } from "../../solvers/groups/rivals.js";
import type { RowSet } from "../../tables/encoding.js";
import { likeliest, toProbabilities } from "../models/table.js";
import type { Errors } from "../problems/held-out.js";
import { type Plan, trainingRows } from "./plan.js";
import { Encoded, rowSet } from "./pose.js";
import type { Study } from "./study.js";

export interface JobResult {
  /** For each family, from the model of the fixed groups on. */
  readonly paths: readonly (readonly Candidate[])[];
  /** For a fold: those of each candidate, of the models with every column, and of that with none. */
  readonly errors?: readonly (readonly Errors[])[];
  readonly full?: readonly Errors[];
  readonly none?: Errors;
  readonly steps: number;
  readonly finished: boolean;
}

/** With a run of rows for each output. */
export function scoresAt(problem: GroupProblem, { groups, values }: Point): Vector {
  return scoresOf(
    problem.X,
    columnsOf(problem, groups),
    values,
    new Float64Array(problem.X.rows * problem.loss.outputs),
  );
}

function errorsOf(
  { y, classes }: Study,
  { batchOf, batches }: Plan,
  { chosen, weights }: RowSet,
  scores: Vector,
): Errors {
  const [squares, misses] = [new Float64Array(batches), classes && new Float64Array(batches)];
  const { length } = chosen;
  const chances = classes && toProbabilities(scores, length);
  for (let k = 0; k < length; k++) {
    const i = chosen[k];
    let square = 0;
    if (chances && misses) {
      for (let at = k, own = y[i] * length + k; at < chances.length; at += length)
        square += (chances[at] - Number(at === own)) ** 2;
      if (likeliest(chances, k, length) !== y[i]) misses[batchOf[i]] += weights[k];
    } else square = (scores[k] - y[i]) ** 2;
    squares[batchOf[i]] += weights[k] * square;
  }
  return { squares, misses };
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
  if (!heldOut || !finished) return { paths, steps, finished };

  const rows = rowSet(study, heldOut, plan.weights);
  const test = encoded.on(rows);
  const known = new Map<Vector, Errors>();
  const judge = (point: Point): Errors => {
    if (!known.has(point.values)) known.set(point.values, errorsOf(study, plan, rows, scoresAt(test, point)));
    return known.get(point.values) as Errors;
  };
  const [errors, [none, ...full]] = [paths.map((path) => path.map(judge)), rivals.map(judge)];
  test.X.discard();
  return { paths, errors, full, none, steps, finished };
}
