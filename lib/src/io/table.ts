import { checkChoice, checkIndex, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { nameLazily } from "../linalg/frames.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { upTo } from "../numeric/indices.js";
import { type Decimal, fold, isCode, isMissing, isMissingLabel, parseTruth, quote } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import { withCells } from "../tables/source.js";
import type { ColumnReader } from "./columns/column-reader.js";
import { type ColumnFault, Fault, faultError } from "./columns/faults.js";
import { FileError } from "./file-error.js";

/** Columns of numbers or text. Methods count columns from 0, and messages from 1. */
export interface Table {
  readonly path: string;
  readonly rows: number;
  readonly names: string[];
  /** Whether the names came from the file. If not, they are "1", "2", … */
  readonly named: boolean;
  /** Where the file sets the names of its rows apart, as in a first column without a name. They are not one of the columns. */
  readonly rowNames?: string[];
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
  /** Numbers if all its cells are and no digit would be lost, and otherwise strings. A missing cell is refused. */
  labels(column: number): (number | string)[];
  /** Its cells as they were written, for names and ids. */
  texts(column: number): string[];
  /** Whether it holds text and no number. */
  isText(column: number): boolean;
}

/** What the command needs of a table besides. */
export interface FileTable extends Table {
  /** Whether it was read cell by cell, so that the options for rows apply to it. */
  readonly hasCells: boolean;
  readonly delimiter?: string;
  /** The number of a LIBSVM file's first feature. */
  readonly indexBase?: 0 | 1;
  /** Whether its numbers were stored as the levels of a 16-bit image are. */
  readonly isDeep?: boolean;
  /** The mark, where some of these columns are written with one. */
  decimalOf(columns: readonly number[]): Decimal | undefined;
  /** The same table, with the decimal mark that these columns alone settle. It throws if they cannot. */
  using(columns: readonly number[]): FileTable;
  /** These columns, with NaN for whatever is no number. */
  values(columns: readonly number[]): DenseMatrix | SparseMatrix;
  column(column: number): Float64Array;
  faults(columns: readonly number[], missing: "allow" | "refuse"): ColumnFault[];
  labelFaults(column: number, isGap?: (label: string) => boolean): ColumnFault[];
  /** Each cell as a number where it is plainly one, and else as its text. */
  cells(column: number): (number | string)[];
  /** "%", a currency, or "". */
  unitOf(column: number): string;
  lineOf(row: number): number;
}

/** A file's warnings, of which some arise only when its columns are used. */
export interface Notices {
  readonly warnings: string[];
  warn(warning: string): void;
}

/** A table's cells under one decimal mark. */
export interface Content {
  /** NaN where a cell is missing or text. */
  readonly values: DenseMatrix | SparseMatrix;
  readonly decimal?: Decimal;
  /** Absent where the format holds numbers alone. */
  readonly columns?: readonly ColumnReader[];
  texts?(column: number): string[];
}

export interface TableParts {
  readonly path: string;
  readonly notices: Notices;
  readonly rows: number;
  readonly width: number;
  /** Under the mark that suits the table as a whole. */
  content(): Content;
  /** Under the mark of these columns. If they may, they borrow that of the others. */
  settle?(columns: readonly number[], mayBorrow: boolean): Content;
  /** Whether the column's numbers hang on a mark that nothing settles. */
  isInDoubt?(column: number): boolean;
  isNominal?(column: number): boolean;
  /** Asked for only when needed, since a sparse file may have millions of columns. */
  readonly names?: () => string[];
  readonly rowNames?: () => string[];
  readonly labelColumn?: number;
  readonly indexBase?: 0 | 1;
  readonly isDeep?: boolean;
  readonly delimiter?: string;
  /** The line in the file of each row. */
  readonly lines?: ArrayLike<number>;
}

const LISTED = 30;

export function matrixTable(
  values: DenseMatrix | SparseMatrix,
  parts: Omit<TableParts, "rows" | "width" | "content">,
): FileTable {
  return tableOf({ ...parts, rows: values.rows, width: values.columns, content: () => ({ values }) });
}

function findColumn(path: string, names: readonly string[], nameOrNumber: string): number {
  const wanted = String(nameOrNumber).trim();
  const where = (matches: (name: string) => boolean) =>
    names.flatMap((name, j) => (matches(name) ? [j] : []));
  let found = where((name) => name === wanted);
  if (found.length === 0) found = where((name) => fold(name) === fold(wanted));
  if (found.length === 1) return found[0];
  const number = /^\d+$/.test(wanted) ? Number(wanted) : 0;
  if (found.length === 0 && number >= 1 && number <= names.length) return number - 1;
  const numbers = found.slice(0, LISTED).map((j) => j + 1);
  const cause =
    found.length === 0
      ? `has no column ${quote(wanted)}`
      : `${quote(wanted)} may be column ${numbers.join(" or ")}, so give its number`;
  throw new FileError(path, `${cause}; the columns are ${listed(names, LISTED)}`);
}

/** Those of these columns, or of all, that hold a NaN. */
function incomplete(values: DenseMatrix | SparseMatrix, chosen: readonly number[] | undefined): Set<number> {
  const found = new Set<number>();
  const columns = chosen ?? upTo(values.columns);
  if (values instanceof DenseMatrix) {
    for (let i = 0; i < values.rows; i++) {
      const row = values.row(i);
      for (const j of columns) if (Number.isNaN(row[j])) found.add(j);
    }
  } else {
    const { columnStarts: starts, values: entries } = values;
    for (const j of columns)
      for (let k = starts[j]; k < starts[j + 1]; k++) if (Number.isNaN(entries[k])) found.add(j);
  }
  return found;
}

function gapsAmong<T>(cells: ArrayLike<T>, what: string, isGap: (cell: T) => boolean): Fault {
  const gaps = new Fault(`the ${what} is missing`);
  for (let i = 0; i < cells.length; i++) if (isGap(cells[i])) gaps.add(i);
  return gaps;
}

/** Words are NaN too, so among them only the text tells a gap. A column without a number has fault enough. */
function gapsIn({ values, columns, texts }: Content, column: number): Fault | undefined {
  const numbers = values.column(column);
  if (!columns?.[column].fault) return gapsAmong(numbers, "value", Number.isNaN);
  return texts && !numbers.every(Number.isNaN) ? gapsAmong(texts(column), "value", isMissing) : undefined;
}

export function tableOf(parts: TableParts): FileTable {
  const { path, rows, width, notices, labelColumn, indexBase, delimiter, lines, content } = parts;
  const settle = parts.settle ?? content;
  let [names, rowNames]: (string[] | undefined)[] = [];
  const checkColumn = (column: number): number => checkIndex("column", column, width);
  const allColumns = (): number[] => (parts.settle ? [...Array(width).keys()] : []);
  const located = (column: number, fault: Fault | undefined): ColumnFault[] => {
    if (!fault?.count) return [];
    const name = parts.names && table.names[column];
    return [{ column, name, cause: fault.cause, count: fault.count, lines: fault.rows.map(table.lineOf) }];
  };
  const textOf = (own: Content, column: number): string[] | undefined =>
    own.columns?.[column].hasText || parts.isInDoubt?.(column) ? own.texts?.(column) : undefined;

  function faultsIn(own: Content, columns: readonly number[] | undefined, missing: string): ColumnFault[] {
    const gappy = missing === "refuse" ? incomplete(own.values, columns) : new Set<number>();
    const suspects = columns ?? (own.columns ? [...own.columns.keys()] : [...gappy].sort((a, b) => a - b));
    return suspects.flatMap((j) => [
      ...located(j, own.columns?.[j].fault),
      ...located(j, gappy.has(j) ? gapsIn(own, j) : undefined),
    ]);
  }

  function selected({ values }: Content, columns: readonly number[] | undefined): DenseMatrix | SparseMatrix {
    const matrix = columns ? values.selectColumns(columns) : values;
    const chosen = columns && [...columns];
    return parts.names ? nameLazily(matrix, () => chosen?.map((j) => table.names[j]) ?? table.names) : matrix;
  }

  const table: FileTable = {
    path,
    rows,
    named: parts.names !== undefined,
    hasCells: lines !== undefined,
    labelColumn,
    indexBase,
    isDeep: parts.isDeep,
    delimiter,
    warnings: notices.warnings,
    get names() {
      names ??= parts.names?.() ?? Array.from({ length: width }, (_, j) => `${j + 1}`);
      return names;
    },
    get rowNames() {
      rowNames ??= parts.rowNames?.();
      return rowNames;
    },
    indexOf: (nameOrNumber) => findColumn(path, table.names, nameOrNumber),
    numbers(columns, options = {}) {
      checkOptions(options, ["missing"]);
      const missing = checkChoice("missing", options.missing ?? "allow", ["allow", "refuse"]);
      columns?.forEach(checkColumn);
      const own = settle(columns ?? allColumns(), true);
      const faults = faultsIn(own, columns, missing);
      if (faults.length > 0) throw faultError(path, faults);
      return selected(own, columns);
    },
    labels(column) {
      const faults = table.labelFaults(checkColumn(column));
      if (faults.length > 0) throw faultError(path, faults);
      return textOf(content(), column) ?? Array.from(table.column(column));
    },
    labelFaults(column, isGap = isMissingLabel) {
      const texts = textOf(content(), column) ?? (isGap === isMissingLabel ? undefined : table.texts(column));
      const gaps = texts
        ? gapsAmong(texts, "label", isGap)
        : gapsAmong(table.column(column), "label", Number.isNaN);
      return located(column, gaps);
    },
    cells(column) {
      const texts = textOf(content(), column);
      const isSpelt = (text: string): boolean =>
        (isCode(text) && !text.includes(",")) || !Number.isNaN(parseTruth(text));
      return Array.from(table.column(column), (value, i) =>
        texts && (Number.isNaN(value) || isSpelt(texts[i])) ? texts[i] : value,
      );
    },
    texts(column) {
      checkColumn(column);
      const spelt = (value: number): string => (Number.isNaN(value) ? "" : String(value));
      return content().texts?.(column) ?? Array.from(table.column(column), spelt);
    },
    isText(column) {
      checkColumn(column);
      return Boolean(content().columns?.[column].fault) && table.column(column).every(Number.isNaN);
    },
    using(columns) {
      if (!parts.settle) return table;
      const own = parts.settle(columns, false);
      return tableOf({ ...parts, content: () => own, settle: undefined, isInDoubt: undefined });
    },
    decimalOf(columns) {
      const { decimal, columns: readers } = content();
      const isMarked = (j: number) =>
        readers && (readers[j].vote ?? readers[j].doubts["."] ?? readers[j].doubts[","]);
      return columns.some(isMarked) ? decimal : undefined;
    },
    column: (column) => content().values.column(column),
    values: (columns) => selected(content(), columns),
    faults: (columns, missing) => faultsIn(content(), columns, missing),
    unitOf: (column) => content().columns?.[column].units.usual() ?? "",
    lineOf: (row) => lines?.[row] ?? row + 1,
  };
  return withCells(table, {
    values: () => content().values,
    textOf: (column) => textOf(content(), column),
    isNominal: (column) => parts.isNominal?.(column) ?? false,
    rowNames: () => table.rowNames,
    using: table.using,
  });
}
