/** What a model knows of each column that it uses, and how it reads that column in new rows. */
import { InputError } from "../core/errors.js";
import { counted } from "../display/summary.js";
import type { Vector } from "../linalg/vector.js";
import { isMissing, parseNumber, quote } from "./cells.js";
import { type Column, coded, strays, textsOf } from "./columns.js";
import { type DateOrder, daysOfNumber, findDateOrder, guessedOrder, parseDate } from "./dates.js";
import type { Code } from "./encoding.js";
import { listed, nameFinder } from "./names.js";
import { type Cells, denseNumbers, type Source } from "./source.js";
import { looseSpelling } from "./spellings.js";

/** The table that a model was fitted on. */
export interface Layout {
  /** If not, columns are matched by their places. */
  readonly named: boolean;
  /** Its columns, the target's too if that was one of them. */
  readonly width: number;
  readonly target?: string;
  readonly targetIndex?: number;
}

/** Adds weights·(value − centre). So a gap, which adds nothing, stands for the centre. */
export interface NumberTerm {
  readonly name: string;
  readonly index: number;
  readonly type: "number" | "date";
  readonly dateOrder?: DateOrder;
  /** Whether its own dates left the order open. */
  readonly anyOrder?: true;
  readonly centre: number;
  readonly weights: readonly number[];
}

export interface CategoryTerm {
  readonly name: string;
  readonly index: number;
  readonly type: "category";
  readonly levels: readonly string[];
  /** For each level, what it adds to each output. */
  readonly effects: readonly (readonly number[])[];
  readonly gap: readonly number[];
  /** That of any other value: what rare ones shared if `pooled`, and else the average. */
  readonly otherwise: readonly number[];
  readonly pooled: boolean;
}

export type Term = NumberTerm | CategoryTerm;

/** A term's column in some rows: numbers, or places in `levels`. */
export type TermValues = Pick<Column, "numbers" | "rows" | "levels">;

/**
 * A column's term in its own units, and what that leaves to add to the base.
 * @param weight That of the code's column `slot`, for one output.
 */
export function termOf(
  column: Column,
  code: Code,
  centred: boolean,
  outputs: number,
  weight: (slot: number, output: number) => number,
): { term: Term; offset: number[] } {
  const { name, index, type, levels = [], dateOrder, anyOrder } = column;
  const { means, scale, slots, rare } = code;
  const each = (entry: (output: number) => number): number[] =>
    Array.from({ length: outputs }, (_, k) => entry(k));
  const raw = (slot: number, k: number): number => (slot < means.length ? weight(slot, k) / scale : 0);
  const average = each((k) => means.reduce((total, mean, slot) => total + mean * raw(slot, k), 0));
  if (type !== "category")
    return {
      term: {
        name,
        index,
        type,
        dateOrder,
        ...(anyOrder && { anyOrder }),
        centre: means[0],
        weights: each((k) => raw(0, k)),
      },
      offset: each((k) => (centred ? 0 : average[k])),
    };
  const places = slots as Int32Array;
  const effect = (slot: number): number[] => each((k) => raw(slot, k) - raw(0, k));
  const own = [...levels.keys()].filter((level) => places[level] >= 0 && places[level] !== rare);
  return {
    term: {
      name,
      index,
      type,
      levels: own.map((level) => levels[level]),
      effects: own.map((level) => effect(places[level])),
      gap: effect(places[levels.length]),
      otherwise: rare === undefined ? each((k) => average[k] - raw(0, k)) : effect(rare),
      pooled: rare !== undefined,
    },
    offset: each((k) => raw(0, k) - (centred ? average[k] : 0)),
  };
}

/** A reader may give 7 for "07", or true for "TRUE". */
const looseKey = (text: string): string =>
  text.length < 16 && !Number.isNaN(parseNumber(text)) ? String(parseNumber(text)) : looseSpelling(text);

/** For each of `levels`, its place among the term's own, if it has one. */
function matched(term: CategoryTerm, levels: readonly string[]): (number | undefined)[] {
  const exact = new Map(term.levels.map((level, k) => [level, k]));
  const loose = new Map(term.levels.map((level, k) => [looseKey(level), k]));
  return levels.map((level) => exact.get(level) ?? loose.get(looseKey(level)));
}

function addNumbers(weight: number, centre: number, numbers: Vector, scores: Vector): void {
  for (let i = 0; i < scores.length; i++)
    if (Number.isFinite(numbers[i])) scores[i] += weight * (numbers[i] - centre);
}

