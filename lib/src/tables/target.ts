/** Tells a target of numbers from one of classes. */
import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import type { Vector } from "../linalg/vector.js";
import { isMissing, parseTruth, quote } from "./cells.js";
import { asQuantity, coded, gapsIn, textsOf } from "./columns.js";
import { type Cells, denseNumbers } from "./source.js";
import { unified } from "./spellings.js";

export type FitKind = "regression" | "classification";
type Label = number | string | boolean;

/** Whole numbers are taken for classes up to this many, or up to the second if the column's name says so. */
const MOST_CODES = [10, 100];
const CLASS_NAME = /(^|[^a-z])(class|label|category|digit|type|group|species|cluster)(es|s)?($|[^a-z])/i;
const MOST_CLASSES = 1000;

export interface Target {
  /** The numbers, or places in `classes`; NaN where there is none. */
  readonly y: Vector;
  /** Ascending. */
  readonly classes?: readonly Label[];
  /** Whatever was assumed, as the rest of a sentence that starts with the target's name. */
  readonly remarks: readonly string[];
}

/** The different finite numbers, ascending. It gives up once there are more than `most`. */
function valuesOf(numbers: Vector, most = Infinity): number[] {
  const values = new Set<number>();
  for (let i = 0; i < numbers.length && values.size <= most; i++)
    if (Number.isFinite(numbers[i])) values.add(numbers[i]);
  return [...values].sort((a, b) => a - b);
}

/** Two values, or a short run of whole numbers that each recur. */
function looksLikeCodes(numbers: Vector, name: string): boolean {
  const [values, filled] = [valuesOf(numbers, MOST_CODES[1]), numbers.length - gapsIn(numbers)];
  const { length } = values;
  if (length <= 2) return length === 2 && filled > 2;
  const isRun = values.every(Number.isInteger) && values[length - 1] - values[0] < 1.5 * length;
  return isRun && filled >= 4 * length && length <= MOST_CODES[Number(CLASS_NAME.test(name))];
}

function numberClasses(numbers: Vector): Target {
  const values = valuesOf(numbers);
  const places = new Map(values.map((value, k) => [value, k]));
  return { y: numbers.map((value) => places.get(value) ?? Number.NaN), classes: values, remarks: [] };
}

function textClasses(cells: Cells, rows: number): Target {
  const { texts, remark } = unified(textsOf(cells, rows));
  const { numbers, levels } = coded(texts);
  return {
    remarks: remark ? [remark] : [],
    y: numbers,
    classes:
      cells.given === "boolean" && levels.every((level) => /^(true|false)$/.test(level))
        ? levels.map((level) => level === "true")
        : levels,
  };
}

/** @param name What the column is called, if that says anything. */
export function readTarget(cells: Cells, rows: number, name: string, kind?: FitKind): Target {
  const quantity = asQuantity(cells);
  const numbers = quantity && denseNumbers(quantity, rows);
  const isSpelt =
    cells.nominal || (cells.texts?.some((text) => !Number.isNaN(parseTruth(text))) && !quantity?.remark);
  const isCoded = !kind && !isSpelt && numbers !== undefined && looksLikeCodes(numbers, name);
  if (kind === "regression" || (!kind && numbers && !isSpelt && !isCoded)) {
    if (numbers)
      return {
        y: numbers,
        remarks: [
          quantity.remark,
          quantity.type === "date" && "holds dates, and is predicted in days since 1970-01-01",
        ].filter((remark) => typeof remark === "string"),
      };
    const word = cells.texts?.find((text, i) => !isMissing(text) && Number.isNaN(cells.numbers[i])) ?? "";
    throw new InputError("target", `holds text, such as ${quote(word)}, which a regression cannot predict`);
  }
  const read = numbers && !cells.texts ? numberClasses(numbers) : textClasses(cells, rows);
  const classes = read.classes as readonly Label[];
  const labelled = read.y.length - gapsIn(read.y);
  if (classes.length === 1)
    throw new InputError("target", `has one class only, ${describe(classes[0])}; it needs two or more`);
  if (
    classes.length > MOST_CLASSES ||
    (classes.length > 0 && classes.length === labelled) ||
    (classes.length > MOST_CODES[0] && 2 * classes.length > labelled)
  )
    throw new InputError(
      "target",
      `has ${classes.length} different values in ${labelled} rows, such as ${describe(classes[0])}: too many for classes${numbers ? "" : ", and they are not numbers"}`,
    );
  const guess = `has only ${classes.length} different whole numbers, which were taken for classes; if they are amounts, set the kind to regression`;
  return { ...read, remarks: isCoded && classes.length > 2 ? [guess] : read.remarks };
}
