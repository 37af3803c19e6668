/** Tables of the formats that hold typed cells by row and column. */
import { checkDenseSize } from "../../core/validate.js";
import { FileError } from "../file-error.js";
import type { Cell, TypedColumn } from "../grid.js";
import type { FileTable, Notices } from "../table.js";
import { skippedLines, type TableOptions } from "../text/options.js";
import { cellTable } from "./cell-table.js";
import { type RawTable, withoutLines } from "./raw.js";

export interface Grid {
  readonly rows: number;
  readonly columns: number;
  /** Leading columns with an empty name are the names of the rows. */
  readonly names?: readonly string[];
  readonly nominal?: ReadonlySet<number>;
  /** What messages call each row, if not its place. */
  readonly lines?: readonly number[];
  row(row: number): Cell[];
}

export function gridTable(path: string, grid: Grid, options: TableOptions, notices: Notices): FileTable {
  const { rows, columns, names, nominal, lines } = grid;
  if (rows * columns === 0) throw new FileError(path, "holds no data");
  checkDenseSize(path, rows, columns);
  const raw: RawTable = {
    path,
    names,
    nominal,
    width: columns,
    leastWidth: columns,
    capacity: rows,
    *rows() {
      for (let i = 0; i < rows; i++) {
        const cells = grid.row(i).map((cell) => (typeof cell === "string" ? cell.trim() : cell));
        yield { cells, line: lines?.[i] ?? i + 1 };
      }
    },
  };
  // Nothing stands above the header here, so there are no leading rows to skip.
  return cellTable(withoutLines(raw, skippedLines({ dropRows: options.dropRows })), options, notices);
}

export function columnGrid(rows: number, columns: readonly TypedColumn[]): Grid {
  return {
    rows,
    columns: columns.length,
    names: columns.map(({ name }) => name),
    row: (i) => columns.map(({ cells }) => cells[i]),
  };
}
