import { checkDenseSize } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { isMissing, parseNumber, quote } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { type Table, type TextColumn, tableOf } from "../table.js";

/** A `Variable` that may hold text and names. */
export interface TableVariable {
  readonly name: string;
  readonly description: string;
  readonly readable: boolean;
  table(): Table;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
const SHAPES = "an array of numbers, of rows or of records";

function parse(path: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      // Python writes NaN bare, and JSON Lines has one record a line.
      const mended = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|\bNaN\b/g, (token) =>
        token === "NaN" ? "null" : token,
      );
      const lines = mended
        .trim()
        .split("\n")
        .filter((line) => line.trim() !== "");
      const isLines = lines.length > 1 && lines.every((line) => /^(\{.*\}|\[.*\])$/.test(line.trim()));
      return isLines ? lines.map((line) => JSON.parse(line)) : JSON.parse(mended);
    } catch {
      throw new FileError(path, `is not valid JSON: ${(error as Error).message}`);
    }
  }
}

interface Grid {
  readonly rows: number;
  readonly columns: number;
  readonly names?: string[];
  at(row: number, column: number): unknown;
}

function gridOf(path: string, list: unknown[]): Grid {
  const [first] = list;
  const rows = list.length;
  const check = (fits: (row: unknown) => boolean, wanted: string): void => {
    const odd = list.findIndex((row) => !fits(row));
    if (odd >= 0) throw new FileError(path, `row ${odd + 1} is not ${wanted}, as row 1 is`);
  };
  if (Array.isArray(first)) {
    check((row) => Array.isArray(row) && row.length === first.length, `an array of ${first.length} entries`);
    return { rows, columns: first.length, at: (i, j) => (list[i] as unknown[])[j] };
  }
  if (!isRecord(first)) return { rows, columns: 1, at: (i) => list[i] };
  check(isRecord, "a record");
  const all = list as Record<string, unknown>[];
  const keys = new Set<string>();
  for (const record of all) for (const key of Object.keys(record)) keys.add(key);
  const names = [...keys];
  return {
    rows,
    columns: names.length,
    names,
    at: (i, j) => (Object.hasOwn(all[i], names[j]) ? all[i][names[j]] : null),
  };
}

function gridTable(path: string, { rows, columns, names, at }: Grid, warnings: string[]): Table {
  if (rows * columns === 0) throw new FileError(path, "holds no data");
  checkDenseSize(path, rows, columns);
  const text = new Map<number, TextColumn>();
  const cellAt = (row: number, column: number): string => {
    const entry = at(row, column);
    if (isScalar(entry)) return String(entry ?? "").trim();
    throw new FileError(path, `row ${row + 1}, column ${column + 1}: a cell cannot be an array or object`);
  };
  const values = DenseMatrix.from(rows, columns, (row, j) => {
    const entry = at(row, j);
    if (Number.isFinite(entry)) return entry as number;
    const cell = cellAt(row, j);
    const value = cell.includes(",") ? Number.NaN : parseNumber(cell);
    if (!Number.isNaN(value) || isMissing(cell)) return value;
    const column = text.get(j) ?? { cells: () => Array.from({ length: rows }, (_, i) => cellAt(i, j)) };
    text.set(j, column);
    if (typeof entry === "boolean") return Number(entry);
    column.fault ??= { row, cause: `${quote(cell)} is not a finite number` };
    return value;
  });
  return tableOf({ path, values, warnings, text, names: names && (() => names) });
}

function variableOf(path: string, name: string, value: unknown, warnings: string[]): TableVariable {
  if (Array.isArray(value) && value.length > 0) {
    const [first] = value;
    const size = `${value.length} × ${Array.isArray(first) ? first.length : 1}`;
    const description = isRecord(first) ? `${value.length} records` : `${size} array`;
    return { name, description, readable: true, table: () => gridTable(path, gridOf(path, value), warnings) };
  }
  const description = Array.isArray(value) ? "empty array" : value === null ? "null" : typeof value;
  const table = (): never => {
    throw new FileError(
      path,
      `${name === "" ? "its content" : quote(name)} (${description}) is not ${SHAPES}`,
    );
  };
  return { name, description, readable: false, table };
}

/** The arrays in a JSON file, and all of them as one table if they are flat and of one length. */
export function jsonContents(
  path: string,
  text: string,
  warnings: string[],
): { variables: TableVariable[]; whole?: () => Table } {
  const root = parse(path, text);
  if (!isRecord(root)) return { variables: [variableOf(path, "", root, warnings)] };
  const names = Object.keys(root);
  const variables = names.map((name) => variableOf(path, name, root[name], warnings));
  const lists = Object.values(root) as unknown[][];
  const flat = lists.every(
    (list) => Array.isArray(list) && list.length === lists[0].length && list.every(isScalar),
  );
  if (!flat || names.length === 0) return { variables };
  const grid: Grid = { rows: lists[0].length, columns: names.length, names, at: (i, j) => lists[j][i] };
  return { variables, whole: () => gridTable(path, grid, warnings) };
}
