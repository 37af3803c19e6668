import { gather, type Vector } from "../../linalg/vector.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";
import type { Point } from "../../solvers/groups/newton.js";
import { columnsOf, type GroupProblem, scoresOf } from "../../solvers/groups/problem.js";
import type { RowSet } from "../../tables/encoding.js";
import { likeliest } from "../models/table.js";
import type { Errors } from "../problems/held-out.js";
import type { Plan } from "./plan.js";
import type { Study } from "./study.js";

/** The place of row `i`'s likeliest class, from scores with a run of rows for each output. */
export const classOf = (scores: Vector, i: number, rows: number): number =>
  scores.length === rows ? Number(scores[i] > 0) : likeliest(scores, i, rows);

/** The errors of models on one fold's held-out rows. */
export class Judge {
  /** Those that the rows fall in, and each row's place among them. */
  readonly batches: number[] = [];
  private readonly places: Int32Array;
  /** The rows' classes, if there are any. */
  private readonly labels: Vector | undefined;
  /** Times a row's squared pulls, its weighted squared error. */
  private readonly factors: Vector;
  private readonly scores: Vector;
  private readonly pulls: Vector;
  private readonly means: Vector;
  private readonly store: Vector;
  private used = 0;

  /** @param models How many it will be shown. */
  constructor(
    { y, classes }: Study,
    { batchOf, batches }: Plan,
    private readonly rows: RowSet,
    private readonly test: GroupProblem,
    models: number,
  ) {
    const { chosen, weights } = rows;
    const known = pooledIndices(batches);
    [this.places, this.factors] = [pooledIndices(chosen.length), pooledZeros(chosen.length)];
    for (let k = 0; k < chosen.length; k++) {
      const batch = batchOf[chosen[k]];
      known[batch] ||= this.batches.push(batch);
      this.places[k] = known[batch] - 1;
      // Two classes share one score, and are equally far from their chances.
      this.factors[k] = Math.min(Number.MAX_VALUE, (classes?.length === 2 ? 2 : 1) / weights[k]);
    }
    this.labels = classes && gather(y, chosen);
    [this.scores, this.pulls, this.means] = [0, 1, 2].map(() =>
      pooledZeros(chosen.length * test.loss.outputs),
    );
    this.store = new Float64Array(models * this.batches.length * (classes ? 2 : 1));
  }

  private sums(): Vector {
    this.used += this.batches.length;
    return this.store.subarray(this.used - this.batches.length, this.used);
  }

  errorsOf({ groups, values }: Point): Errors {
    const { test, places, labels, factors, scores, pulls } = this;
    const { length } = places;
    // A row's pull is its weight times the error of its prediction, or of a class's chance.
    test.loss.evaluate(scoresOf(test.X, columnsOf(test, groups), values, scores), pulls, this.means);
    const squares = this.sums();
    for (let first = 0; first < pulls.length; first += length)
      for (let k = 0; k < length; k++) squares[places[k]] += factors[k] * pulls[first + k] * pulls[first + k];
    if (!labels) return { squares, misses: undefined };
    const [misses, { weights }] = [this.sums(), this.rows];
    for (let k = 0; k < length; k++)
      misses[places[k]] += Number(classOf(scores, k, length) !== labels[k]) * weights[k];
    return { squares, misses };
  }
}
