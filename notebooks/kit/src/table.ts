import { dataFrame } from "./data-frame.js";
import { display } from "./display.js";
import { tableMarkup } from "./table-markup.js";

export interface TableOptions {
  readonly title?: string;
  /** The fields to show, in order. By default all, in order of first appearance. */
  readonly columns?: readonly string[];
  /** Significant digits, 4 by default. */
  readonly digits?: number;
}

/** Shows one object a row, one field a column. */
export async function table(rows: readonly object[], options: TableOptions = {}): Promise<void> {
  if (rows.length === 0) throw new RangeError("table: rows is empty");
  const fields = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const columns = [...(options.columns ?? fields)];
  const unknown = columns.find((column) => !fields.includes(column));
  if (unknown !== undefined) {
    throw new RangeError(`table: no row has the column "${unknown}"; there are ${fields.join(", ")}`);
  }
  const values = rows.map((row) => fields.map((field) => (row as Record<string, unknown>)[field] ?? null));
  // danfojs makes each column a property of the frame, so a name such as "columns" or "index" would break it.
  const key = (field: string): string => `field${fields.indexOf(field)}`;
  const frame = (await dataFrame(fields.map(key), values)).loc({ columns: columns.map(key) });
  display(tableMarkup({ ...options, header: columns, rows: frame.values }));
}
