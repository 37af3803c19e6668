/** Tells what a column holds, and whether a model can use it. It never looks at the target. */
import { counted } from "../display/summary.js";
import type { Vector } from "../linalg/vector.js";
import { isMissing, quote } from "./cells.js";
import { type DateOrder, findDateOrder, parseDate } from "./dates.js";
import { type Cells, denseNumbers } from "./source.js";
import { unified } from "./spellings.js";

/** With this share of numbers, or of dates, the words in a column are gaps. */
const MOSTLY = 0.8;
/** Text is an id or free text if it has more distinct values than this, and than half its rows. */
const FEW_VALUES = 10;
/** Numbers are kept by their nonzeros if those are fewer than this share. */
const SPARSE = 0.25;
const ID_NAME =
  /^(|unnamed: \d+|#|index|idx|key|uuid|no\.?|nr\.?|obs|observation|row|row[ ._-]?(names?|num(ber)?|no)|serial|sample|case|record|subject|patient)$|(^|[^a-z])(id|serial no\.?)$|^id[^a-z]/i;
const isIdName = (name: string): boolean => ID_NAME.test(name) || /[a-z](Id|ID)$/.test(name);

export interface Column {
  readonly name: string;
  /** Its place in the source. */
  readonly index: number;
  readonly type: "number" | "date" | "category";
  /** Numbers, days or places in `levels`; NaN for a gap. */
  readonly numbers: Vector;
  /** Where the entries stand, if the others are zero. */
  readonly rows?: Int32Array;
  readonly levels?: readonly string[];
  readonly dateOrder?: DateOrder;
}

export type Uselessness = "empty" | "constant" | "an id" | "free text";

export interface Reading {
  readonly column?: Column;
  readonly setAside?: Uselessness;
  readonly gaps: number;
  /** Whatever was assumed, as the rest of a sentence that starts with the column's name. */
  readonly remark?: string;
}

/** The distinct texts in order, and each row's place among them. */
export function coded(texts: readonly string[]): { numbers: Vector; levels: string[] } {
  const levels = [...new Set(texts)].filter(Boolean).sort();
  const places = new Map(levels.map((level, k) => [level, k]));
  return { numbers: Float64Array.from(texts, (text) => places.get(text) ?? Number.NaN), levels };
}

export const textsOf = (cells: Cells, rows: number): readonly string[] =>
  cells.texts ?? Array.from(denseNumbers(cells, rows), (value) => (Number.isNaN(value) ? "" : String(value)));

function gapsIn(numbers: Vector): number {
  let gaps = 0;
  for (let i = 0; i < numbers.length; i++) if (!Number.isFinite(numbers[i])) gaps++;
  return gaps;
}

function compacted(numbers: Vector): Pick<Cells, "numbers" | "rows"> {
  let count = 0;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] !== 0) count++;
  if (count >= SPARSE * numbers.length) return { numbers };
  const rows = new Int32Array(count);
  for (let i = 0, k = 0; k < count; i++) if (numbers[i] !== 0) rows[k++] = i;
  return { numbers: numbers.filter((value) => value !== 0), rows };
}

/** The words of a column, as a remark. */
export const strays = (words: readonly string[], what: string): string | undefined =>
  words.length > 0
    ? `has ${counted(words.length, "cell")} without a ${what}, such as ${quote(words[0])}, taken for gaps`
    : undefined;

/** The column as numbers or as days, if most of its cells are. */
export function asQuantity(
  cells: Cells,
): (Pick<Column, "type" | "numbers" | "rows" | "dateOrder"> & { remark?: string }) | undefined {
  const { numbers, rows, texts } = cells;
  const words = texts?.filter((text, i) => !isMissing(text) && Number.isNaN(numbers[i])) ?? [];
  const gaps = gapsIn(numbers);
  // A few distinct numbers beside a word, as in 0, 1, 2 and "3+", are a category.
  if (
    words.length === 0 ||
    (words.length <= (1 - MOSTLY) * (numbers.length - gaps + words.length) &&
      new Set(numbers).size > FEW_VALUES)
  ) {
    const infinite = gaps > 0 ? [...numbers.filter((value) => Math.abs(value) === Infinity)].map(String) : [];
    const finite =
      infinite.length > 0 ? numbers.map((value) => (Number.isFinite(value) ? value : Number.NaN)) : numbers;
    return {
      type: "number",
      numbers: finite,
      rows,
      remark: strays([...words, ...infinite], "finite number"),
    };
  }
  const spellings = [...new Set(words)];
  const { order, isGuess } = findDateOrder(spellings);
  const dayOf = new Map(spellings.map((text) => [text, parseDate(text, order)]));
  const others = words.filter((text) => Number.isNaN(dayOf.get(text)));
  if (words.length - others.length < MOSTLY * (numbers.length - gaps + words.length)) return undefined;
  const guess = `could have its day or its month first, and was read ${order.replace("-", " ")}; write it as year-month-day to be sure`;
  const days = Float64Array.from(texts ?? [], (text) => dayOf.get(text) ?? Number.NaN);
  return { type: "date", numbers: days, dateOrder: order, remark: isGuess ? guess : strays(others, "date") };
}

function isConstant({ numbers, rows }: Pick<Cells, "numbers" | "rows">, length: number): boolean {
  const first = rows && rows.length < length ? 0 : numbers.find(Number.isFinite);
  return numbers.every((value) => value === first || Number.isNaN(value));
}

/** @param wish `"category"` makes it one, exactly as it is spelt, and `"keep"` spares it the suspicion of being an id. */
export function readColumn(
  name: string,
  index: number,
  cells: Cells,
  rows: number,
  wish?: "category" | "keep",
): Reading {
  const quantity = wish === "category" ? undefined : asQuantity(cells);
  const suspect =
    !wish &&
    !cells.rows &&
    quantity?.type === "number" &&
    isIdName(name) &&
    quantity.numbers.every((value) => !(value % 1));
  const spelt =
    quantity && !suspect
      ? undefined
      : wish === "category"
        ? { texts: textsOf(cells, rows) }
        : unified(textsOf(cells, rows));
  const category = spelt && coded(spelt.texts);
  const read = category ?? (quantity as NonNullable<typeof quantity>);
  const gaps = gapsIn(read.numbers);
  if (gaps === rows) return { setAside: "empty", gaps };
  if (isConstant(read, rows)) return { setAside: "constant", gaps };
  if (category) {
    const { levels } = category;
    const isUnique =
      levels.length === rows - gaps || (levels.length > FEW_VALUES && 2 * levels.length > rows - gaps);
    const spaces = levels.reduce((count, level) => count + level.split(" ").length - 1, 0);
    if (isUnique && !wish) return { setAside: spaces >= levels.length ? "free text" : "an id", gaps };
    if (!suspect || /id$/i.test(name))
      return { column: { name, index, type: "category", ...category }, gaps, remark: spelt.remark };
  }
  const { remark, ...rest } = quantity as NonNullable<typeof quantity>;
  return { column: { name, index, ...rest, ...(rest.rows ? {} : compacted(rest.numbers)) }, gaps, remark };
}
