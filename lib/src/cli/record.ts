/** The input and the output of a system, out of one file or two. */
import { InputError } from "../core/errors.js";
import { faultError } from "../io/columns/faults.js";
import { FileError, type ModelNames } from "../io/index.js";
import type { ModelReading } from "../io/models/reading.js";
import type { FileTable } from "../io/table.js";
import { quote } from "../tables/cells.js";
import { timeAxisOf } from "./axes.js";
import { checkColumns, columnNamed, columnWord, notOneVector } from "./columns.js";
import { vectorOf } from "./dataset.js";
import type { Invocation } from "./invocation.js";
import { readingOf } from "./memory.js";
import { rowNamesOf } from "./row-names.js";
import { abridged } from "./text.js";

export interface SystemRecord {
  u: Float64Array;
  y: Float64Array;
  names: ModelNames;
  reading?: ModelReading;
}

/** The columns that may be signals. A model counts in samples, so a time axis beside them must be even. */
function signalsOf(
  table: FileTable,
  wanted: number,
  given: readonly (number | undefined)[],
  invocation: Invocation,
): number[] {
  const { flags, warn } = invocation;
  const all = [...table.names.keys()];
  if (all.length <= wanted) return all;
  const isOpen = given.includes(undefined);
  const axes = all.filter((j) => {
    const axis = given.includes(j) ? undefined : timeAxisOf(table, j);
    if (!axis || (j > 0 && !axis.isNamed)) return false;
    const subject = `${table.path}: the time axis ${quote(table.names[j])}`;
    if (isOpen) warn(`${subject} was left out; to choose the columns, add --input and --output`);
    if (axis.isBackwards)
      warn(`${subject} runs backwards, but the rows were taken in their order; sort them from first to last`);
    if (axis.irregular)
      warn(
        `${subject} steps unevenly at row ${table.lineOf(axis.irregular)}, but the samples were taken to be evenly spaced`,
      );
    return true;
  });
  const naming = rowNamesOf(table, flags, given)?.column;
  return all.filter((j) => !axes.includes(j) && j !== naming);
}

function warnOfTime(
  table: FileTable,
  column: number,
  role: "input" | "output",
  { flags, warn }: Invocation,
): void {
  const axis = timeAxisOf(table, column);
  if (!axis || (flags[role] !== undefined && !axis.isNamed)) return;
  const fix =
    flags[role] === undefined
      ? `; choose the signals with --input and --output, or add --${role} ${columnWord(table, column)} if it is one`
      : "";
  warn(
    `${table.path}: the ${role} ${quote(table.names[column])} looks like a time axis, and not a signal, so the model may mean nothing${fix}`,
  );
}

function signalsIn(whole: FileTable, columns: readonly number[]): [FileTable, ...Float64Array[]] {
  const table = whole.using(columns);
  const faults = table.faults(columns, "refuse");
  if (faults.length > 0) {
    const error = faultError(table.path, faults);
    // Leaving out a row among the data would shift the samples after it.
    error.message += "\nCorrect those cells; if they stand above the data, add --drop-rows with their rows";
    throw error;
  }
  return [table, ...columns.map((j) => table.column(j))];
}

function ownSignal(file: string, role: "input" | "output", invocation: Invocation): Float64Array {
  const table = invocation.table(file);
  const name = invocation.flags[role];
  if (name === undefined && table.rows === 1) return vectorOf(table);
  const given = columnNamed(table, name);
  const signals = signalsOf(table, 1, [given], invocation);
  if (given === undefined && signals.length !== 1) throw notOneVector(table, role);
  warnOfTime(table, given ?? signals[0], role, invocation);
  return signalsIn(table, [given ?? signals[0]])[1];
}

export function readRecord(invocation: Invocation): SystemRecord {
  const { files, flags } = invocation;
  if (files.length === 2)
    return {
      u: ownSignal(files[0], "input", invocation),
      y: ownSignal(files[1], "output", invocation),
      names: {},
    };
  const whole = invocation.table(files[0]);
  checkColumns(whole, [flags.input, flags.output]);
  const given = [flags.input, flags.output].map((name) => columnNamed(whole, name));
  const rest = signalsOf(whole, 2, given, invocation).filter((j) => !given.includes(j));
  if (given.includes(undefined) && rest.length !== given.filter((j) => j === undefined).length) {
    throw new FileError(
      whole.path,
      `does not have just two columns, so choose with --input and --output from ${abridged(whole.names)}`,
    );
  }
  const [input, output] = given.map((j) => j ?? (rest.shift() as number));
  if (input === output) throw new InputError("output", "is the same column as the input");
  const [table, u, y] = signalsIn(whole, [input, output]);
  warnOfTime(table, input, "input", invocation);
  warnOfTime(table, output, "output", invocation);
  return {
    u,
    y,
    names: table.named ? { features: [table.names[input]], target: table.names[output] } : {},
    reading: readingOf(table, { columns: [input], target: output }, flags),
  };
}
