/** A table's columns in memory that every thread sees, in a form that is quick to send however many they are. */
import type { Vector } from "../linalg/vector.js";
import type { Column } from "../tables/columns.js";

export interface SharedColumns {
  /** The room that the table was read into, if that is shared, and a copy of the other columns' numbers. */
  readonly stores: readonly [read: Vector, copied: Vector];
  readonly rows: Int32Array;
  /** For each column: where its numbers begin in the first store, or −1; how many they are; and whether it has their rows too. */
  readonly starts: Vector;
  readonly lengths: Int32Array;
  readonly isSparse: Uint8Array;
  /** By the columns' places. */
  readonly levels: ReadonlyMap<number, readonly string[]>;
}

export const sharedZeros = (length: number): Vector => new Float64Array(new SharedArrayBuffer(8 * length));

/** They have what a job needs, and no names. */
export function columnsIn({
  stores: [read, copied],
  rows,
  starts,
  lengths,
  isSparse,
  levels,
}: SharedColumns): Column[] {
  let [entries, places] = [0, 0];
  return Array.from(lengths, (length, index) => {
    const start = starts[index];
    if (start < 0) entries += length;
    places += isSparse[index] * length;
    return {
      name: "",
      index,
      type: levels.has(index) ? "category" : "number",
      numbers: start < 0 ? copied.subarray(entries - length, entries) : read.subarray(start, start + length),
      rows: isSparse[index] ? rows.subarray(places - length, places) : undefined,
      levels: levels.get(index),
    };
  });
}

/** Moves the entries that are not shared yet, so that the columns use the shared memory too. */
export function share(columns: readonly Column[]): SharedColumns {
  const total = (size: (column: Column, c: number) => number): number =>
    columns.reduce((before, column, c) => before + size(column, c), 0);
  const read = columns.find(({ numbers, rows }) => !rows && numbers.buffer instanceof SharedArrayBuffer)
    ?.numbers.buffer;
  const starts = Float64Array.from(
    columns.map(({ numbers, rows }) => (!rows && numbers.buffer === read ? numbers.byteOffset / 8 : -1)),
  );
  const levels = new Map<number, readonly string[]>();
  const shared: SharedColumns = {
    stores: [
      read ? new Float64Array(read) : sharedZeros(0),
      sharedZeros(total(({ numbers }, c) => (starts[c] < 0 ? numbers.length : 0))),
    ],
    rows: new Int32Array(new SharedArrayBuffer(total(({ rows }) => rows?.byteLength ?? 0))),
    starts,
    lengths: Int32Array.from(columns.map(({ numbers }) => numbers.length)),
    isSparse: Uint8Array.from(columns.map(({ rows }) => (rows ? 1 : 0))),
    levels,
  };
  for (let c = 0, entries = 0, places = 0; c < columns.length; c++) {
    const column = columns[c];
    if (column.levels) levels.set(c, column.levels);
    if (starts[c] >= 0) continue;
    const { length } = column.numbers;
    const numbers = shared.stores[1].subarray(entries, entries + length);
    const rows = column.rows && shared.rows.subarray(places, places + length);
    numbers.set(column.numbers);
    rows?.set(column.rows ?? []);
    [entries, places] = [entries + length, places + (rows ? length : 0)];
    Object.assign(column, rows ? { numbers, rows } : { numbers });
  }
  return shared;
}
