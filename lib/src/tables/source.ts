/** Any table that a user may have, as named columns of cells. */
import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { columnNames, isFrame, rowsOf } from "../linalg/frames.js";
import { isList, type Matrix, type MatrixInput, toMatrixWithGaps } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { amountOf, fitsUnit, Units } from "./amounts.js";
import { isMissing, isMissingLabel, parseAmount, parseTruth } from "./cells.js";

/** The part of `readTable`'s result that is public. */
export interface TableLike {
  readonly rows: number;
  readonly names: readonly string[];
  readonly named: boolean;
  readonly labelColumn?: number;
}

/** Records, a list of rows, an object of columns, a data frame, a read table or a matrix. */
export type TableInput =
  readonly object[] | Readonly<Record<string, ArrayLike<unknown>>> | TableLike | MatrixInput;

export interface Cells {
  /** NaN for a gap or a word. */
  readonly numbers: Vector;
  /** Where the entries stand, if the others are zero. */
  readonly rows?: Int32Array;
  /** Where some cell is not a number: each as it was written, and "" for a gap. */
  readonly texts?: readonly string[];
  /** Whether the caller gave strings or booleans, which labels then stay. */
  readonly given?: "string" | "boolean";
  /** Whether the file declares that these are names of categories. */
  readonly nominal?: boolean;
}

export interface Source {
  readonly rows: number;
  /** No two are the same. */
  readonly names: readonly string[];
  /** If not, columns are matched by their places. */
  readonly named: boolean;
  /** That of a LIBSVM file, in which a column that is not there is all zeros. */
  readonly labelColumn?: number;
  cells(column: number): Cells;
  rowNames?(): readonly string[] | undefined;
  /** A file's cells, with the decimal mark that these columns settle. It throws if they cannot. */
  using?(columns: readonly number[]): Source;
}

/** Makes the room in which the columns of a dense matrix are laid out. */
export type Allocate = (length: number) => Vector;

interface Contents {
  values(): Matrix;
  textOf(column: number): string[] | undefined;
  isNominal(column: number): boolean;
  rowNames(): readonly string[] | undefined;
  using(columns: readonly number[]): TableLike;
}

const contents = new WeakMap<object, Contents>();

/** Lets a reader's table be a source. */
export function withCells<T extends TableLike>(table: T, parts: Contents): T {
  contents.set(table, parts);
  return table;
}

/** Neighbouring columns of a dense matrix are read together, this many, as they share lines of the cache. */
const BAND = 16;

function readBand({ rows, columns, data }: DenseMatrix, first: number, width: number, band: Vector): Vector {
  let i = 0;
  // Four rows a step, since V8 checks each array anew in every pass of a loop.
  for (; i + 3 < rows; i += 4)
    for (let from = i * columns + first, end = from + width, to = i; from < end; from++, to += rows) {
      band[to] = data[from];
      band[to + 1] = data[from + columns];
      band[to + 2] = data[from + 2 * columns];
      band[to + 3] = data[from + 3 * columns];
    }
  for (; i < rows; i++) for (let c = 0; c < width; c++) band[c * rows + i] = data[i * columns + first + c];
  return band;
}

function matrixCells(matrix: Matrix, allocate?: Allocate): Source["cells"] {
  if (!(matrix instanceof DenseMatrix))
    return (j) => {
      const [first, end] = [matrix.columnStarts[j], matrix.columnStarts[j + 1]];
      return { numbers: matrix.values.subarray(first, end), rows: matrix.rowIndices.subarray(first, end) };
    };
  let [band, first, end, last]: [Vector, number, number, number] = [new Float64Array(0), 0, 0, Number.NaN];
  const store = allocate?.(matrix.data.length);
  return (j) => {
    if (j <= last || j >= end) {
      // A caller that asks for one column after another will want the next ones too.
      [first, end] = [j, j === last + 1 ? Math.min(j + BAND, matrix.columns) : j + 1];
      const room =
        store?.subarray(first * matrix.rows, end * matrix.rows) ??
        new Float64Array((end - first) * matrix.rows);
      band = readBand(matrix, first, end - first, room);
    }
    last = j;
    return { numbers: band.subarray((j - first) * matrix.rows, (j - first + 1) * matrix.rows) };
  };
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? "";
  const text =
    typeof value === "object" && value !== null && !("toNumber" in value)
      ? JSON.stringify(value)
      : String(value ?? "").trim();
  return isMissingLabel(text) ? "" : text;
}

/** This many different texts of a column are parsed once only. */
const MOST_KNOWN = 1000;

function parsed(value: unknown): { text: string; number: number; isWord: boolean } {
  const text = textOf(value);
  const number = parseAmount(text);
  const isNumber = !Number.isNaN(number);
  return { text, number: isNumber ? number : parseTruth(text), isWord: !isNumber && !isMissing(text) };
}

function listCells(rows: number, at: (row: number) => unknown): Cells {
  const numbers = new Float64Array(rows);
  const known = new Map<unknown, ReturnType<typeof parsed>>();
  let [given, hasWords]: [Cells["given"], boolean] = [undefined, false];
  for (let i = 0; i < rows; i++) {
    const value = at(i);
    if (typeof value === "number") {
      numbers[i] = value;
      continue;
    }
    const cell = known.get(value) ?? parsed(value);
    if (known.size < MOST_KNOWN) known.set(value, cell);
    numbers[i] = cell.number;
    hasWords ||= cell.isWord;
    if (cell.text !== "") given = typeof value === "boolean" && given !== "string" ? "boolean" : "string";
  }
  if (!hasWords && !given) return { numbers, given, texts: undefined };
  const texts: string[] = [];
  for (let i = 0; i < rows; i++) texts.push(known.get(at(i))?.text ?? textOf(at(i)));
  dropOtherUnits(numbers, texts);
  return { numbers, given, texts };
}

