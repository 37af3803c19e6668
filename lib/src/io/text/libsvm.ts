import { LimitError } from "../../core/errors.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { isMissingLabel, parseNumber, quote } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { type Table, tableOf } from "../table.js";
import { records, WHITESPACE } from "./records.js";

/** Every feature up to the largest index takes memory, however short the file. */
const LIBSVM_FEATURES = 2 ** 25;

/** Whether the first line with more than a label goes on with index:value pairs. */
export function looksLikeLibsvm(text: string): boolean {
  const lines = text
    .slice(0, 2 ** 16)
    .split("\n")
    .map((line) => line.split("#")[0].trim().split(/\s+/));
  const [label, pair] = lines.find((tokens) => tokens.length > 1) ?? [];
  return pair !== undefined && /^[-+.\d][-+.,\de]*$/i.test(label) && /^(\d+|qid):[^:,;]+$/.test(pair);
}

/** The label is column 0, and the features follow it. */
export function libsvmTable(path: string, text: string, warnings: string[]): Table {
  const source = { path, text, delimiter: WHITESPACE };
  let capacity = 1;
  for (let k = 0; k < text.length; k++) if (text[k] === ":" || text[k] === "\n") capacity++;
  const [rowIndices, indices] = [new Int32Array(capacity), new Int32Array(capacity)];
  const values = new Float64Array(capacity);
  const lines: number[] = [];
  let [count, least, largest] = [0, 1, 0];
  const seen = new Set<number>();
  for (const { cells, line, remark } of records(source)) {
    if (remark || cells.length === 0) continue;
    seen.clear();
    for (const [k, cell] of cells.entries()) {
      if (cell[0] === "#" && k > 0) break;
      if (k === 1 && /^qid:\d+$/.test(cell)) continue;
      const fail = (cause: string) =>
        new FileError(path, `row ${line}, column ${k + 1}: ${quote(cell)} ${cause}`);
      if (k > 0 && !/^\d+:./.test(cell)) throw fail("is not of the form index:value");
      const colon = k === 0 ? -1 : cell.indexOf(":");
      const index = k === 0 ? -1 : Number(cell.slice(0, colon));
      if (index > LIBSVM_FEATURES) {
        throw new LimitError(
          path,
          `row ${line}: the index in ${quote(cell)} is past the limit of ${LIBSVM_FEATURES}`,
        );
      }
      if (seen.has(index)) throw fail("repeats an index of its row");
      seen.add(index);
      const written = cell.slice(colon + 1);
      const value = written.includes(",") ? Number.NaN : parseNumber(written);
      if (Number.isNaN(value) && !isMissingLabel(written))
        throw fail(k === 0 ? "is not one numeric label" : "holds no finite number");
      if (index === 0) least = 0;
      largest = Math.max(largest, index);
      if (value === 0) continue;
      rowIndices[count] = lines.length;
      indices[count] = index;
      values[count++] = value;
    }
    lines.push(line);
  }
  if (lines.length === 0) throw new FileError(path, "holds no data");
  if (least === 0) warnings.push("has a feature of index 0, so its features are counted from 0");
  const columns = largest - least + 2;
  const matrix = SparseMatrix.fromTriplets({
    rows: lines.length,
    columns,
    rowIndices: rowIndices.subarray(0, count),
    columnIndices: indices.subarray(0, count).map((index) => (index < 0 ? 0 : index - least + 1)),
    values: values.subarray(0, count),
  });
  const names = () => Array.from({ length: columns }, (_, j) => (j === 0 ? "label" : `${j - 1 + least}`));
  return tableOf({ path, values: matrix, warnings, names, labelColumn: 0, lines });
}
