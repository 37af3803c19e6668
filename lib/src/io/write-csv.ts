import { InputError } from "../core/errors.js";
import { checkOptions, describe } from "../core/validate.js";
import { columnNames, type FrameLike, isFrame, rowsOf } from "../linalg/frames.js";
import { guardFormula } from "../tables/cells.js";
import { writeAtomically } from "./atomic.js";
import { checkDelimiter } from "./text/options.js";

type Row = ArrayLike<number | string | boolean>;

export interface CsvOptions {
  /** The names of the columns. For objects, the fields to write. */
  readonly header?: readonly string[];
  /** A comma, or a tab if the path ends in .tsv. */
  readonly delimiter?: string;
}

export const spell = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

function csvCell(cell: unknown, delimiter: string): string {
  if (typeof cell === "number") return spell(cell);
  if (typeof cell === "boolean") return String(cell);
  if (typeof cell !== "string")
    throw new InputError("rows", `a cell is ${describe(cell)}, not a number or text`);
  const text = guardFormula(cell);
  const plain = !/^$|^[#%]|[\s",;|]/.test(text) && !text.includes(delimiter);
  return plain ? text : `"${text.replaceAll('"', '""')}"`;
}

/** @param quotesEmpty Whether empty text is set apart from a gap. */
export function* csvLines(
  rows: Iterable<Row>,
  header: Row | undefined,
  delimiter: string,
  quotesEmpty = true,
): Generator<string> {
  const spelt = (cell: unknown): string => (cell === "" && !quotesEmpty ? "" : csvCell(cell, delimiter));
  const line = (row: Row) => `${Array.from(row, spelt).join(delimiter)}\n`;
  if (header) yield line(header);
  let width = header?.length;
  for (const row of rows) {
    if (typeof row !== "object" || row === null)
      throw new InputError("rows", `a row is ${describe(row)}, not a list`);
    width ??= row.length;
    if (row.length !== width)
      throw new InputError("rows", `a row has ${row.length} cells, but the first has ${width}`);
    yield line(row);
  }
}

const isRecord = (row: unknown): row is Record<string, unknown> =>
  typeof row === "object" &&
  row !== null &&
  !Array.isArray(row) &&
  !ArrayBuffer.isView(row) &&
  !(typeof (row as Row).length === "number" && 0 in row);

/** A gap is NaN, which every reader takes as missing. */
const asCell = (value: unknown): Row[number] =>
  (value instanceof Date ? value.toJSON() : (value ?? Number.NaN)) as Row[number];

/** Objects as rows under the fields wanted, or else under all, in order of first appearance. */
function fromRecords(records: readonly unknown[], wanted?: readonly string[]): [Row[], readonly string[]] {
  const odd = records.findIndex((record) => !isRecord(record));
  if (odd >= 0)
    throw new InputError("rows", `row ${odd} is ${describe(records[odd])}, but row 0 is an object`);
  const objects = records as Record<string, unknown>[];
  const fields = [...new Set(objects.flatMap((record) => Object.keys(record)))];
  const unknown = wanted?.find((field) => !fields.includes(field));
  if (unknown !== undefined)
    throw new InputError(
      "header",
      `no row has the field ${describe(unknown)}; there are ${fields.join(", ")}`,
    );
  const header = wanted ?? fields;
  const cellOf = (record: Record<string, unknown>, field: string): Row[number] => {
    const cell: unknown = asCell(record[field]);
    if (typeof cell !== "object" && typeof cell !== "function") return cell as Row[number];
    throw new InputError(
      "rows",
      `the field ${describe(field)} holds ${describe(cell)}, not a number or text`,
    );
  };
  return [objects.map((record) => header.map((field) => cellOf(record, field))), header];
}

/** Looks at the first row only, so that lists can stream. */
function asRows(
  input: Iterable<unknown> | FrameLike,
  header?: readonly string[],
): [Iterable<Row>, Row | undefined] {
  if (isFrame(input)) return [rowsOf(input).map((row) => row.map(asCell)), header ?? columnNames(input)];
  if (typeof input?.[Symbol.iterator] !== "function")
    throw new InputError("rows", `must be a list of rows or a data frame, but is ${describe(input)}`);
  const iterator = input[Symbol.iterator]();
  const first = iterator.next();
  function* all(): Generator<unknown> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.iterator]: () => iterator };
  }
  return isRecord(first.value) ? fromRecords([...all()], header) : [all() as Iterable<Row>, header];
}

/**
 * Writes lists, objects or a data frame. Numbers keep every digit. Text that a spreadsheet would run as a formula gets a
 * leading apostrophe.
 */
export function writeCsv(
  path: string,
  rows: Iterable<ArrayLike<number | string | boolean> | object> | FrameLike,
  options: CsvOptions = {},
): void {
  checkOptions(options, ["header", "delimiter"]);
  const { delimiter = /\.tsv$/i.test(path) ? "\t" : "," } = options;
  checkDelimiter(delimiter);
  writeAtomically(path, csvLines(...asRows(rows, options.header), delimiter));
}
