/** Writes a table again as it was read, with numbers in its gaps. */
import { writeAtomically } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { csvLines } from "../io/write-csv.js";
import type { DenseMatrix } from "../linalg/dense.js";
import { isMissing } from "../tables/cells.js";
import type { OwnFlags } from "./invocation.js";
import { extensionOf } from "./outputs.js";

/** A number in the manner of its column's other cells. A sum of money needs no sign to be read back. */
function spellerFor(unit: string, decimal: string): (value: number) => string {
  return (value) => (unit === "%" ? `${100 * value}%` : `${value}`).replace(".", decimal);
}

/** @param filled Has the table's rows, and a column for each of `columns`. Its NaNs leave a gap as it was. */
export function writeFilled(
  path: string,
  table: FileTable,
  columns: readonly number[],
  filled: DenseMatrix,
  flags: OwnFlags,
): void {
  const decimal = flags.decimal ?? table.decimalOf(columns) ?? ".";
  const cells = table.names.map((_, j) => table.texts(j));
  for (const [k, j] of columns.entries()) {
    const spelt = spellerFor(table.unitOf(j), decimal);
    cells[j] = cells[j].map((text, i) =>
      isMissing(text) && !Number.isNaN(filled.get(i, k)) ? spelt(filled.get(i, k)) : text,
    );
  }
  const { rowNames, named, names } = table;
  const all = rowNames ? [rowNames, ...cells] : cells;
  function* rows(): Iterable<string[]> {
    for (let i = 0; i < table.rows; i++) yield all.map((column) => column[i]);
  }
  const header = named ? [...(rowNames ? [""] : []), ...names] : undefined;
  const delimiter = extensionOf(path) === ".tsv" ? "\t" : table.delimiter === ";" ? ";" : ",";
  writeAtomically(path, csvLines(rows(), header, delimiter, all.length === 1));
}
