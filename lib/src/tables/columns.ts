/** Tells what a column holds, and whether a model can use it. It never looks at the target. */
import { counted } from "../display/summary.js";
import { dot, gather, type Vector } from "../linalg/vector.js";
import { isCode, isMissing, quote } from "./cells.js";
import {
  type DateOrder,
  daysOfNumber,
  findDateOrder,
  guessedOrder,
  hasOrder,
  MONTH_YEAR,
  parseDate,
} from "./dates.js";
import { type Cells, denseNumbers } from "./source.js";
import { unified } from "./spellings.js";

/** With this share of numbers, or of dates, the words in a column are gaps. So are any number of this few different words. */
const [MOSTLY, FEW_WORDS] = [0.8, 3];
/** Text is an id or free text if it has more distinct values than this, and than half its rows. */
const FEW_VALUES = 10;
/** Numbers are kept by their nonzeros if those are fewer than this share. */
const SPARSE = 0.25;
const ID_NAME =
  /^(|unnamed: \d+|#|index|idx|key|uuid|no\.?|nr\.?|obs|observation|row|row[ ._-]?(names?|num(ber)?|no)|serial|sample|case|record|subject|patient)$|(^|[^a-z])(id|serial no\.?)$|^id[^a-z]/i;
const CODE_NAME = /(^|[^a-z])(zip|plz|fips|sku|isbn|ean|upc)($|[^a-z])|code|postal|phone/i;
const DATE_NAME = /^day$|(^|[^a-z])(date|datum|datetime|timestamp)($|[^a-z])/i;
export const isIdName = (name: string): boolean => ID_NAME.test(name) || /[a-z](Id|ID)$/.test(name);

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
  /** Whether its dates read the same in either order, and so say nothing of how others are written. */
  readonly anyOrder?: true;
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
  const numbers = new Float64Array(texts.length);
  for (let i = 0; i < texts.length; i++) numbers[i] = places.get(texts[i]) ?? Number.NaN;
  return { numbers, levels };
}

export const textsOf = (cells: Cells, rows: number): readonly string[] =>
  cells.texts ?? Array.from(denseNumbers(cells, rows), (value) => (Number.isNaN(value) ? "" : String(value)));

export function gapsIn(numbers: Vector): number {
  let gaps = 0;
  // Most columns have none, which their squares show sooner.
  if (Number.isFinite(dot(numbers, numbers))) return gaps;
  for (let i = 0; i < numbers.length; i++) if (!Number.isFinite(numbers[i])) gaps++;
  return gaps;
}

function compacted(numbers: Vector): Pick<Cells, "numbers" | "rows"> {
  let count = 0;
  const most = SPARSE * numbers.length;
  for (let i = 0; i < numbers.length && count < most; i++) if (numbers[i] !== 0) count++;
  if (count >= most) return { numbers };
  const rows = new Int32Array(count);
  for (let i = 0, k = 0; k < count; i++) if (numbers[i] !== 0) rows[k++] = i;
  return { numbers: gather(numbers, rows), rows };
}

/** The words of a column, as a remark. */
export const strays = (words: readonly string[], what: string): string | undefined =>
  words.length > 0
    ? `has ${counted(words.length, "cell")} without a ${what}, such as ${quote(words[0])}, taken for gaps`
    : undefined;

/** 01.2022 would also pass for a number. */
const holdsMonths = (texts: readonly string[]): boolean =>
  texts.some((text) => text[0] === "0") && texts.every((text) => text === "" || MONTH_YEAR.test(text));

/** Digits that name something: too many for a number, or with leading zeros under a name such as "zip". */
const holdsCodes = (name: string, { texts }: Cells): boolean =>
  Boolean(texts?.some((text) => isCode(text) && (text[0] !== "0" || CODE_NAME.test(name))));

