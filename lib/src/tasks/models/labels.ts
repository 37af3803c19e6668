import { InputError } from "../../core/errors.js";
import { checkLength, describe } from "../../core/validate.js";
import { isFrame, rowsOf } from "../../linalg/frames.js";
import { toVector, type VectorInput } from "../../linalg/input.js";
import type { Vector } from "../../linalg/vector.js";

export type Label = number | string | boolean;

export interface TwoClasses<L extends Label> {
  /** The lesser label, which is the negative class, and then the greater. */
  classes: [L, L];
  signs: Vector;
}

export function isLabel(value: unknown): value is Label {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

export function toLabels<L extends Label>(given: ArrayLike<L> | VectorInput, rows: number): L[] {
  const y = isFrame(given) && given.columns.length === 1 ? rowsOf(given).map(([label]) => label) : given;
  const flat = Array.isArray(y) && !Array.isArray(y[0]);
  const labels = (flat ? Array.from(y) : Array.from(toVector("y", y as VectorInput))) as L[];
  checkLength("y", labels.length, rows, `X has ${rows} rows`);
  const odd = labels.findIndex((label) => !isLabel(label));
  if (odd >= 0) throw new InputError("y", `entry ${odd} is ${describe(labels[odd])}, which is not a label`);
  return labels;
}

export function twoClasses<L extends Label>(y: ArrayLike<L> | VectorInput, rows: number): TwoClasses<L> {
  const labels = toLabels(y, rows);
  const distinct = [...new Set(labels)];
  if (distinct.length === 1)
    throw new InputError("y", `has one class only, ${describe(distinct[0])}; it needs two`);
  if (distinct.length > 2) {
    const shown = distinct.slice(0, 5).map(describe).join(", ");
    throw new InputError(
      "y",
      `has ${distinct.length} classes (${shown}${distinct.length > 5 ? ", …" : ""}); it needs two`,
    );
  }
  const classes: [L, L] = distinct[1] < distinct[0] ? [distinct[1], distinct[0]] : [distinct[0], distinct[1]];
  return { classes, signs: Float64Array.from(labels, (label) => (label === classes[1] ? 1 : -1)) };
}
