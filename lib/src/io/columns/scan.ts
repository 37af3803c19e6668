import { LimitError } from "../../core/errors.js";
import { LIMITS } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Decimal } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { ColumnReader } from "./column-reader.js";
import { type RawTable, unnamedColumns } from "./raw.js";
import { isSummaryWord, type LabelledRow } from "./totals.js";

/** A table's numbers under one decimal mark, without the columns that name its rows. */
export interface Scan {
  /** NaN where a cell is missing or text. */
  readonly values: DenseMatrix;
  readonly columns: readonly ColumnReader[];
  readonly lines: Int32Array;
  readonly hasRowNames: boolean;
  /** The cells that say "Total" or the like. */
  readonly summaries: readonly LabelledRow[];
}

function pass(raw: RawTable, decimal: Decimal, warnings: string[], units?: readonly string[]): Scan {
  const { path, capacity } = raw;
  const first = unnamedColumns(raw.names);
  const width = raw.width - first;
  const columns = Array.from({ length: width }, (_, j) => new ColumnReader(decimal, units?.[j]));
  const [data, lines] = [new Float64Array(capacity * width), new Int32Array(capacity)];
  const summaries: LabelledRow[] = [];
  let [rows, used, hasRowNames] = [0, Math.max(raw.leastWidth - first, 1), false];
  for (const { cells, line } of raw.rows(warnings)) {
    if (rows === capacity) {
      if ((rows + 1) * raw.width <= LIMITS.denseEntries)
        throw new FileError(path, `row ${line}: most rows lack their cells`);
      throw new LimitError(path, `is past the limit of ${LIMITS.denseEntries} cells`);
    }
    for (let j = -first; j < width; j++) {
      const cell = cells[first + j];
      const value = j < 0 ? Number.NaN : columns[j].read(cell, rows);
      if (j >= 0) data[rows * width + j] = value;
      if (!cell && cell !== 0) continue;
      if (j < 0) hasRowNames = true;
      if (j >= used) used = j + 1;
      if (Number.isNaN(value) && typeof cell === "string" && isSummaryWord(cell))
        summaries.push({ row: rows, column: j, label: cell });
    }
    lines[rows++] = line;
  }
  if (used < width) for (let i = 0; i < rows; i++) data.copyWithin(i * used, i * width, i * width + used);
  const values = new DenseMatrix(rows, used, data.subarray(0, rows * used));
  return { values, columns: columns.slice(0, used), lines, hasRowNames, summaries };
}

/** Keeps numbers only. Text is read again when it is asked for. */
export function scan(raw: RawTable, decimal: Decimal, warnings: string[] = []): Scan {
  const first = pass(raw, decimal, warnings);
  if (!first.columns.some(({ units }) => units.isMixed())) return first;
  const usual = first.columns.map(({ units }) => units.usual());
  return pass(raw, decimal, [], usual);
}
