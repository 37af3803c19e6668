import { checkDenseSize } from "../../core/validate.js";
import { FileError, type ModelNames, type ModelReading } from "../../io/index.js";
import type { FileTable } from "../../io/table.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Matrix } from "../../linalg/input.js";
import type { Triplets } from "../../linalg/sparse.js";
import { complete } from "../../tasks/complete.js";
import { warnOfAxes } from "../axes.js";
import { checkColumns, featureColumns } from "../columns.js";
import { featuresOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { readingOf } from "../memory.js";
import { extensionOf, type Labelled, modelWriter } from "../outputs.js";
import { copiedNames, namedBy, rowNamesOf, warnOfRowNames } from "../row-names.js";
import { abridged, MAX_PRINTED_ENTRIES, short } from "../text.js";
import { readTriplets, tripletColumns } from "../triplets.js";

export const unreachableHint = (): string[] => ["Give a larger --epsilon, or --epsilon auto."];

interface Observed extends Pick<Labelled, "rowNames" | "corner"> {
  entries: Matrix | Triplets;
  names: ModelNames;
  reading: ModelReading;
}

function fromTriplets(whole: FileTable, invocation: Invocation): Observed {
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

/** A first column of text or of ids names the rows. */
function fromGrid(whole: FileTable, invocation: Invocation): Observed {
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

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases, warn } = invocation;
  const table = invocation.table(files[0]);
  checkColumns(table, [flags.features, flags.ignore, flags.rowNames]);
  const { entries, names, reading, rowNames, corner } = (flags.triplets ? fromTriplets : fromGrid)(
    table,
    invocation,
  );
  for (const path of flags.out ?? [])
    if (extensionOf(path) !== ".json") checkDenseSize(path, entries.rows, entries.columns);
  aliases.M = files[0];
  const result = complete(entries, { ...options, onIteration });
  const { left, right, rank, singularValues, residual, epsilon, status } = result;
  for (const [what, blank, known] of [
    ["rows", result.unobservedRows, names.rows],
    ["columns", result.unobservedColumns, names.features],
  ] as const) {
    if (blank.length > 0)
      warn(
        `these ${what} have no known entry, and stay NaN: ${abridged(blank.map((k) => known?.[k] ?? k + 1))}`,
      );
  }
  const printed = flags.json && left.rows * right.rows <= MAX_PRINTED_ENTRIES;
  return {
    fields: { ...result, ...(printed ? { matrix: result.matrix } : {}), ...names },
    summary: [
      `Rank ${rank} for ${left.rows} × ${right.rows}: ${status}`,
      ...(names.features ? [`columns ${abridged(names.features)}`] : []),
      `singular values ${abridged(Array.from(singularValues, short)) || "none"}`,
      `residual ${short(residual)}, epsilon ${short(epsilon)}`,
    ],
    write: modelWriter(result, { names, reading }, () => ({
      values: result.matrix,
      header: names.features,
      rowNames,
      corner,
    })),
  };
}
