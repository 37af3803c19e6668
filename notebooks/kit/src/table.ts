import { type FrameLike, isFrame } from "quasinorm/linalg";
import { display } from "./display.js";
import { recordsOf } from "./frames.js";
import { tableMarkup } from "./table-markup.js";

/** A longer data frame shows this many rows, half from each end. */
const FRAME_ROWS = 60;

export interface TableOptions {
  readonly title?: string;
  /** The fields to show, in order. By default all, in order of first appearance. */
  readonly columns?: readonly string[];
  /** Significant digits, 4 by default. */
  readonly digits?: number;
  /** The most rows to show, half from each end. By default all of a list, and 60 of a data frame. */
  readonly maxRows?: number;
}

/** Shows one object a row and one field a column, or a danfojs DataFrame or Series. */
export async function table(data: readonly object[] | FrameLike, options: TableOptions = {}): Promise<void> {
  const rows = (isFrame(data) ? recordsOf(data) : data) as readonly Record<string, unknown>[];
  if (rows.length === 0) throw new RangeError("table: rows is empty");
  const fields = isFrame(data) ? data.columns : [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const { columns = fields, maxRows = isFrame(data) ? FRAME_ROWS : Infinity } = options;
  const unknown = columns.find((column) => !fields.includes(column));
  if (unknown !== undefined) {
    throw new RangeError(`table: no row has the column "${unknown}"; there are ${fields.join(", ")}`);
  }
  if (!(maxRows >= 2)) throw new RangeError(`table: maxRows must be 2 or more, not ${maxRows}`);
  const { index = [] } = (isFrame(data) ? data : {}) as { index?: unknown[] };
  const labelled = index.some((label, i) => label !== i);
  const cells = rows.map((row, i) => [
    ...(labelled ? [index[i]] : []),
    ...columns.map((column) => row[column]),
  ]);
  const header = [...(labelled ? [""] : []), ...columns.map(String)];
  if (cells.length <= maxRows) return display(tableMarkup({ ...options, header, rows: cells }));
  const half = Math.floor(maxRows / 2);
  const title = [options.title, `The first and last ${half} of ${cells.length} rows`]
    .filter(Boolean)
    .join(". ");
  const ends = [...cells.slice(0, half), header.map(() => "…"), ...cells.slice(-half)];
  display(tableMarkup({ ...options, title, header, rows: ends }));
}
