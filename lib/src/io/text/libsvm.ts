import { LimitError } from "../../core/errors.js";
import { counted } from "../../display/summary.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { isMissingLabel, parseNumber, quote } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { type FileTable, matrixTable, type Notices } from "../table.js";
import { skippedLines, type TableOptions } from "./options.js";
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
export function libsvmTable(path: string, text: string, options: TableOptions, notices: Notices): FileTable {
  const source = { path, text, delimiter: WHITESPACE, skips: skippedLines(options) };
  const base = options.indexBase ?? options.usual?.indexBase;
  let capacity = 1;
  for (let k = 0; k < text.length; k++) if (text[k] === ":" || text[k] === "\n") capacity++;
  const [rowIndices, indices] = [new Int32Array(capacity), new Int32Array(capacity)];
  const values = new Float64Array(capacity);
  const lines: number[] = [];
  let [count, zeros, largest] = [0, 0, 0];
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
      if (index === 0 && options.indexBase === 1)
        throw fail("has the index 0, but the features count from 1");
      if (index === 0) zeros++;
      largest = Math.max(largest, index);
      if (value === 0 || (index === 0 && base === 1)) continue;
      rowIndices[count] = lines.length;
      indices[count] = index;
      values[count++] = value;
    }
    lines.push(line);
  }
  if (lines.length === 0) throw new FileError(path, "holds no data");
  const least = base ?? (zeros > 0 ? 0 : 1);
  if (zeros > 0 && base === undefined)
    notices.warnings.push("has a feature of index 0, so its features are counted from 0");
  if (zeros > 0 && base === 1) {
    const cause = `the feature of index 0 was left out of ${counted(zeros, "row")}, as the model's data had none`;
    notices.warnings.push(
      `${cause}; if every index here is one lower than there, set the option indexBase to 0`,
    );
  }
  const columns = largest - least + 2;
  const matrix = SparseMatrix.fromTriplets({
    rows: lines.length,
    columns,
    rowIndices: rowIndices.subarray(0, count),
    columnIndices: indices.subarray(0, count).map((index) => (index < 0 ? 0 : index - least + 1)),
    values: values.subarray(0, count),
  });
  // A model knows its features by the numbers that they had in its own data.
  const firstName = options.usual?.indexBase ?? least;
  const names = () => Array.from({ length: columns }, (_, j) => (j === 0 ? "label" : `${j - 1 + firstName}`));
  return matrixTable(matrix, { path, notices, names, labelColumn: 0, indexBase: least, lines });
}
