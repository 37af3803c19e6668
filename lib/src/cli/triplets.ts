/** Lines of a row's name, a column's name and a value. */
import { rowList } from "../io/columns/faults.js";
import { FileError } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import type { Triplets } from "../linalg/sparse.js";
import { isCode, parseNumber, quote } from "../tables/cells.js";
import { findDateOrder, parseDate } from "../tables/dates.js";
import { areDistinct, listed } from "../tables/names.js";
import { columnWord } from "./columns.js";
import { refuseFaults } from "./dataset.js";
import type { Invocation } from "./invocation.js";
import { namesIn } from "./row-names.js";
import { counted } from "./text.js";

/** Seconds since 1970 have been above this since 1973. */
const LEAST_TIMESTAMP = 1e8;
const [SAMPLED_DATES, REPEATS_SHOWN] = [20, 10];

function isTimestamp(table: FileTable, column: number): boolean {
  if (table.named && /time|date/i.test(table.names[column])) return true;
  if (!table.isText(column)) return table.column(column).every((value) => value >= LEAST_TIMESTAMP);
  const texts = table.texts(column).slice(0, SAMPLED_DATES);
  const { order } = findDateOrder(texts);
  return texts.every((text) => Number.isFinite(parseDate(text, order)));
}

/** The three columns, where the others can only be a count in front and times behind. */
export function tripletColumns(
  table: FileTable,
  columns: readonly number[],
  { warn }: Invocation,
): number[] | undefined {
  if (columns.length <= 3) return columns.length === 3 ? [...columns] : undefined;
  const timeless = columns.filter((j, k) => k < 3 || !isTimestamp(table, j));
  const isCount = timeless.length === 4 && areDistinct(table.texts(timeless[0]));
  const three = timeless.slice(isCount ? 1 : 0);
  if (three.length !== 3) return undefined;
  const others = listed(columns.filter((j) => !three.includes(j)).map((j) => table.names[j]));
  warn(
    `${table.path}: left out ${others}, as with --features ${columnWord(table, ...three)} for the row, the column and the value`,
  );
  return three;
}

/** Numbers by their size, and words by their letters. */
function sortedNames(texts: readonly string[]): string[] {
  const names = [...new Set(texts)].sort();
  const sizes = new Map(
    names.map((name) => [name, isCode(name) && /^\d+$/.test(name) ? BigInt(name) : parseNumber(name)]),
  );
  const sizeOf = (name: string) => sizes.get(name) as number | bigint;
  return names.some((name) => Number.isNaN(sizeOf(name)))
    ? names
    : names.sort((a, b) => Number(sizeOf(a) > sizeOf(b)) - Number(sizeOf(a) < sizeOf(b)));
}

function checkRepeats(
  table: FileTable,
  columns: readonly number[],
  texts: readonly string[][],
  entries: Triplets,
): void {
  const { columns: width, rowIndices, columnIndices, values } = entries;
  const keys = Float64Array.from(values, (_, k) => rowIndices[k] * width + columnIndices[k]);
  const sorted = keys.slice().sort();
  const repeated = new Map(
    Array.from(
      sorted.filter((key, k) => key === sorted[k - 1]),
      (key): [number, number[]] => [key, []],
    ),
  );
  if (repeated.size === 0) return;
  for (const [k, key] of keys.entries()) repeated.get(key)?.push(k);
  const clashes = [...repeated.values()]
    .filter((rows) => rows.some((k) => values[k] !== values[rows[0]]))
    .sort((a, b) => a[0] - b[0]);
  if (clashes.length === 0) return;
  const lines = clashes.slice(0, REPEATS_SHOWN).map((rows) => {
    const pair = texts.map(
      (names, k) =>
        `${table.named ? table.names[columns[k]] : ["row", "column"][k]} ${quote(names[rows[0]])}`,
    );
    const places = rows.map(table.lineOf);
    const where =
      rows.length === 2 ? `lines ${places.join(" and ")}` : rowList(places).replace("rows", "lines");
    return `\n  ${pair.join(", ")}: ${listed(
      rows.map((k) => `${values[k]}`),
      6,
    ).replaceAll('"', "")} on ${where}`;
  });
  const earlier = clashes.flatMap((rows) => rows.slice(0, -1).map(table.lineOf));
  const fix =
    clashes.length > REPEATS_SHOWN
      ? "Keep one line for each pair"
      : `To keep the last of each, add --drop-rows ${earlier}`;
  throw new FileError(
    table.path,
    `repeats ${counted(clashes.length, "pair")} with values that disagree:${lines.join("")}\n${fix}`,
  );
}

/** @param table With the decimal mark of the values. */
export function readTriplets(
  table: FileTable,
  columns: readonly number[],
  { warn }: Invocation,
): { entries: Triplets; names: string[][] } {
  const texts = columns.slice(0, 2).map((j) => namesIn(table, j));
  const blanks = columns.slice(0, 2).flatMap((j) => table.labelFaults(j, (name) => name === ""));
  refuseFaults(table, [...blanks, ...table.faults([columns[2]], "allow")]);
  const names = texts.map(sortedNames);
  const [rowIndices, columnIndices] = texts.map((own, k) => {
    const places = new Map(names[k].map((name, place) => [name, place]));
    return Int32Array.from(own, (name) => places.get(name) as number);
  });
  const values = table.column(columns[2]);
  const isKnown = (_: unknown, k: number): boolean => !Number.isNaN(values[k]);
  const gaps = [...values.keys()].filter((k) => !isKnown(0, k));
  if (gaps.length > 0)
    warn(
      `${table.path}: ${counted(gaps.length, "line")} without a value gave no entry: ${rowList(gaps.map(table.lineOf))}`,
    );
  const all = { rows: names[0].length, columns: names[1].length, rowIndices, columnIndices, values };
  checkRepeats(table, columns, texts, all);
  const known = {
    rowIndices: rowIndices.filter(isKnown),
    columnIndices: columnIndices.filter(isKnown),
    values: values.filter(isKnown),
  };
  return { entries: { ...all, ...known }, names };
}
