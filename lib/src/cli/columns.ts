/** The columns that flags name. */
import { FileError } from "../io/file-error.js";
import type { Table } from "../io/table.js";
import { fold } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import { shellWord } from "./flag-words.js";
import type { OwnFlags } from "./invocation.js";
import { abridged } from "./text.js";

/** Commas part the names, unless a column has the whole name. */
function namesGiven(table: Table, lists: readonly string[]): string[] {
  const isWhole = (list: string): boolean => table.names.some((name) => fold(name) === fold(list));
  return lists.flatMap((list) => (isWhole(list) ? [list] : list.split(",")));
}

/** Names at once all that the table lacks. */
export function checkColumns(
  table: Table,
  lists: readonly (string | readonly string[] | false | undefined)[],
): void {
  const given = namesGiven(
    table,
    lists.flatMap((list) => list || []),
  );
  if (given.length < 2) return;
  const known = new Set(table.names.map(fold));
  const isNumber = (name: string): boolean =>
    /^\s*\d+\s*$/.test(name) && Number(name) >= 1 && Number(name) <= table.names.length;
  const absent = [...new Set(given.filter((name) => !known.has(fold(name)) && !isNumber(name)))];
  if (absent.length > 1)
    throw new FileError(
      table.path,
      `has no columns ${listed(absent, 30)}; the columns are ${listed(table.names, 30)}`,
    );
}

export const columnNamed = (table: Table, name: string | undefined): number | undefined =>
  name === undefined ? undefined : table.indexOf(name);

/** For a file that should hold one vector. @param flag The one that would choose among its columns. */
export function notOneVector({ path, rows, names }: Table, flag?: string): FileError {
  const fix = flag ? `; choose with --${flag} from ${abridged(names)}` : "";
  return new FileError(path, `must be one column or one row, but is ${rows} × ${names.length}${fix}`);
}

export function columnsNamed(table: Table, lists: readonly string[]): number[] {
  checkColumns(table, lists);
  return namesGiven(table, lists).map((name) => table.indexOf(name));
}

/** The columns that --features and --ignore leave, without those that have another use. */
export function featureColumns(
  table: Table,
  { features, ignore = [] }: OwnFlags,
  ...taken: (number | undefined)[]
): number[] {
  const ignored = new Set([...columnsNamed(table, ignore), ...taken, table.labelColumn]);
  const wanted = features ? [...new Set(columnsNamed(table, features))] : table.names.map((_, j) => j);
  const columns = wanted.filter((j) => !ignored.has(j));
  if (columns.length === 0) throw new FileError(table.path, "has no column left to use");
  return columns;
}

/** What to type for some columns: their names, or their numbers where a name would not do. */
export function columnWord({ names }: Table, ...columns: number[]): string {
  const isPlain = (name: string): boolean =>
    !/[,\p{Cc}]|^-/u.test(name) && names.indexOf(name) === names.lastIndexOf(name);
  return shellWord(columns.map((j) => (isPlain(names[j]) ? names[j] : `${j + 1}`)).join(","));
}
