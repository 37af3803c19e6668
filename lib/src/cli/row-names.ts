/** Which column, if any, names a table's rows. */

import type { FileTable } from "../io/table.js";
import { isWord, quote } from "../tables/cells.js";
import { isIdName } from "../tables/columns.js";
import { areDistinct } from "../tables/names.js";
import { columnsNamed, columnWord } from "./columns.js";
import type { Invocation, OwnFlags } from "./invocation.js";

export interface RowNames {
  readonly names: readonly string[];
  readonly heading: string;
  /** Absent where the file sets them apart from its columns. */
  readonly column?: number;
  /** Whether it is a column of numbers, which nobody has said is no data. */
  readonly isGuess?: boolean;
}

/** With fewer rows, any column may have no repeats. */
const LEAST_ROWS = 3;
const THING = /^(user|customer|student|person|participant|respondent|item|product|movie|film)$/i;

/** A frame with a gap in it writes the id 7 as 7.0. */
export const namesIn = (table: FileTable, column: number): string[] =>
  table.texts(column).map((name) => (name.includes(".") ? name.replace(/^(-?\d+)\.0+$/, "$1") : name));

export const namedBy = (table: FileTable, column: number): RowNames => ({
  names: namesIn(table, column),
  heading: table.named ? table.names[column] : "",
  column,
});

/** Whether the first column is called after people or things, or is the only one with a word for a name, as in a pivot table. */
function namesThings({ names: [first, ...others] }: FileTable): boolean {
  return (
    THING.test(first) || (others.length > 2 && isWord(first) && others.every((name) => /^\d+$/.test(name)))
  );
}

/** Whether it has an id's name, and a different whole number in each row. */
export function holdsIds(table: FileTable, column: number): boolean {
  if (
    !table.named ||
    table.labelColumn !== undefined ||
    table.rows < LEAST_ROWS ||
    !(isIdName(table.names[column]) || (column === 0 && namesThings(table)))
  )
    return false;
  return table.column(column).every(Number.isInteger) && areDistinct(table.texts(column));
}

/** @param taken The columns that have another use. */
export function rowNamesOf(
  table: FileTable,
  flags: OwnFlags,
  taken: readonly (number | undefined)[] = [],
): RowNames | undefined {
  const { rowNames: given, features = [] } = flags;
  if (given === false) return undefined;
  if (given !== undefined) return namedBy(table, table.indexOf(given));
  const isFree = table.names.length > 1 && ![...taken, ...columnsNamed(table, features)].includes(0);
  const isText = isFree && table.isText(0) && areDistinct(table.texts(0));
  const isId = isFree && !isText && holdsIds(table, 0);
  // pandas writes its own count of the rows in front of their real names.
  const { rowNames: names } = table;
  if (names && !((isText || isId) && names.every((name) => /^\d+$/.test(name))))
    return { names, heading: "" };
  return isText || isId ? { ...namedBy(table, 0), isGuess: isId } : undefined;
}

export function warnOfRowNames(table: FileTable, column: number, { warn }: Invocation): void {
  const settle = `--row-names ${columnWord(table, column)} says so, and --no-row-names makes it data`;
  warn(
    `${table.path}: the column ${quote(table.names[column])} was taken for the names of the rows; ${settle}`,
  );
}

export const wantsRowNames = ({ keepRowNames, rowNames }: OwnFlags): boolean =>
  Boolean(keepRowNames || rowNames);

/** Those to copy to an output. Rows without names go by their numbers. */
export function copiedNames(
  found: RowNames | undefined,
  table: FileTable,
  { flags, warn }: Invocation,
): RowNames | undefined {
  if (!wantsRowNames(flags)) return undefined;
  if (flags.out?.some((path) => /\.npy$/i.test(path)))
    warn("a .npy file holds numbers alone, so it will not have the names of the rows");
  if (found) return found;
  warn(`${table.path}: no column names the rows, so they go by their numbers; choose one with --row-names`);
  return { names: Array.from({ length: table.rows }, (_, i) => `${i + 1}`), heading: "" };
}
