/** The rows that a fit learns from: their targets and their weights. */

import { InputError } from "../../core/errors.js";
import { checkLength, checkNonNegative, describe } from "../../core/validate.js";
import { counted } from "../../display/summary.js";
import { gather, maxAbs, norm, sum, type Vector } from "../../linalg/vector.js";
import { ascending, upTo } from "../../numeric/indices.js";
import { quote } from "../../tables/cells.js";
import { rowsWhere } from "../../tables/encoding.js";
import { listed } from "../../tables/names.js";
import { pairRows } from "../../tables/row-names.js";
import { type Cells, denseNumbers, type Source, toSource } from "../../tables/source.js";
import { readTarget } from "../../tables/target.js";
import type { Label } from "../models/labels.js";
import type { ColumnRef, FitOptions } from "./options.js";

const LEAST_ROWS = 3;

export interface Outcomes {
  /** Those with a target and a weight, ascending. */
  readonly rows: Int32Array;
  /** For each row of the table: its class's place, or (target − mean) / scale. */
  readonly y: Vector;
  readonly mean: number;
  readonly scale: number;
  /** For each row of the table. Their mean over `rows` is 1. */
  readonly weights: Vector;
  /** Times this, they are the caller's. */
  readonly meanWeight: number;
  readonly classes?: readonly Label[];
}

export const isColumnRef = (value: unknown): value is ColumnRef =>
  typeof value === "string" || typeof value === "number";

function inOrder(cells: Cells, rows: number, order: readonly number[]): Cells {
  const { texts } = cells;
  const numbers = gather(denseNumbers(cells, rows), order);
  return { ...cells, numbers, rows: undefined, texts: texts && order.map((i) => texts[i]) };
}

/** An argument that gives one value for each row of `data`, as a column or a row of its own. */
export function ownCells(
  argument: string,
  values: unknown,
  data: Source,
  notes: string[],
): { cells: Cells; name?: string } {
  const list =
    Array.isArray(values) &&
    !Array.isArray(values[0]) &&
    values.some((value) => value?.constructor === Object)
      ? undefined
      : values;
  if (typeof list !== "object" || list === null)
    throw new InputError(
      argument,
      `must name a column, or give a value for each row, but is ${describe(values)}`,
    );
  const given = toSource(argument, list);
  const source = given.using?.([...given.names.keys()]) ?? given;
  if (source.names.length > 1 && source.rows > 1)
    throw new InputError(argument, `must be one column, but is ${source.rows} × ${source.names.length}`);
  const own =
    source.names.length > 1
      ? toSource(
          argument,
          source.names.map((_, j) => denseNumbers(source.cells(j), 1)[0]),
        )
      : source;
  const names = own.rowNames?.();
  const { order, remark } = pairRows(argument, names && data.rowNames?.(), names);
  if (remark) notes.push(`The table of the ${argument} ${remark}.`);
  if (!order) checkLength(argument, own.rows, data.rows, `the data have ${data.rows} rows`);
  return {
    cells: order ? inOrder(own.cells(0), own.rows, order) : own.cells(0),
    name: own.named ? own.names[0] : undefined,
  };
}

function checkedWeights(cells: Cells | undefined, y: Vector): Vector {
  const weights = cells ? denseNumbers(cells, y.length).slice() : new Float64Array(y.length).fill(1);
  const odd = weights.findIndex((weight, i) => !Number.isNaN(y[i]) && !(weight >= 0 && weight < Infinity));
  if (odd >= 0)
    throw new InputError(
      "weights",
      `entry ${odd} is ${describe(cells?.texts?.[odd] || weights[odd])}; each must be a number of 0 or more`,
    );
  return weights;
}

function classFactors(wish: FitOptions["classWeights"], classes: readonly Label[], totals: Vector): number[] {
  if (wish === "balanced")
    return Array.from(totals, (total) => total && sum(totals) / (classes.length * total));
  if (typeof wish !== "object" || wish === null || Array.isArray(wish))
    throw new InputError(
      "classWeights",
      `must be "balanced" or a weight for each class, but is ${describe(wish)}`,
    );
  const names = classes.map(String);
  const factors = names.map(() => 1);
  for (const [name, factor] of wish instanceof Map ? wish : Object.entries(wish)) {
    if (!names.includes(String(name)))
      throw new InputError(
        "classWeights",
        `there is no class ${quote(String(name))}; the classes are ${listed(names)}`,
      );
    factors[names.indexOf(String(name))] = checkNonNegative("classWeights", factor);
  }
  return factors;
}

/** @param notes Receives what was done. */
export function readOutcomes(
  source: Source,
  target: { cells: Cells; name?: string },
  weightCells: Cells | undefined,
  options: FitOptions,
  notes: string[],
): Outcomes {
  const { y, classes, remarks } = readTarget(
    target.cells,
    source.rows,
    source.labelColumn === undefined ? (target.name ?? "") : "",
    options.kind,
  );
  notes.push(...remarks.map((remark) => `The target ${remark}.`));
  const weights = checkedWeights(weightCells, y);
  const labelled = rowsWhere(upTo(y.length), (i) => !Number.isNaN(y[i]));
  if (options.classWeights !== undefined) {
    if (!classes) throw new InputError("classWeights", "applies only to classes, and this is a regression");
    const totals = new Float64Array(classes.length);
    for (const i of labelled) totals[y[i]] += weights[i];
    const factors = classFactors(options.classWeights, classes, totals);
    for (const i of labelled) weights[i] *= factors[y[i]];
  }
  const rows = rowsWhere(labelled, (i) => weights[i] > 0);
  if (labelled.length < y.length)
    notes.push(`Dropped ${counted(y.length - labelled.length, "row")} with no target.`);
  if (rows.length < labelled.length)
    notes.push(`Dropped ${counted(labelled.length - rows.length, "row")} of weight 0.`);
  if (rows.length < LEAST_ROWS)
    throw new InputError(
      "data",
      `has ${counted(rows.length, "row")} with a target${weightCells ? " and a weight" : ""}; it takes at least ${LEAST_ROWS} to hold one out`,
    );
  const meanWeight =
    weightCells || options.classWeights ? rows.reduce((total, i) => total + weights[i] / rows.length, 0) : 1;
  const shared = { rows, meanWeight, weights: weights.map((weight) => weight / meanWeight) };
  if (weightCells || options.classWeights) notes.push("The rows are weighted, in the scores too.");
  if (classes) {
    const present = ascending(gather(y, rows));
    if (present.length < 2)
      throw new InputError(
        "weights",
        `leave one class only, ${describe(classes[present[0]])}; it needs two or more`,
      );
    return {
      ...shared,
      y: y.map((place) => present.indexOf(place)),
      mean: 0,
      scale: 1,
      classes: present.map((place) => classes[place]),
    };
  }
  const origin = y[rows[0]];
  const mean = origin + rows.reduce((total, i) => total + (y[i] - origin) / rows.length, 0);
  const deviations = gather(y, rows).map((value) => value - mean);
  const scale = maxAbs(deviations) > 0 ? norm(deviations) / Math.sqrt(rows.length) : 1;
  if (maxAbs(deviations) === 0) notes.push(`The target is constant, so the model is that constant.`);
  return { ...shared, y: y.map((value) => (value - mean) / scale), mean, scale };
}
