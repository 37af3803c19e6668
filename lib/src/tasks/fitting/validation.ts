/** What the folds say of the candidates. */
import { addScaled, sum, type Vector } from "../../linalg/vector.js";
import type { Candidate } from "../../solvers/groups/auto.js";
import { likeliest, toProbabilities } from "../models/table.js";
import { type Errors, pairedError, smallestAsGood } from "../problems/held-out.js";
import { type JobResult, scoresAt } from "./job.js";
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
  private readonly folds = new Map<number, JobResult & Required<Pick<JobResult, "errors">>>();
  /** For each batch: one over the number of times that it was held out, or 0. */
  private readonly shares: Vector;
  private readonly scoredRows: number[];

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
    this.scoredRows = plan.heldOut
      .slice(0, plan.folds)
      .flatMap((rows, f) => (this.folds.has(f) ? [...rows] : []));
    this.contenders = (whole as JobResult).paths.flatMap((path, family) =>
      path.map((candidate, step) => ({
        family,
        step,
        candidate,
        size: this.featuresOf(candidate).length,
        ...this.average({ family, step }),
      })),
    );
  }

  featuresOf({ groups }: Pick<Candidate, "groups">): string[] {
    const { columns, groups: members } = this.study;
    return groups
      .flatMap((g) => members[g])
      .sort((a, b) => a - b)
      .map((c) => columns[c].name);
  }

  private average(place: Pick<Contender, "family" | "step">): Errors {
    const mean = (key: keyof Errors): Vector => {
      const total = new Float64Array(this.plan.batches);
      for (const { errors } of this.folds.values()) addScaled(1, at(errors, place)[key] as Vector, total);
      return total.map((entry, b) => entry * this.shares[b]);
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
    const batches = [...shares.keys()].filter((b) => shares[b] > 0 && b % plan.folds !== without);
    const rows = this.scoredRows.filter((i) => plan.batchOf[i] % plan.folds !== without);
    return smallestAsGood(
      contenders,
      batches,
      rows.reduce((total, i) => total + plan.weights[i], 0),
    );
  }

  /** Turns summed errors into scores. */
  private scorer(): (errors: readonly Errors[]) => HeldOutScore {
    const [{ y, classes, scale }, { weights }, rows] = [this.study, this.plan, this.scoredRows];
    const total = (term: (i: number) => number): number =>
      rows.reduce((before, i) => before + weights[i] * term(i), 0);
    const weight = total(() => 1);
    const mean = total((i) => y[i]) / weight;
    const spread = total((i) => (y[i] - mean) ** 2);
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

  /** For each held-out row of a fold: the target, and the prediction, or both classes' places. */
  private predictions(fold: number, { groups, values }: Candidate): [actual: number, predicted: number][] {
    const { study, plan } = this;
    const rows = plan.heldOut[fold];
    const problem = new Encoded(study, rowSet(study, trainingRows(plan, rows), plan.weights), groups).on(
      rowSet(study, rows, plan.weights),
    );
    const scores = scoresAt(problem, { groups: [...groups.keys()], values });
    problem.X.discard();
    if (!study.classes)
      return Array.from(rows, (i, k) => [
        study.mean + study.scale * study.y[i],
        study.mean + study.scale * scores[k],
      ]);
    const chances = toProbabilities(scores, rows.length);
    return Array.from(rows, (i, k) => [study.y[i], likeliest(chances, k, rows.length)]);
  }

  heldOut(): HeldOut {
    const { study, plan } = this;
    const first = [...this.folds]
      .filter(([f]) => f < plan.folds)
      .map(([f, fold]) => ({ ...fold, f, choice: this.choose(this.folds.size > 1 ? f : undefined) }));
    const pairs = first.flatMap(({ f, paths, choice }) => this.predictions(f, at(paths, choice)));
    const score = this.scorer();
    // A fold with rows to spare has one full model, which stands for every ridge.
    const ridges = Math.max(1, ...first.map(({ full = [] }) => full.length));
    const fulls = Array.from({ length: ridges }, (_, step) =>
      score(first.map(({ full = [] }) => at([full], { family: 0, step }))),
    );
    const scores = {
      model: score(first.map(({ errors, choice }) => at(errors, choice))),
      full: fulls.reduce((best, each) => (each.error < best.error ? each : best)),
      none: score(first.map(({ none }) => none as Errors)),
      rows: pairs.length,
      folds: first.length,
      rounds: Math.ceil(this.folds.size / plan.folds),
    };
    const { classes } = study;
    if (!classes) {
      const shown = pairs.filter((_, k) => k % Math.ceil(pairs.length / MOST_POINTS) === 0);
      return {
        ...scores,
        actual: shown.map(([actual]) => actual),
        predicted: shown.map(([, predicted]) => predicted),
      };
    }
    const confusion = classes.map(() => classes.map(() => 0));
    for (const [actual, predicted] of pairs) confusion[actual][predicted]++;
    return { ...scores, confusion };
  }

  frequencies(chosen: Contender, features: readonly string[]): Record<string, number> {
    const counts = new Map(features.map((name) => [name, 0]));
    for (const { paths } of this.folds.values())
      for (const name of this.featuresOf(at(paths, chosen))) counts.set(name, (counts.get(name) ?? 0) + 1);
    return Object.fromEntries([...counts].map(([name, count]) => [name, count / this.folds.size]));
  }

  /** @param features Those of the final model, which stands at the chosen place. */
  path(chosen: Contender, features: readonly string[]): FitStep[] {
    const ranked = this.contenders.toSorted((a, b) => sum(a.squares) - sum(b.squares));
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
