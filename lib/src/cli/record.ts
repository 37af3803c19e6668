/** The inputs and the outputs of a system, out of one file or two. */
import { InputError } from "../core/errors.js";
import { faultError } from "../io/columns/faults.js";
import { FileError, type ModelNames } from "../io/index.js";
import type { ModelReading } from "../io/models/reading.js";
import type { FileTable } from "../io/table.js";
import { DenseMatrix } from "../linalg/dense.js";
import { columnNames, nameColumns } from "../linalg/frames.js";
import { quote } from "../tables/cells.js";
import { timeAxisOf } from "./axes.js";
import { checkColumns, columnsNamed, columnWord, notOneVector } from "./columns.js";
import { vectorOf } from "./dataset.js";
import type { Invocation } from "./invocation.js";
import { readingOf } from "./memory.js";
import { rowNamesOf } from "./row-names.js";
import { abridged } from "./text.js";

const ROLES = ["input", "output"] as const;
type Role = (typeof ROLES)[number];

export interface SystemRecord {
  u: DenseMatrix;
  y: DenseMatrix;
  names: ModelNames;
  reading?: ModelReading;
}

/** The columns that may be signals. A model counts in samples, so a time axis beside them must be even. */
function signalsOf(
  table: FileTable,
  wanted: number,
  chosen: readonly (number[] | undefined)[],
  invocation: Invocation,
): number[] {
  const { flags, warn } = invocation;
  const all = [...table.names.keys()];
  if (all.length <= wanted) return all;
  const [isOpen, given] = [chosen.includes(undefined), chosen.flat()];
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

function warnOfTime(table: FileTable, column: number, role: Role, { flags, warn }: Invocation): void {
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

function withSignals(whole: FileTable, columns: readonly number[]): FileTable {
  const table = whole.using(columns);
  const faults = table.faults(columns, "refuse");
  if (faults.length > 0) {
    const error = faultError(table.path, faults);
    // Leaving out a row among the data would shift the samples after it.
    error.message += "\nCorrect those cells; if they stand above the data, add --drop-rows with their rows";
    throw error;
  }
  return table;
}

function channelsIn(
  table: FileTable,
  columns: readonly number[],
  role: Role,
  invocation: Invocation,
): DenseMatrix {
  for (const j of columns) warnOfTime(table, j, role, invocation);
  const signals = columns.map((j) => table.column(j));
  const matrix = DenseMatrix.from(table.rows, columns.length, (t, k) => signals[k][t]);
  return table.named
    ? nameColumns(
        matrix,
        columns.map((j) => table.names[j]),
      )
    : matrix;
}

function chosenIn(table: FileTable, role: Role, { flags }: Invocation): number[] | undefined {
  const list = flags[role];
  return list === undefined ? undefined : [...new Set(columnsNamed(table, [list]))];
}

function ownChannels(file: string, role: Role, invocation: Invocation): DenseMatrix {
  const table = invocation.table(file);
  const given = chosenIn(table, role, invocation);
  if (!given && table.rows === 1) return new DenseMatrix(table.names.length, 1, vectorOf(table));
  const signals = signalsOf(table, 1, [given], invocation);
  if (!given && signals.length !== 1) throw notOneVector(table, role);
  return channelsIn(withSignals(table, given ?? signals), given ?? signals, role, invocation);
}

function namesOf(u: DenseMatrix, y: DenseMatrix): ModelNames {
  const [features, targets] = [u, y].map((channels) => columnNames(channels)?.slice());
  return u.columns * y.columns > 1 ? { features, targets } : { features, target: targets?.[0] };
}

export function readRecord(invocation: Invocation): SystemRecord {
  const { files, flags } = invocation;
  if (files.length === 2) {
    const [u, y] = ROLES.map((role, k) => ownChannels(files[k], role, invocation));
    return { u, y, names: u.columns * y.columns > 1 ? namesOf(u, y) : {} };
  }
  const whole = invocation.table(files[0]);
  checkColumns(whole, [flags.input, flags.output]);
  const given = ROLES.map((role) => chosenIn(whole, role, invocation));
  const rest = signalsOf(whole, 2, given, invocation).filter((j) => !given.flat().includes(j));
  if (given.includes(undefined) && rest.length !== given.filter((columns) => !columns).length) {
    throw new FileError(
      whole.path,
      `does not have just two columns, so choose with --input and --output from ${abridged(whole.names)}; each may list several`,
    );
  }
  const [inputs, outputs] = given.map((columns) => columns ?? [rest.shift() as number]);
  if (inputs.some((j) => outputs.includes(j)))
    throw new InputError("output", "is the same column as the input");
  const table = withSignals(whole, [...inputs, ...outputs]);
  const [u, y] = [
    channelsIn(table, inputs, "input", invocation),
    channelsIn(table, outputs, "output", invocation),
  ];
  const reading =
    inputs.length * outputs.length > 1
      ? {
          ...readingOf(table, { columns: [...inputs, ...outputs] }, flags),
          columns: inputs,
          targets: outputs,
        }
      : readingOf(table, { columns: inputs, target: outputs[0] }, flags);
  return { u, y, names: table.named ? namesOf(u, y) : {}, reading };
}
