import type { Random } from "../core/random.js";
import { entryColumns, entryCounts, SparseMatrix } from "./sparse.js";

/** The entries to fit, and a share of them set aside, but never the last of a row or a column. */
export function holdOut(observed: SparseMatrix, share: number, random: Random): [SparseMatrix, SparseMatrix] {
  const { rows, columns, columnStarts, rowIndices, values } = observed;
  const columnOf = entryColumns(columnStarts);
  const [inRow, inColumn] = entryCounts(observed);
  const held = new Uint8Array(values.length);
  for (const k of random.sample(values.length, Math.ceil(share * values.length))) {
    if (inRow[rowIndices[k]] === 1 || inColumn[columnOf[k]] === 1) continue;
    inRow[rowIndices[k]]--;
    inColumn[columnOf[k]]--;
    held[k] = 1;
  }
  const part = (mark: number): SparseMatrix => {
    const chosen = (_: number, k: number): boolean => held[k] === mark;
    return SparseMatrix.fromTriplets({
      rows,
      columns,
      rowIndices: rowIndices.filter(chosen),
      columnIndices: columnOf.filter(chosen),
      values: values.filter(chosen),
    });
  };
  return [part(0), part(1)];
}