/** The scores of every row, with a run of rows for each output. */
export function termScores(
  base: readonly number[],
  terms: readonly Term[],
  values: readonly TermValues[],
  rows: number,
): Vector {
  const scores = new Float64Array(base.length * rows);
  for (const [t, column] of values.entries()) {
    const [term, numbers] = [terms[t], denseNumbers(column, rows)];
    const effects =
      term.type === "category"
        ? matched(term, column.levels ?? []).map((k) => term.effects[k ?? -1] ?? term.otherwise)
        : [];
    for (let k = 0; k < base.length; k++) {
      const own = scores.subarray(k * rows, (k + 1) * rows);
      if (term.type === "category")
        for (let i = 0; i < rows; i++)
          own[i] += (Number.isFinite(numbers[i]) ? effects[numbers[i] | 0] : term.gap)[k];
      else addNumbers(term.weights[k], term.centre, numbers, own);
    }
  }
  for (let k = 0, at = 0; k < base.length; k++) for (let i = 0; i < rows; i++) scores[at++] += base[k];
  return scores;
}

/** Where each term's column stands in a new table: by name if both have names, and else by place. */
export function placesOf(terms: readonly Term[], layout: Layout, source: Source): (number | undefined)[] {
  const { width, targetIndex = Infinity } = layout;
  if (layout.named && source.named) {
    const find = nameFinder(source.names);
    const absent = terms
      .map(({ name }) => name)
      .filter(
        (name) => find(name) === undefined && !(source.labelColumn !== undefined && /^\d+$/.test(name)),
      );
    if (absent.length > 0)
      throw new InputError(
        "data",
        `lacks ${counted(absent.length, "column")} that the model uses: ${listed(absent)}; its columns are ${listed(source.names)}`,
      );
    return terms.map(({ name }) => find(name));
  }
  const features = width - Number(targetIndex < width);
  const among = terms.map(({ index }) => index - Number(index > targetIndex));
  if (source.labelColumn !== undefined)
    return among.map((j) => (j + 1 < source.names.length ? j + 1 : undefined));
  if (source.names.length === width) return terms.map(({ index }) => index);
  if (source.names.length === features) return among;
  const also = features < width ? `, or ${width} with the target` : "";
  throw new InputError(
    "data",
    `has ${counted(source.names.length, "column")}, but without names to go by the model takes ${features}${also}`,
  );
}

/** New dates go by the model's order where they leave theirs open. */
function daysIn(term: NumberTerm, texts: readonly string[], warn: (remark: string) => void): Vector {
  const found = findDateOrder([...new Set(texts)]);
  const order = found.isGuess && !term.anyOrder ? (term.dateOrder ?? found.order) : found.order;
  if (found.isGuess && term.anyOrder) warn(guessedOrder(order));
  return Float64Array.from(texts, (text) =>
    /^\d{5,}(\.\d+)?$/.test(text) ? daysOfNumber(Number(text)) : parseDate(text, order),
  );
}

function readTerm(
  term: Term,
  cells: Cells,
  rows: number,
  warn: (remark: string | undefined) => void,
): TermValues {
  if (term.type === "category") {
    const column = coded(textsOf(cells, rows));
    const places = matched(term, column.levels);
    const unseen = column.levels.filter((_, k) => places[k] === undefined);
    if (unseen.length > 0)
      warn(
        `has ${term.pooled ? "rare or " : ""}new values, which count as ${term.pooled ? "the rare ones did" : "the average"}: ${listed(unseen, 5)}`,
      );
    return column;
  }
  const { dateOrder } = term;
  const texts = dateOrder ? textsOf(cells, rows) : cells.texts;
  const numbers = dateOrder ? daysIn(term, texts ?? [], warn) : denseNumbers(cells, rows);
  const words = texts?.filter((text, i) => Number.isNaN(numbers[i]) && !isMissing(text)) ?? [];
  if (words.length > 0 && !numbers.some(Number.isFinite))
    throw new InputError(
      "data",
      `the column ${quote(term.name)} must hold ${term.type}s, but holds ${quote(words[0])}`,
    );
  warn(
    strays(
      [
        ...words,
        ...Array.from(
          numbers.filter((value) => Math.abs(value) === Infinity),
          String,
        ),
      ],
      dateOrder ? "date" : "finite number",
    ),
  );
  return { numbers };
}

export function readTerms(
  terms: readonly Term[],
  layout: Layout,
  given: Source,
  onWarning?: (text: string) => void,
): TermValues[] {
  const places = placesOf(terms, layout, given);
  const source =
    given.using?.(places.flatMap((place, t) => (terms[t].type === "number" ? (place ?? []) : []))) ?? given;
  return places.map((place, t) =>
    readTerm(
      terms[t],
      place === undefined ? { numbers: new Float64Array(source.rows) } : source.cells(place),
      source.rows,
      (remark) => remark && onWarning?.(`${quote(terms[t].name)} ${remark}`),
    ),
  );
}
