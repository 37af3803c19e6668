/** Picks features and targets out of tables. */
import { InputError } from "../core/errors.js";
import { FileError, type ModelNames, type Table } from "../io/index.js";
import { type Matrix, toVector } from "../linalg/input.js";
import type { Invocation, OwnFlags } from "./invocation.js";
import { abridged } from "./text.js";

export interface Features {
  X: Matrix;
  names: ModelNames;
  /** A column's name, or its number in the file. */
  nameOf(j: number): string;
}

/** Commas part the names, unless a column has the whole name. */
export function columnsNamed(table: Table, lists: readonly string[]): number[] {
  const isWhole = (list: string): boolean =>
    table.names.some((name) => name.toLowerCase() === list.trim().toLowerCase());
  return lists
    .flatMap((list) => (isWhole(list) ? [list] : list.split(",")))
    .map((name) => table.indexOf(name));
}

/** The columns that --features and --ignore leave, without the target. */
export function featureColumns(table: Table, { features, ignore = [] }: OwnFlags, target?: number): number[] {
  const ignored = new Set([...columnsNamed(table, ignore), target, table.labelColumn]);
  const wanted = features ? [...new Set(columnsNamed(table, features))] : table.names.map((_, j) => j);
  const columns = wanted.filter((j) => !ignored.has(j));
  if (columns.length === 0) throw new FileError(table.path, "has no column left to use");
  return columns;
}

export function featuresOf(
  table: Table,
  columns: readonly number[],
  missing: "allow" | "refuse" = "refuse",
): Features {
  const nameOf = (j: number): string =>
    table.named ? table.names[columns[j]] : `column ${table.names[columns[j]]}`;
  const named = table.named && table.labelColumn === undefined;
  try {
    return {
      X: table.numbers(columns, { missing }),
      names: named ? { features: columns.map((j) => table.names[j]) } : {},
      nameOf,
    };
  } catch (error) {
    const text = columns.find((j) => table.isText(j));
    if (error instanceof FileError && text !== undefined)
      error.message += `\nTo leave a column of text out, add --ignore ${JSON.stringify(table.names[text])}`;
    throw error;
  }
}

/** A file that holds one column, or one row. */
export function vectorOf(table: Table): Float64Array {
  if (table.rows > 1 && table.names.length > 1)
    throw new FileError(
      table.path,
      `must be one column or one row, but is ${table.rows} × ${table.names.length}`,
    );
  return toVector(table.path, table.numbers(undefined, { missing: "refuse" }));
}

export function columnOf(table: Table, column: number): Float64Array {
  return table.numbers([column], { missing: "refuse" }).column(0);
}

/** Features, and targets from `--target`, from LIBSVM's labels, or from a second file. */
export function supervised<T extends ArrayLike<unknown>>(
  { files, flags, table }: Invocation,
  read: (table: Table, column: number) => T,
): Features & { y: T | Float64Array } {
  const data = table(files[0]);
  const other = files[1] === undefined ? undefined : table(files[1]);
  if (other && flags.target === undefined) {
    const y = other.names.length === 1 ? read(other, 0) : vectorOf(other);
    if (y.length !== data.rows)
      throw new FileError(files[1], `has ${y.length} values, but ${files[0]} has ${data.rows} rows`);
    return { ...featuresOf(data, featureColumns(data, flags)), y };
  }
  if (other) throw new InputError("target", "cannot go with a second file; give one of them");
  const target = flags.target === undefined ? data.labelColumn : data.indexOf(flags.target);
  if (target === undefined)
    throw new InputError(
      "target",
      `is needed, or a second file, to say what to predict. The columns are ${abridged(data.names)}`,
    );
  const features = featuresOf(data, featureColumns(data, flags, target));
  if (features.names.features) features.names.target = data.names[target];
  return { ...features, y: read(data, target) };
}
