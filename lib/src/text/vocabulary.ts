import { InputError } from "../core/errors.js";
import { checkInteger, describe } from "../core/validate.js";
import { SparseMatrix } from "../linalg/sparse.js";

function checkArray(name: string, value: unknown): asserts value is unknown[] {
  if (!Array.isArray(value)) throw new InputError(name, `must be an array, but is ${describe(value)}`);
}

function checkStems(name: string, stems: unknown): void {
  checkArray(name, stems);
  const at = stems.findIndex((stem) => typeof stem !== "string");
  if (at >= 0) throw new InputError(name, `entry ${at} is ${describe(stems[at])}, not a string`);
}

function checkDocuments(documents: unknown): void {
  checkArray("documents", documents);
  for (const [i, stems] of documents.entries()) checkStems(`documents[${i}]`, stems);
}

/** The `size` stems that occur most often, in alphabetical order. Ties go to the earlier in that order. */
export function buildVocabulary(documents: string[][], size = 1899): string[] {
  checkDocuments(documents);
  checkInteger("size", size, 1);
  const counts = new Map<string, number>();
  for (const stems of documents) for (const stem of stems) counts.set(stem, (counts.get(stem) ?? 0) + 1);
  return [...counts]
    .sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1))
    .slice(0, size)
    .map(([stem]) => stem)
    .sort();
}

/** Entry (i, j) is 1 if document i holds `vocabulary[j]`, else 0. */
export function bagOfWords(documents: string[][], vocabulary: string[]): SparseMatrix {
  checkDocuments(documents);
  checkStems("vocabulary", vocabulary);
  const columnOf = new Map<string, number>();
  for (const [column, stem] of vocabulary.entries()) {
    if (columnOf.has(stem)) throw new InputError("vocabulary", `holds ${describe(stem)} more than once`);
    columnOf.set(stem, column);
  }
  const rowIndices: number[] = [];
  const columnIndices: number[] = [];
  for (const [row, stems] of documents.entries()) {
    for (const stem of new Set(stems)) {
      const column = columnOf.get(stem);
      if (column === undefined) continue;
      rowIndices.push(row);
      columnIndices.push(column);
    }
  }
  const values = new Float64Array(rowIndices.length).fill(1);
  const shape = { rows: documents.length, columns: vocabulary.length };
  return SparseMatrix.fromTriplets({ ...shape, rowIndices, columnIndices, values });
}

/** Drops empty messages, and those whose stems repeat an earlier one's and could leak into a test set. */
export function withoutRepeats<T extends { stems: string[] }>(messages: T[]): T[] {
  checkArray("messages", messages);
  const seen = new Set<string>();
  return messages.filter((message, i) => {
    checkStems(`messages[${i}].stems`, message?.stems);
    const key = JSON.stringify(message.stems);
    if (message.stems.length === 0 || seen.has(key)) return false;
    seen.add(key);
    return true;
  });
}
