/** Columns that place the rows, and measure nothing: ids, an index, a time axis. */
import type { FileTable } from "../io/table.js";
import { quote } from "../tables/cells.js";
import { findDateOrder, parseDate } from "../tables/dates.js";
import { columnsNamed, columnWord } from "./columns.js";
import type { Invocation } from "./invocation.js";
import { holdsIds } from "./row-names.js";

const TIME_NAME = /^(t|secs?|seconds?|ms|zeit|temps|tiempo|sample|step|year|day|n|k)($|\s*[[(/_])|time|date/i;
const CLOCK = /^(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)$/;
/** With fewer rows, any column may rise evenly. */
const LEAST_ROWS = 5;
/** Printed times are rounded, and clocks jitter. */
const JITTER = 0.25;

export interface TimeAxis {
  /** The first row that is not one step after the last. */
  readonly irregular?: number;
  readonly isBackwards: boolean;
  /** Whether its name, or its being dates, says what it is. */
  readonly isNamed: boolean;
}

function timesIn(table: FileTable, column: number): Float64Array {
  if (!table.isText(column)) return table.column(column);
  const texts = table.texts(column);
  const { order } = findDateOrder(texts);
  return Float64Array.from(texts, (text) => {
    const [, hours = 0, minutes, seconds] = CLOCK.exec(text) ?? [];
    return seconds
      ? 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(",", "."))
      : parseDate(text, order);
  });
}

/** A column that moves by even steps, or that is called a time and never turns back. */
export function timeAxisOf(table: FileTable, column: number): TimeAxis | undefined {
  if (table.rows < LEAST_ROWS || table.labelColumn !== undefined) return undefined;
  const times = timesIn(table, column);
  const direction = Math.sign(times[times.length - 1] - times[0]);
  const steps = times.subarray(1).map((time, i) => direction * (time - times[i]));
  if (!direction || !steps.every((step) => step >= 0)) return undefined;
  const usual = steps.slice().sort()[steps.length >> 1];
  const odd = steps.findIndex((step) => !(Math.abs(step - usual) < JITTER * usual));
  // A capital T is a temperature.
  const name = table.names[column];
  const isNamed = table.isText(column) || (table.named && TIME_NAME.test(name) && name !== "T");
  if (odd >= 0 && !isNamed) return undefined;
  return { irregular: odd < 0 ? undefined : odd + 1, isBackwards: direction < 0, isNamed };
}

function counts(table: FileTable, column: number): boolean {
  const values = table.column(column);
  return (
    table.rows >= LEAST_ROWS &&
    (values[0] === 0 || values[0] === 1) &&
    values.every((value, i) => value === values[0] + i)
  );
}

/** Whole numbers that rise all the way. */
function isSerial(table: FileTable, column: number): boolean {
  const values = table.column(column);
  return (
    table.rows >= 2 * LEAST_ROWS &&
    values.every((value, i) => Number.isInteger(value) && (i === 0 || value > values[i - 1]))
  );
}

/** @param mindsTime A trend may well explain a target, but it is no part of a table's structure. */
export function warnOfAxes(
  table: FileTable,
  columns: readonly number[],
  { flags, warn }: Invocation,
  mindsTime = false,
): void {
  if (flags.rowNames === false) return;
  const chosen = new Set(columnsNamed(table, [...(flags.features ?? []), ...(flags.keep ?? [])]));
  const kindOf = (j: number): string | undefined => {
    if (holdsIds(table, j)) return "an id";
    const isTimeName = table.named && TIME_NAME.test(table.names[j]);
    if (j === 0 && !isTimeName && table.labelColumn === undefined && counts(table, j)) return "an index";
    if (!mindsTime) return undefined;
    if ((j === 0 || isTimeName) && timeAxisOf(table, j)) return "a time axis";
    return j === 0 && isSerial(table, j) ? "an id" : undefined;
  };
  for (const j of columns) {
    const kind = chosen.has(j) ? undefined : kindOf(j);
    if (!kind) continue;
    const word = columnWord(table, j);
    warn(
      `${table.path}: the column ${quote(table.names[j])} looks like ${kind}, but was used as data; add --row-names ${word} or --ignore ${word} to leave it out, or --no-row-names if it is data`,
    );
  }
}
