/** Cells that cannot be used, told column by column. */
import { quote } from "../../tables/cells.js";
import { listed } from "../../tables/names.js";
import { FileError } from "../file-error.js";

const [ROWS_SHOWN, COLUMNS_SHOWN] = [6, 30];

export class Fault {
  count = 0;
  /** The first few. */
  readonly rows: number[] = [];

  /** @param cause What is wrong with the first. */
  constructor(readonly cause: string) {}

  add(row: number): void {
    if (this.count++ < ROWS_SHOWN) this.rows.push(row);
  }
}

export interface ColumnFault {
  readonly column: number;
  /** Where the file names its columns. */
  readonly name?: string;
  readonly cause: string;
  readonly count: number;
  /** The first few, as messages number them. */
  readonly lines: readonly number[];
}

export const placeOf = (line: number, column: number, name?: string): string =>
  `row ${line}, column ${column + 1}${name === undefined ? "" : ` (${quote(name)})`}`;

export const rowList = (lines: readonly number[], count = lines.length): string =>
  `${count === 1 ? "row" : "rows"} ${lines.slice(0, ROWS_SHOWN).join(", ")}${count > ROWS_SHOWN ? ", …" : ""}`;

export function describeFault({ column, name, cause, count, lines }: ColumnFault): string {
  const all = count > 1 ? ` (${count} such cells, in ${rowList(lines, count)})` : "";
  return `${placeOf(lines[0], column, name)}: ${cause}${all}`;
}

export function faultError(path: string, faults: readonly ColumnFault[]): FileError {
  if (faults.length === 1) return new FileError(path, describeFault(faults[0]));
  const count = new Set(faults.map(({ column }) => column)).size;
  const rest = [...new Set(faults.slice(COLUMNS_SHOWN).map(({ name, column }) => name ?? `${column + 1}`))];
  const lines = [
    `${count === 1 ? "1 column has" : `${count} columns have`} cells that cannot be used:`,
    ...faults.slice(0, COLUMNS_SHOWN).map(describeFault),
    ...(rest.length > 0 ? [`and likewise ${listed(rest, 200)}`] : []),
  ];
  return new FileError(path, lines.join("\n  "));
}
