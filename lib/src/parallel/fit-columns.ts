/** A table's columns in memory that every thread sees, in a form that is quick to send however many they are. */
import type { Vector } from "../linalg/vector.js";
import type { Column } from "../tables/columns.js";

export interface SharedColumns {
  readonly numbers: Vector;
  readonly rows: Int32Array;
  /** For each column: how many numbers it stores, and whether it has their rows too. */
  readonly lengths: Int32Array;
  readonly isSparse: Uint8Array;
  /** By the columns' places. */
  readonly levels: ReadonlyMap<number, readonly string[]>;
}

/** They have what a job needs, and no names. */
export function columnsIn({ numbers, rows, lengths, isSparse, levels }: SharedColumns): Column[] {
  let [entries, places] = [0, 0];
  return Array.from(lengths, (length, index) => {
    entries += length;
    places += isSparse[index] * length;
    return {
      name: "",
      index,
      type: levels.has(index) ? "category" : "number",
      numbers: numbers.subarray(entries - length, entries),
      rows: isSparse[index] ? rows.subarray(places - length, places) : undefined,
      levels: levels.get(index),
    };
  });
}

/** Moves the entries, so that the columns use the shared memory too. */
export function share(columns: readonly Column[]): SharedColumns {
  const bytes = (size: (column: Column) => number): SharedArrayBuffer =>
    new SharedArrayBuffer(columns.reduce((total, column) => total + size(column), 0));
  const levels = new Map<number, readonly string[]>();
  const shared = {
    numbers: new Float64Array(bytes(({ numbers }) => numbers.byteLength)),
    rows: new Int32Array(bytes(({ rows }) => rows?.byteLength ?? 0)),
    lengths: Int32Array.from(columns.map(({ numbers }) => numbers.length)),
    isSparse: Uint8Array.from(columns.map(({ rows }) => (rows ? 1 : 0))),
    levels,
  };
  for (const [c, { numbers, rows }] of columnsIn(shared).entries()) {
    const column = columns[c];
    numbers.set(column.numbers);
    rows?.set(column.rows ?? []);
    if (column.levels) levels.set(c, column.levels);
    Object.assign(column, rows ? { numbers, rows } : { numbers });
  }
  return shared;
}
