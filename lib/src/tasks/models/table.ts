/** A linear model of a raw table, with all that it takes to read new rows. */
import { InputError } from "../../core/errors.js";
import { checkOptions } from "../../core/validate.js";
import type { Vector } from "../../linalg/vector.js";
import { softmax } from "../../losses/row-losses.js";
import { type TableInput, toSource } from "../../tables/source.js";
import { type Layout, readTerms, type Term, termScores } from "../../tables/terms.js";
import type { Label } from "./labels.js";

/** All that defines a model of a table. It survives JSON. */
export interface FitDefinition extends Layout {
  /** For each output, the score where every number is at its centre, and every category at a value of no effect. */
  readonly base: readonly number[];
  readonly terms: readonly Term[];
  readonly classes?: readonly Label[];
}

export interface PredictOptions {
  /** Told of each column that has new categories, or cells that had to be taken for gaps. */
  onWarning?: (text: string) => void;
}

interface Common {
  /** The columns in use, in the table's order. */
  features: string[];
  /** Their places in the table, from 0. */
  support: number[];
  /** The target's name, if it had one. */
  target?: string;
  /** For each row, the chance of each of `classes`. A regression has none, and throws. */
  probabilities(data: TableInput, options?: PredictOptions): number[][];
  readonly definition: FitDefinition;
}

export interface RegressionModel extends Common {
  kind: "regression";
  /** By column, or by `column=value`, in the table's own units. A category's commonest value has no effect, and is left out. */
  coefficients: Record<string, number>;
  intercept: number;
  classes?: undefined;
  predict(data: TableInput, options?: PredictOptions): Float64Array;
}

export interface ClassificationModel extends Common {
  kind: "classification";
  /** As a regression's. For two classes they give the log-odds of the second; for more, each is a list with one entry a class. */
  coefficients: Record<string, number | number[]>;
  intercept: number | number[];
  /** Ascending. */
  classes: Label[];
  /** The likeliest class of each row. */
  predict(data: TableInput, options?: PredictOptions): Label[];
}

export type FitModel = RegressionModel | ClassificationModel;

/** One coefficient of the formula. */
export interface Effect {
  readonly term: Term;
  /** For a category. */
  readonly value?: string;
  readonly weights: readonly number[];
}

export function effectsOf({ terms }: FitDefinition): Effect[] {
  return terms.flatMap((term): Effect[] => {
    if (term.type !== "category") return [{ term, weights: term.weights }];
    const all = [
      ...term.levels.map((value, k) => ({ term, value, weights: term.effects[k] })),
      ...(term.pooled ? [{ term, value: "(other)", weights: term.otherwise }] : []),
      { term, value: "(missing)", weights: term.gap },
    ];
    return all.filter(({ weights }) => weights.some(Boolean));
  });
}

export function interceptsOf({ base, terms }: FitDefinition): number[] {
  return base.map((score, k) =>
    terms.reduce(
      (rest, term) => (term.type === "category" ? rest : rest - term.centre * term.weights[k]),
      score,
    ),
  );
}

/** Turns scores, with a run of rows for each output, into the same of each class's probability. */
function toProbabilities(scores: Vector, rows: number): Vector {
  const out = new Float64Array(Math.max(scores.length, 2 * rows));
  out.set(scores, out.length - scores.length);
  for (let i = 0; i < rows; i++) softmax(out, i, rows, out);
  return out;
}

/** The place of row `i`'s likeliest class. */
export function likeliest(probabilities: Vector, i: number, rows: number): number {
  let best = i;
  for (let at = i + rows; at < probabilities.length; at += rows)
    if (probabilities[at] > probabilities[best]) best = at;
  return (best - i) / rows;
}

export function fitModel(definition: FitDefinition): FitModel {
  const { base, terms, classes, target } = definition;
  const plain = (weights: readonly number[]): number | number[] =>
    weights.length === 1 ? weights[0] : [...weights];
  const scoresOf = (data: TableInput, options: PredictOptions = {}): Vector => {
    checkOptions(options, ["onWarning"]);
    const source = toSource("data", data);
    return termScores(
      base,
      terms,
      source.rows > 0 ? readTerms(terms, definition, source, options.onWarning) : [],
      source.rows,
    );
  };
  const byRow = <T>(
    data: TableInput,
    options: PredictOptions | undefined,
    entry: (chances: Vector, i: number, rows: number) => T,
  ): T[] => {
    if (!classes) throw new InputError("probabilities", "are for classes, and this model is a regression");
    const scores = scoresOf(data, options);
    const rows = scores.length / base.length;
    const chances = toProbabilities(scores, rows);
    return Array.from({ length: rows }, (_, i) => entry(chances, i, rows));
  };
  return {
    kind: classes ? "classification" : "regression",
    target,
    features: terms.map(({ name }) => name),
    support: terms.map(({ index }) => index),
    coefficients: Object.fromEntries(
      effectsOf(definition).map(({ term, value, weights }) => [
        value === undefined ? term.name : `${term.name}=${value}`,
        plain(weights),
      ]),
    ),
    intercept: plain(interceptsOf(definition)),
    ...(classes && { classes: [...classes] }),
    predict: classes
      ? (data: TableInput, options?: PredictOptions) =>
          byRow(data, options, (chances, i, rows) => classes[likeliest(chances, i, rows)])
      : scoresOf,
    probabilities: (data, options) =>
      byRow(data, options, (chances, i, rows) => Array.from(classes ?? [], (_, k) => chances[k * rows + i])),
    definition,
  } as FitModel;
}
