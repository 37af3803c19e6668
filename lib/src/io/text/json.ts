/** The tables in JSON: arrays of rows or of records, and each form that pandas writes. */
import { quote } from "../../tables/cells.js";
import { type Grid, gridTable } from "../columns/typed.js";
import type { Contents, Entry } from "../entry.js";
import { FileError } from "../file-error.js";
import type { Cell } from "../grid.js";
import type { FileTable, Notices } from "../table.js";
import { isRecord, isScalar, type JsonObject, jsonText, nameOf, parseJson } from "./json-parse.js";
import type { TableOptions } from "./options.js";

const SHAPES = "an array of numbers, of rows or of records";

const cellOf = (value: unknown): Cell => (isScalar(value) ? ((value ?? null) as Cell) : jsonText(value));
const fieldOf = (record: JsonObject, key: string): Cell =>
  Object.hasOwn(record, key) ? cellOf(record[key]) : null;
const areNumbers = (keys: readonly string[]): boolean => keys.every((key) => /^\d+$/.test(nameOf(key)));

function keysOf(records: readonly JsonObject[]): string[] {
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
  return [...keys];
}

function recordGrid(records: readonly JsonObject[]): Grid {
  const keys = keysOf(records);
  const row = (i: number): Cell[] => keys.map((key) => fieldOf(records[i], key));
  return { rows: records.length, columns: keys.length, names: keys.map(nameOf), row };
}

function listGrid(path: string, list: unknown[]): Grid {
  const [first] = list;
  const rows = list.length;
  const check = (fits: (row: unknown) => boolean, wanted: string): void => {
    const odd = list.findIndex((row) => !fits(row));
    if (odd >= 0) throw new FileError(path, `row ${odd + 1} is not ${wanted}, as row 1 is`);
  };
  if (Array.isArray(first)) {
    check((row) => Array.isArray(row) && row.length === first.length, `an array of ${first.length} entries`);
    return { rows, columns: first.length, row: (i) => (list[i] as unknown[]).map(cellOf) };
  }
  if (!isRecord(first)) return { rows, columns: 1, row: (i) => [cellOf(list[i])] };
  check(isRecord, "a record");
  return recordGrid(list as JsonObject[]);
}

function withRowNames(grid: Grid, rowNames: readonly unknown[]): Grid {
  const names = grid.names ?? Array.from({ length: grid.columns }, (_, j) => `${j + 1}`);
  return {
    ...grid,
    columns: grid.columns + 1,
    names: ["", ...names],
    row: (i) => [cellOf(rowNames[i]), ...grid.row(i)],
  };
}

/** An object of objects: pandas puts the columns outside by default, and the rows with orient="index". */
function nestedGrid(root: Record<string, JsonObject>, { warn }: Notices): Grid {
  const [outer, parts] = [Object.keys(root), Object.values(root)];
  const inner = keysOf(parts);
  const isMixed = (cells: readonly Cell[]): boolean =>
    new Set(cells.flatMap((cell) => (cell === null ? [] : [typeof cell]))).size > 1;
  const hasNumbersOutside = areNumbers(outer) && !areNumbers(inner);
  const hasMixedParts = parts.some((part) => isMixed(Object.values(part).map(cellOf)));
  const hasMixedFields = inner.some((key) => isMixed(parts.map((part) => fieldOf(part, key))));
  const isLong = outer.length > inner.length;
  const hasRowsOutside = hasMixedParts === hasMixedFields ? hasNumbersOutside && isLong : hasMixedParts;
  if (hasMixedParts === hasMixedFields && !areNumbers(inner) && (isLong || hasNumbersOutside)) {
    const taken = `its outer keys, such as ${quote(nameOf(outer[0]))}, were taken for ${hasRowsOutside ? "rows" : "columns"}`;
    warn(`${taken}; if that is wrong, save it with orient="split"`);
  }
  if (hasRowsOutside) return withRowNames(recordGrid(parts), outer.map(nameOf));
  const row = (i: number): Cell[] => parts.map((part) => fieldOf(part, inner[i]));
  return withRowNames(
    { rows: inner.length, columns: outer.length, names: outer.map(nameOf), row },
    inner.map(nameOf),
  );
}

/** pandas' orient="split". */
function splitGrid(path: string, { columns, index, data, name }: JsonObject): Grid {
  const grid = listGrid(path, data as unknown[]);
  const names = (Array.isArray(columns) ? columns : [name ?? "1"]).map((each) => String(cellOf(each)));
  if (names.length !== grid.columns)
    throw new FileError(path, `names ${names.length} columns, but its rows have ${grid.columns}`);
  if (!Array.isArray(index)) return { ...grid, names };
  if (index.length !== grid.rows)
    throw new FileError(path, `has an index of ${index.length} rows, but its data have ${grid.rows}`);
  return withRowNames({ ...grid, names }, index);
}

function wholeGrid(path: string, root: JsonObject, notices: Notices): (() => Grid) | undefined {
  const [keys, values] = [Object.keys(root), Object.values(root)];
  const { columns, data } = root;
  const isSplit =
    Array.isArray(data) && keys.every((key) => ["columns", "index", "data", "name"].includes(key));
  if (isSplit && (Array.isArray(columns) ? Array.isArray(data[0]) : "index" in root && "name" in root))
    return () => splitGrid(path, root);
  if (keys.length === 0) return undefined;
  if (values.every((value) => isRecord(value) && Object.values(value).some(isScalar)))
    return () => nestedGrid(root as Record<string, JsonObject>, notices);
  if (!values.every(isScalar)) return undefined;
  // A Series, or else one record.
  return () =>
    areNumbers(keys) ? withRowNames(listGrid(path, values), keys.map(nameOf)) : recordGrid([root]);
}

export function jsonContents(path: string, text: string, options: TableOptions, notices: Notices): Contents {
  const tableOf = (grid: Grid): FileTable => gridTable(path, grid, options, notices);
  const entryOf = (name: string, value: unknown): Entry => {
    if (Array.isArray(value) && value.length > 0) {
      const [first] = value;
      const size = `${value.length} × ${Array.isArray(first) ? first.length : 1}`;
      const description = isRecord(first) ? `${value.length} records` : `${size} array`;
      return { name, description, readable: true, table: () => tableOf(listGrid(path, value)) };
    }
    const description = Array.isArray(value) ? "empty array" : value === null ? "null" : typeof value;
    const table = (): never => {
      throw new FileError(
        path,
        `${name === "" ? "its content" : quote(name)} (${description}) is not ${SHAPES}`,
      );
    };
    return { name, description, readable: false, table };
  };
  const root = parseJson(path, text);
  if (!isRecord(root)) return { entries: [entryOf("", root)] };
  const entries = Object.entries(root).map(([key, value]) => entryOf(nameOf(key), value));
  const grid = wholeGrid(path, root, notices);
  if (grid) return { entries, whole: () => tableOf(grid()) };
  const lists = Object.values(root) as unknown[][];
  const isFlat = lists.every(
    (list) => Array.isArray(list) && list.length === lists[0].length && list.every(isScalar),
  );
  if (!isFlat || lists.length === 0) return { entries };
  const names = entries.map(({ name }) => name);
  const row = (i: number): Cell[] => lists.map((list) => cellOf(list[i]));
  return {
    entries,
    areColumns: true,
    whole: () => tableOf({ rows: lists[0].length, columns: names.length, names, row }),
  };
}
