import type { Cell } from "../grid.js";

export interface CellRow {
  /** Text is trimmed. Cells that are not there are gaps. */
  readonly cells: readonly Cell[];
  /** What messages call the row: in text its line, and elsewhere its place from 1. */
  readonly line: number;
}

/** A table's cells as any format gives them, before it is known what they mean. */
export interface RawTable {
  readonly path: string;
  readonly width: number;
  /** At least the number of rows. */
  readonly capacity: number;
  readonly names?: readonly string[];
  /** Columns past this many are dropped from the end if they are empty. */
  readonly leastWidth: number;
  readonly delimiter?: string;
  /** The columns that are declared to be categories. */
  readonly nominal?: ReadonlySet<number>;
  /** It can be called again, and then gives the same rows. */
  rows(warnings: string[]): Iterable<CellRow>;
}

/** The leading columns that have no name, as pandas and R write those that name the rows. */
export function unnamedColumns(names: readonly string[] = []): number {
  const named = names.findLastIndex((name) => name !== "");
  let count = 0;
  while (count < named && /^(Unnamed: \d+(\.\d+)?)?$/.test(names[count])) count++;
  return count;
}

export function withoutLines(raw: RawTable, skips: (line: number) => boolean): RawTable {
  return {
    ...raw,
    *rows(warnings) {
      for (const row of raw.rows(warnings)) if (!skips(row.line)) yield row;
    },
  };
}

/** Some columns as they were written, in one pass. */
export function textsIn(raw: RawTable, columns: readonly number[]): string[][] {
  const texts = columns.map((): string[] => []);
  for (const { cells } of raw.rows([])) {
    for (const [k, j] of columns.entries()) {
      const cell = cells[j];
      texts[k].push(Number.isNaN(cell) ? "" : String(cell ?? ""));
    }
  }
  return texts;
}
