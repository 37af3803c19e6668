/** Picks features and targets out of tables. */
import { InputError } from "../core/errors.js";
import { type ColumnFault, faultError } from "../io/columns/faults.js";
import type { ModelNames } from "../io/index.js";
import type { ModelReading } from "../io/models/reading.js";
import type { FileTable } from "../io/table.js";
import { type Matrix, toVector } from "../linalg/input.js";
import { type Answers, answersFor } from "./answers.js";
import { warnOfAxes } from "./axes.js";
import { checkColumns, columnWord, featureColumns, notOneVector } from "./columns.js";
import { fitCommand } from "./fit-advice.js";
import type { Invocation } from "./invocation.js";
import { readingOf } from "./memory.js";
import { type RowNames, rowNamesOf, warnOfRowNames } from "./row-names.js";
import { abridged } from "./text.js";

export interface Features {
  X: Matrix;
  names: ModelNames;
  reading?: ModelReading;
  /** A column's name, or its number in the file. */
  nameOf(j: number): string;
}

const quoted = (word: string): string => (word[0] === "'" ? word : `"${word}"`);

/** Leaving rows out is advised up to this many. */
const FEW_ROWS = 6;

const nameOfColumn = (table: FileTable, column: number): string =>
  table.named ? table.names[column] : `column ${table.names[column]}`;

/** @param spare The columns that could be left out. */
export function refuseFaults(
  table: FileTable,
  faults: readonly ColumnFault[],
  spare: readonly number[] = [],
  advice: readonly string[] = [],
): void {
  if (faults.length === 0) return;
  const error = faultError(table.path, faults);
  const columns = [...new Set(faults.map(({ column }) => column))];
  const lines = [...new Set(faults.flatMap((fault) => fault.lines))].sort((a, b) => a - b);
  const isFew =
    lines.length <= FEW_ROWS &&
    2 * lines.length < table.rows &&
    faults.every(({ count, lines: { length } }) => count === length);
  const needless = columns.filter((j) => spare.includes(j));
  const remedies = [
    ...(isFew && table.hasCells
      ? [`To leave out ${lines.length > 1 ? "these rows" : "this row"}, add --drop-rows ${lines}`]
      : []),
    ...(needless.length > 0 && needless.length < spare.length
      ? [
          `To leave out ${needless.length > 1 ? "these columns" : "this column"}, add --ignore ${quoted(columnWord(table, ...needless))}`,
        ]
      : []),
    ...advice,
  ];
  error.message += remedies.map((line) => `\n${line}`).join("");
  throw error;
}

/** The columns that are data: those that the flags leave, without one that plainly names the rows. */
export function dataColumns(
  table: FileTable,
  rowNames: RowNames | undefined,
  invocation: Invocation,
  target?: number,
): number[] {
  const { flags } = invocation;
  const naming = rowNames?.isGuess ? undefined : rowNames?.column;
  if (
    naming !== undefined &&
    flags.rowNames === undefined &&
    featureColumns(table, flags, target).includes(naming)
  )
    warnOfRowNames(table, naming, invocation);
  return featureColumns(table, flags, target, naming);
}

/** @param table With the decimal mark of the columns in use. */
export function featuresOf(
  table: FileTable,
  columns: readonly number[],
  missing: "allow" | "refuse" = "refuse",
): Features {
  refuseFaults(table, table.faults(columns, missing), columns);
  const named = table.named && table.labelColumn === undefined;
  return {
    X: table.values(columns),
    names: named ? { features: columns.map((j) => table.names[j]) } : {},
    nameOf: (j) => nameOfColumn(table, columns[j]),
  };
}

/** A file that holds one column, or one row. */
export function vectorOf(table: FileTable): Float64Array {
  if (table.rows > 1 && table.names.length > 1) throw notOneVector(table);
  return toVector(table.path, table.numbers(undefined, { missing: "refuse" }));
}

function columnOf(table: FileTable, column: number): Float64Array {
  return table.numbers([column], { missing: "refuse" }).column(0);
}

/** How a command takes its target. */
export interface TargetReader<T> {
  /** Whether the target is one of the columns of numbers. */
  readonly isNumeric: boolean;
  read(table: FileTable, column: number): ArrayLike<T>;
}

export const AMOUNTS: TargetReader<number> = { isNumeric: true, read: columnOf };
export const LABELS: TargetReader<number | string> = {
  isNumeric: false,
  read: (table, column) => table.labels(column),
};

function targetOf(data: FileTable, { flags }: Invocation): number {
  const target = flags.target === undefined ? data.labelColumn : data.indexOf(flags.target);
  if (target !== undefined) return target;
  throw new InputError(
    "target",
    `is needed, or a second file, to say what to predict. The columns are ${abridged(data.names)}`,
  );
}

function readAnswers<T>(
  { table, column, order }: Answers,
  { isNumeric, read }: TargetReader<T>,
): ArrayLike<T | number> {
  const all =
    column === undefined ? vectorOf(table) : read(isNumeric ? table.using([column]) : table, column);
  return order?.map((i) => all[i]) ?? all;
}

/** Features, and targets from `--target`, from LIBSVM's labels, or from a second file. */
export function supervised<T>(
  invocation: Invocation,
  reader: TargetReader<T>,
): Features & { y: ArrayLike<T | number>; target?: string } {
  const { files, flags } = invocation;
  const whole = invocation.table(files[0]);
  const isPaired = files[1] !== undefined;
  checkColumns(whole, [isPaired ? undefined : flags.target, flags.features, flags.ignore, flags.rowNames]);
  const target = isPaired ? undefined : targetOf(whole, invocation);
  const answers = isPaired ? answersFor(whole, invocation) : undefined;
  const rowNames = answers?.key ?? rowNamesOf(whole, flags, [target]);
  const columns = dataColumns(whole, rowNames, invocation, target);
  const numeric = target !== undefined && reader.isNumeric ? [...columns, target] : columns;
  const data = whole.using(numeric);
  const faults = [
    ...data.faults(numeric, "refuse"),
    ...(target === undefined || reader.isNumeric ? [] : data.labelFaults(target)),
  ];
  faults.sort((a, b) => a.column - b.column);
  refuseFaults(data, faults, columns, [
    "For a model that takes categories, dates and gaps as they are, run:",
    fitCommand(invocation),
  ]);
  warnOfAxes(data, columns, invocation);
  const features = {
    ...featuresOf(data, columns, "allow"),
    reading: readingOf(data, { columns, target, rowNames }, flags),
  };
  if (answers) {
    const { table, column } = answers;
    const name = table.named && column !== undefined ? table.names[column] : undefined;
    return { ...features, y: readAnswers(answers, reader), target: name };
  }
  if (features.names.features) features.names.target = data.names[target as number];
  return {
    ...features,
    y: reader.read(data, target as number),
    target: nameOfColumn(data, target as number),
  };
}
