/** Records how a model's table was read, and reads new data in the same way. */
import { QuasinormError } from "../core/errors.js";
import { type ModelReading, REMEMBERED_OPTIONS } from "../io/models/reading.js";
import type { FileTable } from "../io/table.js";
import type { TableOptions } from "../io/text/options.js";
import { quote } from "../tables/cells.js";
import { nameFinder } from "../tables/names.js";
import type { Invocation, OwnFlags } from "./invocation.js";
import type { RowNames } from "./row-names.js";

export interface Use {
  readonly columns: readonly number[];
  readonly target?: number;
  readonly rowNames?: RowNames;
}

const allBut = (width: number, target?: number): number[] =>
  [...Array(width).keys()].filter((j) => j !== target);

/** @param table With the decimal mark of the columns in use. */
export function readingOf(
  table: FileTable,
  { columns, target, rowNames }: Use,
  flags: OwnFlags,
): ModelReading {
  const { length: width } = table.names;
  const used = target === undefined ? columns : [...columns, target];
  const isAll = used.length === width && columns.every((j, k) => k === 0 || j > columns[k - 1]);
  const percentages = used.filter((j) => table.unitOf(j) === "%");
  const options = REMEMBERED_OPTIONS.flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]]));
  return {
    width,
    columns: isAll ? undefined : [...columns],
    target,
    rowNames: rowNames?.heading || undefined,
    percentages: percentages.length > 0 ? percentages : undefined,
    indexBase: table.indexBase,
    delimiter: table.delimiter,
    decimal: flags.decimal ?? table.decimalOf(used),
    options: options.length > 0 ? Object.fromEntries(options) : undefined,
  };
}

export const columnsOf = ({ columns, width, target }: ModelReading): number[] =>
  columns ?? allBut(width, target);

/** The same columns in a table that is laid out as the model's was, with its target or without. */
export function placesIn(table: FileTable, reading: ModelReading | undefined): Use | undefined {
  if (!reading || (reading.indexBase === undefined) !== (table.indexBase === undefined)) return undefined;
  const { width, target } = reading;
  // A LIBSVM file is only as wide as its last nonzero.
  if (table.names.length === width || table.indexBase !== undefined)
    return { columns: columnsOf(reading), target };
  if (target === undefined || table.names.length !== width - 1) return undefined;
  return { columns: columnsOf(reading).map((j) => j - Number(j > target)) };
}

/**
 * New data may be saved otherwise than the model's were, so the options given then are used where they make the file fit.
 * @param names The columns that the model needs, if it knows them by name.
 */
export function readLike(
  reading: ModelReading | undefined,
  names: readonly string[] | undefined,
  file: string,
  invocation: Invocation,
): FileTable {
  const { delimiter, decimal, indexBase, options: { encoding, emptyRows, ...given } = {} } = reading ?? {};
  const always: TableOptions = { usual: { delimiter, decimal, indexBase, encoding }, emptyRows };
  const fits = (options: TableOptions): boolean => {
    try {
      const table = invocation.table(file, { ...always, ...options, onWarning: undefined });
      const find = nameFinder(table.names);
      if (names) return table.named && names.every((name) => find(name) !== undefined);
      const { columns } = placesIn(table, reading) ?? {};
      return (
        columns !== undefined &&
        table.faults(
          columns.filter((j) => j < table.names.length),
          "allow",
        ).length === 0
      );
    } catch (error) {
      if (error instanceof QuasinormError) return false;
      throw error;
    }
  };
  const attempts = Object.keys(given).length === 0 ? [] : [names ? {} : { ...given, skipRows: 0 }, given];
  const options: TableOptions = attempts.find(fits) ?? {};
  const table = invocation.table(file, { ...always, ...options });
  const { skipRows = 0 } = given;
  if (!table.named && table.lineOf(0) <= skipRows && invocation.flags.skipRows === undefined)
    invocation.warn(
      `${table.path}: all its rows were read; to pass over the first, as in the model's data, add --skip-rows ${skipRows}`,
    );
  return table;
}

/** 35% is read as 0.35, so a column must keep its sign or keep its scale. @param columns Pairs of places, then and now. */
export function warnOfUnits(
  table: FileTable,
  reading: ModelReading | undefined,
  columns: readonly (readonly [number, number])[],
  { warn }: Invocation,
): void {
  for (const [then, now] of reading ? columns : []) {
    const [was, is] = [Boolean(reading?.percentages?.includes(then)), table.unitOf(now) === "%"];
    const subject = `${table.path}: the column ${quote(table.names[now])}`;
    if (is && !was) warn(`${subject} has % signs, which the model's data had not; 35% is read as 0.35`);
    else if (was && !is && table.column(now).some((value) => Math.abs(value) > 1))
      warn(`${subject} lacks the % signs that the model's data had; 35 is read as 3500%`);
  }
}
