import { checkChoice, checkIndex, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { nameLazily } from "../linalg/frames.js";
import { firstEntry } from "../linalg/input.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { fold, isMissingLabel, quote, unguardFormula } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import { withCells } from "../tables/source.js";
import { FileError } from "./file-error.js";

/** Columns of numbers or text. Methods count columns from 0, and messages from 1. */
export interface Table {
  readonly path: string;
  readonly rows: number;
  readonly names: string[];
  /** Whether the names came from the file. If not, they are "1", "2", … */
  readonly named: boolean;
  /** Where the format itself says which column holds the labels. */
  readonly labelColumn?: number;
  /** Whatever was skipped or assumed. */
  readonly warnings: string[];
  /** The column of that name, whatever its letter case and spacing, or else of that number counted from 1. */
  indexOf(nameOrNumber: string): number;
  /** These columns, or all. A missing cell is NaN unless it is refused, and text is always refused. */
  numbers(
    columns?: readonly number[],
    options?: { missing?: "allow" | "refuse" },
  ): DenseMatrix | SparseMatrix;
  /** Numbers if all its cells are, and otherwise strings. A missing cell is refused. */
  labels(column: number): (number | string)[];
  /** Whether it holds text and no number. */
  isText(column: number): boolean;
}

/** What a reader knows of a column in which some cell is not written as a number. */
export interface TextColumn {
  /** The first cell that cannot stand in a matrix. True and false can. */
  fault?: { readonly row: number; readonly cause: string };
  cells(): string[];
}

export interface TableParts {
  readonly path: string;
  /** NaN where a cell is missing or text. */
  readonly values: DenseMatrix | SparseMatrix;
  readonly warnings: string[];
  /** Asked for only when needed, since a sparse file may have millions of columns. */
  readonly names?: () => string[];
  readonly labelColumn?: number;
  readonly text?: ReadonlyMap<number, TextColumn>;
  /** The line in the file of each row, and the number of columns left out before the first. */
  readonly lines?: ArrayLike<number>;
  readonly skippedColumns?: number;
}

const LISTED = 30;

export function tableOf(parts: TableParts): Table {
  const { path, values, warnings, labelColumn, lines, skippedColumns = 0 } = parts;
  const text = parts.text ?? new Map<number, TextColumn>();
  let names: string[] | undefined;
  const errorAt = (row: number, column: number, cause: string): FileError => {
    const name = parts.names ? ` (${quote(table.names[column])})` : "";
    return new FileError(
      path,
      `row ${lines?.[row] ?? row + 1}, column ${column + skippedColumns + 1}${name}: ${cause}`,
    );
  };
  const checkColumn = (column: number): number => checkIndex("column", column, values.columns);
  const entriesOf = (column: number): Float64Array => {
    checkColumn(column);
    return values instanceof DenseMatrix
      ? values.column(column)
      : values.selectColumns([column]).toDense().data;
  };

  const table: Table = {
    path,
    rows: values.rows,
    named: parts.names !== undefined,
    labelColumn,
    warnings,
    get names() {
      names ??= parts.names?.() ?? Array.from({ length: values.columns }, (_, j) => `${j + 1}`);
      return names;
    },
    indexOf(nameOrNumber) {
      const wanted = String(nameOrNumber).trim();
      const where = (matches: (name: string) => boolean) =>
        table.names.flatMap((name, j) => (matches(name) ? [j] : []));
      let found = where((name) => name === wanted);
      if (found.length === 0) found = where((name) => fold(name) === fold(wanted));
      if (found.length === 1) return found[0];
      const number = /^\d+$/.test(wanted) ? Number(wanted) : 0;
      if (found.length === 0 && number >= 1 && number <= values.columns) return number - 1;
      const cause =
        found.length === 0
          ? `has no column ${quote(wanted)}`
          : `${quote(wanted)} may be column ${found
              .slice(0, LISTED)
              .map((j) => j + 1)
              .join(" or ")}, so give its number`;
      throw new FileError(path, `${cause}; the columns are ${listed(table.names, LISTED)}`);
    },
    numbers(columns, options = {}) {
      checkOptions(options, ["missing"]);
      const missing = checkChoice("missing", options.missing ?? "allow", ["allow", "refuse"]);
      columns?.forEach(checkColumn);
      for (const column of columns ?? text.keys()) {
        const fault = text.get(column)?.fault;
        if (fault) throw errorAt(fault.row, column, fault.cause);
      }
      const matrix = columns ? values.selectColumns(columns) : values;
      const gap =
        missing === "refuse" ? firstEntry(matrix, (entries) => entries.findIndex(Number.isNaN)) : undefined;
      if (gap) throw errorAt(gap[0], columns?.[gap[1]] ?? gap[1], "the value is missing");
      const chosen = columns && [...columns];
      return parts.names
        ? nameLazily(matrix, () => chosen?.map((j) => table.names[j]) ?? table.names)
        : matrix;
    },
    labels(column) {
      const labels: (number | string)[] =
        text.get(column)?.cells().map(unguardFormula) ?? Array.from(entriesOf(column));
      const gap = labels.findIndex((label) =>
        typeof label === "string" ? isMissingLabel(label) : Number.isNaN(label),
      );
      if (gap >= 0) throw errorAt(gap, column, "the label is missing");
      return labels;
    },
    isText(column) {
      checkColumn(column);
      return text.has(column) && entriesOf(column).every(Number.isNaN);
    },
  };
  return withCells(table, { values, textOf: (column) => text.get(column)?.cells().map(unguardFormula) });
}
