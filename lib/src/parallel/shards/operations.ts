/**
 * All that a worker will do with a shard; none of it returns a row. Each result depends on the arguments alone, with
 * nothing carried over from the last call, so another worker can take over and give the same bits.
 */

import { InputError } from "../../core/errors.js";
import { times } from "../../linalg/operator.js";
import { withValues } from "../../linalg/sparse.js";
import { sum, type Vector } from "../../linalg/vector.js";
import { HingeLossSet } from "../../sets/hinge-loss.js";
import { marginMatrix } from "../../sets/margins.js";
import type { Label } from "../../tasks/models/labels.js";
import type { Shard } from "./shard.js";

export interface Summary {
  rows: number;
  classes: Label[];
  features?: readonly string[];
  /** For each column: how many entries are not zero, their mean, and their squared deviations from it. */
  counts: Vector;
  means: Vector;
  squares: Vector;
}

/** The units in which all shards work: a feature is (x − center)/scale. Only a column without zeros has a center. */
export interface Frame {
  positive: Label;
  centers: Vector;
  scales: Vector;
}

const posed = new WeakMap<Shard, { frame: Frame; set: HingeLossSet }>();

function setOf(shard: Shard, frame: Frame): HingeLossSet {
  const known = posed.get(shard);
  const same = (key: "centers" | "scales"): boolean =>
    frame[key].every((value, j) => value === known?.frame[key][j]);
  if (known && known.frame.positive === frame.positive && same("centers") && same("scales")) return known.set;
  const { columns, columnStarts } = shard.X;
  const values = shard.X.values.slice();
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
      values[k] = (values[k] - frame.centers[j]) / frame.scales[j];
  }
  const signs = Float64Array.from(shard.labels, (label) => (label === frame.positive ? 1 : -1));
  const set = new HingeLossSet(marginMatrix(withValues(shard.X, values), signs, true), 0);
  posed.set(shard, { frame, set });
  return set;
}

export function summarize({ X, labels, features }: Shard): Summary {
  const classes = [...new Set(labels)];
  if (classes.length > 2) throw new InputError("y", `has ${classes.length} classes; it needs two`);
  const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(X.columns));
  for (let j = 0; j < X.columns; j++) {
    const column = X.values.subarray(X.columnStarts[j], X.columnStarts[j + 1]).filter(Boolean);
    counts[j] = column.length;
    means[j] = column.length && column[0] + sum(column.map((value) => value - column[0])) / column.length;
    squares[j] = sum(column.map((value) => (value - means[j]) ** 2));
  }
  return { rows: X.rows, classes, features, counts, means, squares };
}

/** Ashour (25) for a `softness` of 0; see `HingeLossSet.projectSoftly`. */
export function project(
  shard: Shard,
  frame: Frame,
  point: Vector,
  near: Vector,
  bound: number,
  softness: number,
): { y: Vector; excess: number } {
  const y = new Float64Array(point.length);
  return { y, excess: setOf(shard, frame).projectSoftly(point, near, bound, softness, y) };
}

/** The summed hinge loss of t·w, and its slope in t, at t = 1; and how many examples w gets right. */
export function measure(
  shard: Shard,
  frame: Frame,
  w: Vector,
): { loss: number; slope: number; correct: number } {
  let [loss, slope, correct] = [0, 0, 0];
  for (const [i, margin] of times(setOf(shard, frame).A, w).entries()) {
    if (margin > 0 || (margin === 0 && shard.labels[i] !== frame.positive)) correct++;
    if (margin >= 1) continue;
    loss += 1 - margin;
    slope -= margin;
  }
  return { loss, slope, correct };
}
