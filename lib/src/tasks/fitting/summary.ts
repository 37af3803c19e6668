/** How a model of a table, and what was found about it, is put into words. */
import { brief, counted, type Summary, showAs } from "../../display/summary.js";
import { type Effect, effectsOf, type FitModel, interceptsOf } from "../models/table.js";
import type { FitFindings, FitResult, HeldOutScore } from "./result.js";

const MOST_TERMS = 30;
const MOST_FORMULAS = 6;
const MOST_COLUMNS = 20;
/** A column that is not in the model is listed if this share of the folds chose it. */
const NOTABLE = 0.25;

/** Six digits, which is what a formula needs where its terms cancel. */
function figure(value: number): string {
  const size = Math.abs(Number(value.toPrecision(6)));
  return size > 0 && (size < 1e-4 || size >= 1e9) ? size.toExponential() : String(size);
}

function factor({ term: { name, type }, value }: Effect): string {
  if (value !== undefined) return `[${name} = ${value}]`;
  if (type === "date") return `days(${name})`;
  // Bare, a name such as 900 would read as a second factor.
  return /^[-+.\d]+$/.test(name) ? `"${name}"` : name;
}

/** One for each output, in the table's own names and units. */
export function formulas({ definition, classes, target = "y" }: FitModel, mostTerms = Infinity): string[] {
  const effects = effectsOf(definition);
  const rest = effects.length > mostTerms ? ` + ${counted(effects.length - mostTerms, "more term")}` : "";
  return interceptsOf(definition).map((intercept, k, all) => {
    const left = !classes
      ? target
      : all.length === 1
        ? `log-odds(${target} = ${classes[1]})`
        : `score(${classes[k]})`;
    const terms = effects
      .slice(0, mostTerms)
      .map(
        (effect) => ` ${effect.weights[k] < 0 ? "−" : "+"} ${figure(effect.weights[k])}·${factor(effect)}`,
      );
    return `${left} = ${intercept < 0 ? "−" : ""}${figure(intercept)}${terms.join("")}${rest}`;
  });
}

const percent = (share: number, digits = 0): string =>
  Number.isNaN(share) ? "unknown" : `${(100 * share).toFixed(digits)}%`;

export function scoreTable({ kind, heldOut, features, columns }: FitResult): string[][] {
  const row = (name: string, { score, error }: HeldOutScore): string[] =>
    kind === "regression"
      ? [name, score.toFixed(3), brief(error)]
      : [name, percent(score, 1), (error ** 2).toFixed(3)];
  return [
    [
      `held out, in ${counted(heldOut.folds, "fold")}`,
      ...(kind === "regression" ? ["R²", "RMSE"] : ["accuracy", "Brier score"]),
    ],
    row(`this model (${counted(features.length, "column")})`, heldOut.model),
    row(`full model (${counted(columns, "column")})`, heldOut.full),
    row("no model", heldOut.none),
  ];
}

/** The model's columns, and then the others that folds have chosen often. */
export function frequencyTable({ features, frequencies }: FitResult, most = Infinity): string[][] {
  const used = new Set(features);
  const rows = Object.entries(frequencies)
    .filter(([name, share]) => used.has(name) || share >= NOTABLE)
    .sort((a, b) => Number(used.has(b[0])) - Number(used.has(a[0])) || b[1] - a[1])
    .map(([name, share]) => [name, used.has(name) ? "yes" : "no", percent(share)]);
  const rest = rows.length > most ? [[`and ${rows.length - most} more`, "", ""]] : [];
  return rows.length > 0
    ? [["column", "in the model", "chosen by folds"], ...rows.slice(0, most), ...rest]
    : [];
}

export function headline(model: FitModel & Partial<FitFindings>): string {
  const { status, kind, target, classes, features, columns, rows } = model;
  const size =
    columns === undefined
      ? counted(features.length, "column")
      : `${features.length} of ${counted(columns, "column")}, from ${rows} rows`;
  return `${status ? `${status}: ` : ""}${kind}${target ? ` of ${target}` : ""}${classes ? ` (${classes.length} classes)` : ""} on ${size}`;
}

/** What the search for a given size has proved, and why a run has stopped. */
export function verdicts({
  kind,
  optimal,
  lowerBound = 0,
  objective = 0,
  reason,
}: FitModel & Partial<FitFindings>): string[] {
  const quantity = kind === "regression" ? "residual" : "loss";
  const bound = lowerBound > 0 ? `; none can have less than ${brief(lowerBound)}` : "";
  const proof = optimal
    ? `Proved best: no other columns of this number have a ${quantity} below ${brief(objective)}.`
    : `Not proved best: these columns have a ${quantity} of ${brief(objective)}${bound}.`;
  return [...(optimal === undefined ? [] : [proof]), ...(reason ? [`Stopped because ${reason}.`] : [])];
}

function fitSummary(model: FitModel & Partial<FitFindings>): Summary {
  const all = formulas(model, MOST_TERMS);
  const result = model.heldOut ? (model as FitResult) : undefined;
  return {
    headline: headline(model),
    lines:
      all.length > MOST_FORMULAS
        ? [all[0], `and one such for each of the ${all.length - 1} other classes`]
        : all,
    tables:
      result &&
      [result.heldOut.folds > 0 ? scoreTable(result) : [], frequencyTable(result, MOST_COLUMNS)].filter(
        ({ length }) => length > 0,
      ),
    notes: [...verdicts(model), ...(model.notes ?? [])],
  };
}

export const shownAsFit = <T extends FitModel & Partial<FitFindings>>(model: T): T =>
  showAs(model, fitSummary);
