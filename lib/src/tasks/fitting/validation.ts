/** What the folds say of the candidates. */
import { gather, sum, type Vector } from "../../linalg/vector.js";
import { pooledZeros } from "../../numeric/pooled.js";
import type { Candidate } from "../../solvers/groups/auto.js";
import { columnsOf, scoresOf } from "../../solvers/groups/problem.js";
import { type Errors, pairedError, smallestAsGood } from "../problems/held-out.js";
import type { FoldErrors, JobResult } from "./job.js";
import { classOf } from "./judge.js";
import { type Plan, trainingRows } from "./plan.js";
import { Encoded, rowSet } from "./pose.js";
import type { FitStep, HeldOut, HeldOutScore } from "./result.js";
import type { Study } from "./study.js";

const MOST_POINTS = 2000;

/** A place on one family's path: the model that all the rows give there, and the errors of the folds' models at the same place. */
export interface Contender extends Errors {
  readonly family: number;
  readonly step: number;
  readonly candidate: Candidate;
  readonly size: number;
}

/** A fold's path may end sooner, and then its last model stands for the rest. */
const at = <T>(paths: readonly (readonly T[])[], { family, step }: Pick<Contender, "family" | "step">): T =>
  paths[family][Math.min(step, paths[family].length - 1)];

export class Validation {
  readonly contenders: Contender[];
  /** The finished folds, by their places in the plan. */
  private readonly folds = new Map<number, JobResult & { errors: FoldErrors }>();
  /** For each batch: one over the number of times that it was held out, or 0. */
  private readonly shares: Vector;
  /** Of the finished folds of the first round: the weight of each one's rows. */
  private readonly weights = new Map<number, number>();

  constructor(
    private readonly study: Study,
    private readonly plan: Plan,
    [whole, ...folds]: readonly (JobResult | undefined)[],
  ) {
    // Only whole rounds can be averaged, unless even the first is unfinished.
    const unfinished = plan.heldOut.findIndex((_, f) => !folds[f]?.errors);
    const usable =
      unfinished < 0 ? folds.length : Math.max(plan.folds, unfinished - (unfinished % plan.folds));
    for (const [f, fold] of folds.slice(0, usable).entries())
      if (fold?.errors) this.folds.set(f, { ...fold, errors: fold.errors });
    this.shares = new Float64Array(plan.batches).map((_, b) =>
      this.folds.has(b % plan.folds) ? plan.folds / usable : 0,
    );
    for (const f of this.folds.keys())
      if (f < plan.folds) this.weights.set(f, sum(gather(plan.weights, plan.heldOut[f])));
    this.contenders = (whole as JobResult).paths.flatMap((path, family) =>
      path.map((candidate, step) => ({
        family,
        step,
        candidate,
        size: candidate.groups.reduce((count, g) => count + study.groups[g].length, 0),
        ...this.average({ family, step }),
      })),
    );
  }

  featuresOf({ groups }: Pick<Candidate, "groups">): string[] {
    const { columns, groups: members } = this.study;
    const places: number[] = [];
    for (const g of groups) for (const c of members[g]) places.push(c);
    return places.sort((a, b) => a - b).map((c) => columns[c].name);
  }

  private average(place: Pick<Contender, "family" | "step">): Errors {
    const { shares } = this;
    const mean = (key: keyof Errors): Vector => {
      const total = pooledZeros(shares.length);
      for (const { errors } of this.folds.values()) {
        const { batches } = errors;
        const own = at(errors.paths, place)[key] as Vector;
        for (let k = 0; k < own.length; k++) total[batches[k]] += own[k] * shares[batches[k]];
      }
      return total;
    };
    return { squares: mean("squares"), misses: this.study.classes && mean("misses") };
  }

  /** @param without A fold of the first round, whose rows are to have no say. */
  choose(without?: number): Contender {
    const { contenders, shares, plan } = this;
    if (this.study.size !== undefined) return { ...contenders[contenders.length - 1], step: Infinity };
    if (this.folds.size === 0)
      return contenders.reduce((best, each) =>
        each.candidate.criterion < best.candidate.criterion ? each : best,
      );
    const batches: number[] = [];
    for (let b = 0; b < shares.length; b++) if (shares[b] > 0 && b % plan.folds !== without) batches.push(b);
    let weight = 0;
    for (const [f, own] of this.weights) if (f !== without) weight += own;
    return smallestAsGood(contenders, batches, weight);
  }

  /** The weight of the scored rows, and their target's squares about its mean. */
  private totals(): { weight: number; spread: number } {
    const [{ y }, { weights, heldOut }] = [this.study, this.plan];
    let [weight, total, spread] = [0, 0, 0];
    for (const [f, own] of this.weights) {
      weight += own;
      for (const i of heldOut[f]) total += weights[i] * y[i];
    }
    for (const f of this.weights.keys())
      for (const i of heldOut[f]) spread += weights[i] * (y[i] - total / weight) ** 2;
    return { weight, spread };
  }

