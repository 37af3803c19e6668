/** The known entries of a matrix, from a grid with gaps or from triplets. */
import { checkDenseSize } from "../core/validate.js";
import { FileError, type ModelNames, type ModelReading } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { Matrix } from "../linalg/input.js";
import type { Triplets } from "../linalg/sparse.js";
import { warnOfAxes } from "./axes.js";
import { featureColumns } from "./columns.js";
import { featuresOf } from "./dataset.js";
import type { Invocation, OwnFlags } from "./invocation.js";
import { readingOf } from "./memory.js";
import { extensionOf, type Labelled } from "./outputs.js";
import { copiedNames, namedBy, rowNamesOf, warnOfRowNames } from "./row-names.js";
import { abridged } from "./text.js";
import { readTriplets, tripletColumns } from "./triplets.js";

export interface Observed extends Pick<Labelled, "rowNames" | "corner"> {
  entries: Matrix | Triplets;
  names: ModelNames;
  reading: ModelReading;
}

export function fromTriplets(whole: FileTable, invocation: Invocation): Observed {
  const { flags } = invocation;
  const all = featureColumns(whole, flags, flags.rowNames ? whole.indexOf(flags.rowNames) : undefined);
  const columns = tripletColumns(whole, all, invocation);
  if (!columns)
    throw new FileError(
      whole.path,
      `has ${all.length} columns, but --triplets needs 3; choose them with --features row,column,value from ${abridged(whole.names)}`,
    );
  const table = whole.using([columns[2]]);
  const {
    entries,
    names: [rows, features],
  } = readTriplets(table, columns, invocation);
  const headings = table.named ? columns.map((j) => table.names[j]) : undefined;
  const reading = {
    ...readingOf(table, { columns: columns.slice(0, 2), target: columns[2] }, flags),
    headings,
  };
  return { entries, names: { rows, features }, reading, rowNames: rows, corner: headings?.[0] };
}

/** Before the work: all but a saved model hold every cell of the matrix. */
export function checkRoom({ rows, columns }: Matrix | Triplets, { out = [] }: OwnFlags): void {
  for (const path of out) if (extensionOf(path) !== ".json") checkDenseSize(path, rows, columns);
}

/** A first column of text or of ids names the rows. */
export function fromGrid(whole: FileTable, invocation: Invocation): Observed {
  const { flags, warn } = invocation;
  const all = featureColumns(whole, flags);
  const isText = flags.rowNames === undefined && all.length > 1 && whole.isText(all[0]);
  const found = isText ? namedBy(whole, all[0]) : rowNamesOf(whole, flags);
  const columns = all.filter((j) => j !== found?.column);
  const isColumn = columns.length < all.length;
  if (isColumn && found?.isGuess) warnOfRowNames(whole, found.column as number, invocation);
  const table = whole.using(columns);
  const { X, names } = featuresOf(table, columns, "allow");
  warnOfAxes(table, columns, invocation, true);
  if (X instanceof DenseMatrix && !X.data.some(Number.isNaN)) {
    warn(`${table.path} has no empty cell. If its lines are a row, a column and a value, add --triplets`);
  }
  const copied = copiedNames(found, table, invocation) ?? (isColumn ? found : undefined);
  if (found && !copied && flags.out?.some((path) => /\.[ct]sv$/i.test(path)))
    warn("the filled table will not have the names of its rows; to copy them there, add --keep-row-names");
  return {
    entries: X,
    names: found ? { ...names, rows: [...found.names] } : names,
    reading: { ...readingOf(table, { columns }, flags), rowsByNumber: found && !copied ? true : undefined },
    rowNames: copied?.names,
    corner: copied?.heading,
  };
}