/** The column as numbers or as days, if most of its cells are. */
export function asQuantity(
  cells: Cells,
): (Pick<Column, "type" | "numbers" | "rows" | "dateOrder" | "anyOrder"> & { remark?: string }) | undefined {
  const { numbers, rows, texts } = cells;
  if (texts && holdsMonths(texts)) {
    const dateOrder = "month-first";
    return {
      type: "date",
      numbers: Float64Array.from(texts, (text) => parseDate(text, dateOrder)),
      dateOrder,
      anyOrder: true,
    };
  }
  const words = texts?.filter((text, i) => !isMissing(text) && Number.isNaN(numbers[i])) ?? [];
  const gaps = gapsIn(numbers);
  const filled = numbers.length - gaps + words.length;
  const spellings = [...new Set(words)];
  const areStrays = (): boolean => {
    // A few distinct numbers beside a word, as in 0, 1, 2 and "3+", are a category.
    const isVaried = new Set(numbers.filter(Number.isFinite)).size > Math.min(FEW_VALUES, filled / 2);
    return isVaried && (words.length <= (1 - MOSTLY) * filled || spellings.length <= FEW_WORDS);
  };
  if (words.length === 0 || areStrays()) {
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
  const { order, isGuess } = findDateOrder(spellings);
  const dayOf = new Map(spellings.map((text) => [text, parseDate(text, order)]));
  const others = words.filter((text) => Number.isNaN(dayOf.get(text)));
  if (words.length - others.length < MOSTLY * filled) return undefined;
  const days = Float64Array.from(texts ?? [], (text) => dayOf.get(text) ?? Number.NaN);
  const anyOrder = spellings.some(hasOrder) ? undefined : true;
  return {
    type: "date",
    numbers: days,
    dateOrder: order,
    anyOrder,
    remark: isGuess ? guessedOrder(order) : strays(others, "date"),
  };
}

function isConstant({ numbers, rows }: Pick<Cells, "numbers" | "rows">, length: number): boolean {
  const first = rows && rows.length < length ? 0 : numbers.find(Number.isFinite);
  return numbers.every((value) => value === first || Number.isNaN(value));
}

function uselessness(
  column: Pick<Cells, "numbers" | "rows">,
  rows: number,
  gaps: number,
): Uselessness | undefined {
  if (gaps === rows) return "empty";
  return isConstant(column, rows) ? "constant" : undefined;
}

/** `"category"` makes a column one, exactly as it is spelt. Either wish spares it the suspicion of being an id. */
type Wish = "category" | "keep" | undefined;

function readCategory(name: string, index: number, given: readonly string[], wish: Wish): Reading {
  const { texts, remark } = wish === "category" ? { texts: given, remark: undefined } : unified(given);
  const { numbers, levels } = coded(texts);
  const gaps = gapsIn(numbers);
  const filled = texts.length - gaps;
  const isUnique = levels.length === filled || (levels.length > FEW_VALUES && 2 * levels.length > filled);
  const spaces = levels.reduce((count, level) => count + level.split(" ").length - 1, 0);
  const asUnique = spaces >= levels.length ? "free text" : "an id";
  const setAside = uselessness({ numbers }, texts.length, gaps) ?? (isUnique && !wish ? asUnique : undefined);
  return setAside
    ? { setAside, gaps }
    : { column: { name, index, type: "category", numbers, levels }, gaps, remark };
}

/** Numbers under a name such as "date" are dates, if each is of a size that says how it counts. */
function asNumberedDates(name: string, { numbers, rows }: Cells): ReturnType<typeof asQuantity> {
  if (rows || !DATE_NAME.test(name) || !numbers.some(Number.isFinite)) return undefined;
  const days = numbers.map(daysOfNumber);
  return gapsIn(days) === gapsIn(numbers)
    ? { type: "date", numbers: days, dateOrder: "month-first", anyOrder: true }
    : undefined;
}

/** The commonest case, at once: numbers alone, with no gaps, under a name that says nothing. */
function readPlainNumbers(name: string, index: number, cells: Cells, length: number): Reading | undefined {
  const isPlain = !cells.texts && !cells.nominal && !DATE_NAME.test(name) && !isIdName(name);
  if (!isPlain || gapsIn(cells.numbers) > 0 || isConstant(cells, length)) return undefined;
  const { numbers, rows } = cells.rows ? cells : compacted(cells.numbers);
  return { column: { name, index, type: "number", numbers, rows }, gaps: 0 };
}

export function readColumn(name: string, index: number, cells: Cells, rows: number, wish?: Wish): Reading {
  const plain = wish === "category" ? undefined : readPlainNumbers(name, index, cells, rows);
  if (plain) return plain;
  const isNominal = wish === "category" || cells.nominal || (!wish && holdsCodes(name, cells));
  const quantity = isNominal
    ? undefined
    : ((cells.texts ? undefined : asNumberedDates(name, cells)) ?? asQuantity(cells));
  if (!quantity) return readCategory(name, index, textsOf(cells, rows), wish);
  const { remark, ...read } = quantity;
  if (!wish && read.type === "number" && isIdName(name) && read.numbers.every((value) => !(value % 1))) {
    // Ids that recur, such as a shop's, are a category. A vaguer name may be that of an amount.
    const asCategory = readCategory(name, index, textsOf(cells, rows), wish);
    if (asCategory.setAside || /id$/i.test(name)) return asCategory;
  }
  const gaps = gapsIn(read.numbers);
  const setAside = uselessness(read, rows, gaps);
  if (setAside) return { setAside, gaps };
  return { column: { name, index, ...read, ...(read.rows ? {} : compacted(read.numbers)) }, gaps, remark };
}