  /** Turns summed errors into scores. */
  private scorer(): (errors: readonly Errors[]) => HeldOutScore {
    const { classes, scale } = this.study;
    const { weight, spread } = this.totals();
    return (errors) => {
      const squares = errors.reduce((before, each) => before + sum(each.squares), 0);
      const missed = classes
        ? errors.reduce((before, each) => before + sum(each.misses as Vector), 0) / weight
        : weight > 0 && squares === 0
          ? 0
          : squares / spread;
      return { score: 1 - missed, error: scale * Math.sqrt(squares / weight) };
    };
  }

  /** For each held-out row of a fold: the prediction, or its class's place. */
  private predictions(fold: number, { groups, values }: Candidate): Vector {
    const { study, plan } = this;
    const rows = plan.heldOut[fold];
    const problem = new Encoded(study, rowSet(study, trainingRows(plan, rows), plan.weights), groups).on(
      rowSet(study, rows, plan.weights),
    );
    const { X, loss } = problem;
    const scores = scoresOf(
      X,
      columnsOf(problem, [...groups.keys()]),
      values,
      pooledZeros(X.rows * loss.outputs),
    );
    X.discard();
    const out = pooledZeros(rows.length);
    for (let k = 0; k < rows.length; k++)
      out[k] = study.classes ? classOf(scores, k, rows.length) : study.mean + study.scale * scores[k];
    return out;
  }

  heldOut(): HeldOut {
    const { study, plan } = this;
    const first = [...this.folds]
      .filter(([f]) => f < plan.folds)
      .map(([f, fold]) => ({ ...fold, f, choice: this.choose(this.folds.size > 1 ? f : undefined) }));
    const score = this.scorer();
    // A fold with rows to spare has one full model, which stands for every ridge.
    const ridges = Math.max(1, ...first.map(({ errors }) => errors.full.length));
    const fulls = Array.from({ length: ridges }, (_, step) =>
      score(first.map(({ errors }) => at([errors.full], { family: 0, step }))),
    );
    const scores = {
      model: score(first.map(({ errors, choice }) => at(errors.paths, choice))),
      full: fulls.reduce((best, each) => (each.error < best.error ? each : best)),
      none: score(first.map(({ errors }) => errors.none as Errors)),
      rows: first.reduce((count, { f }) => count + plan.heldOut[f].length, 0),
      folds: first.length,
      rounds: Math.ceil(this.folds.size / plan.folds),
    };
    const { classes, y, mean, scale } = study;
    const [actual, predicted]: number[][] = [[], []];
    const confusion = classes?.map(() => classes.map(() => 0));
    const every = Math.ceil(scores.rows / MOST_POINTS);
    let seen = 0;
    for (const { f, paths, choice } of first) {
      const [rows, guesses] = [plan.heldOut[f], this.predictions(f, at(paths, choice))];
      for (let k = 0; k < rows.length; k++)
        if (confusion) confusion[y[rows[k]]][guesses[k]]++;
        else if (seen++ % every === 0) {
          actual.push(mean + scale * y[rows[k]]);
          predicted.push(guesses[k]);
        }
    }
    return confusion ? { ...scores, confusion } : { ...scores, actual, predicted };
  }

  frequencies(chosen: Contender, features: readonly string[]): Record<string, number> {
    const counts = new Map(features.map((name) => [name, 0]));
    for (const { paths } of this.folds.values())
      for (const name of this.featuresOf(at(paths, chosen))) counts.set(name, (counts.get(name) ?? 0) + 1);
    return Object.fromEntries([...counts].map(([name, count]) => [name, count / this.folds.size]));
  }

  /** @param features Those of the final model, which stands at the chosen place. */
  path(chosen: Contender, features: readonly string[]): FitStep[] {
    const ranked = this.contenders
      .map((each) => ({ each, error: sum(each.squares) }))
      .sort((a, b) => a.error - b.error)
      .map(({ each }) => each);
    const bySize = new Map([[features.length, chosen]]);
    for (const each of ranked)
      if (!bySize.has(each.size) && each.candidate !== chosen.candidate) bySize.set(each.size, each);
    const [score, batches] = [this.scorer(), [...this.shares.keys()].filter((b) => this.shares[b] > 0)];
    return [...bySize]
      .sort(([a], [b]) => a - b)
      .map(([size, each]) => {
        const own = score([each]);
        return {
          size,
          features: each === chosen ? [...features] : this.featuresOf(each.candidate),
          p: each.candidate.p,
          ...own,
          standardError:
            own.error &&
            (own.error * pairedError(each.squares, ranked[0].squares, batches)) / (2 * sum(each.squares)),
          chosen: each === chosen,
        };
      });
  }
}