function dropOtherUnits(numbers: Vector, texts: readonly string[]): void {
  const own = texts.map((text, i) => (numbers[i] ? (amountOf(text)?.unit ?? "") : undefined));
  const units = new Units();
  for (const unit of own) if (unit !== undefined) units.add(unit);
  if (!units.isMixed()) return;
  const usual = units.usual();
  for (const [i, unit] of own.entries())
    if (!fitsUnit(unit ?? usual, numbers[i], usual)) numbers[i] = Number.NaN;
}

export function denseNumbers({ numbers, rows }: Pick<Cells, "numbers" | "rows">, length: number): Vector {
  if (!rows) return numbers;
  const out = new Float64Array(length);
  for (let k = 0; k < rows.length; k++) out[rows[k]] = numbers[k];
  return out;
}

function distinct(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return names.map((name) => {
    let own = name;
    for (let count = 2; seen.has(own); count++) own = `${name} (${count})`;
    seen.add(own);
    return own;
  });
}

function sourceOf(
  rows: number,
  width: number,
  names: readonly string[] | undefined,
  cells: Source["cells"],
): Source {
  return {
    rows,
    named: names !== undefined,
    names: names ? distinct(names) : Array.from({ length: width }, (_, j) => `x${j}`),
    cells,
  };
}

function fromTable({ rows, names, named, labelColumn }: TableLike, read: Contents): Source {
  let numbersOf: Source["cells"] | undefined;
  return {
    rows,
    named,
    labelColumn,
    names: named ? distinct(names) : names.map((name) => `column ${name}`),
    cells(j) {
      numbersOf ??= matrixCells(read.values());
      return {
        ...numbersOf(j),
        texts: read.textOf(j)?.map((text) => (isMissingLabel(text) ? "" : text)),
        nominal: read.isNominal(j),
      };
    },
    rowNames: read.rowNames,
    using: (columns) => toSource("data", read.using(columns)),
  };
}

function fromRows(argument: string, rows: readonly unknown[], names?: readonly string[]): Source {
  const { length: width } = rows[0] as ArrayLike<unknown>;
  const odd = rows.findIndex((row) => !isList(row) || row.length !== width);
  if (odd >= 0) throw new InputError(argument, `row ${odd} is not a list of ${width} entries, as row 0 is`);
  return sourceOf(rows.length, width, names, (j) =>
    listCells(rows.length, (i) => (rows[i] as ArrayLike<unknown>)[j]),
  );
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isList(value) && !(value instanceof Date);

function fromRecords(argument: string, records: readonly unknown[]): Source {
  const keys = new Set<string>();
  let last: string[] = [];
  for (const [i, record] of records.entries()) {
    if (!isPlain(record))
      throw new InputError(argument, `row ${i} is ${describe(record)}, but row 0 is a record`);
    const own = Object.keys(record);
    if (own.some((key, j) => key !== last[j])) for (const key of own) keys.add(key);
    last = own;
  }
  const names = [...keys];
  return sourceOf(records.length, names.length, names, (j) => {
    const isInherited = names[j] in Object.prototype;
    return listCells(records.length, (i) =>
      isInherited && !Object.hasOwn(records[i] as object, names[j])
        ? null
        : (records[i] as Record<string, unknown>)[names[j]],
    );
  });
}

function fromColumns(argument: string, columns: [string, ArrayLike<unknown>][]): Source {
  const [[first, { length }]] = columns;
  const odd = columns.find(([, list]) => list.length !== length);
  if (odd)
    throw new InputError(
      argument,
      `column ${describe(odd[0])} has ${odd[1].length} entries, but ${describe(first)} has ${length}`,
    );
  return sourceOf(
    length,
    columns.length,
    columns.map(([name]) => name),
    (j) => listCells(length, (i) => columns[j][1][i]),
  );
}

export function toSource(argument: string, data: unknown, allocate?: Allocate): Source {
  const read = contents.get(data as object);
  if (read) return fromTable(data as TableLike, read);
  const list = isFrame(data) ? rowsOf(data) : data;
  if (isList(list)) {
    if (list.length === 0) return sourceOf(0, 0, undefined, () => listCells(0, Number));
    if (isList(list[0])) return fromRows(argument, list as unknown[], columnNames(data));
    return isPlain(list[0])
      ? fromRecords(argument, list as unknown[])
      : sourceOf(list.length, 1, undefined, () => listCells(list.length, (i) => list[i]));
  }
  if (!isPlain(data))
    throw new InputError(
      argument,
      `must be records, a data frame, a read table or a matrix, but is ${describe(data)}`,
    );
  const entries =
    Object.getPrototypeOf(data) === Object.prototype || !Object.getPrototypeOf(data)
      ? Object.entries(data)
      : [];
  if (entries.length > 0 && entries.every(([, value]) => isList(value)))
    return fromColumns(argument, entries as [string, unknown[]][]);
  if (entries.length > 0 && entries.every(([, value]) => typeof value !== "function"))
    return fromRecords(argument, [data]);
  const matrix = toMatrixWithGaps(argument, data);
  return sourceOf(matrix.rows, matrix.columns, columnNames(data), matrixCells(matrix, allocate));
}
