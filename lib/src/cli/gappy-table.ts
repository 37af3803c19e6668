/** Which columns of a table with gaps are to be filled, and which only help. */
import { FileError } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { Matrix } from "../linalg/input.js";
import { isCode, isMissing, isMissingLabel, isNumber } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import { warnOfAxes } from "./axes.js";
import { columnsNamed, featureColumns } from "./columns.js";
import { featuresOf } from "./dataset.js";
import type { Invocation } from "./invocation.js";
import { readingOf } from "./memory.js";
import type { Observed } from "./observed.js";
import { holdsIds, rowNamesOf, warnOfRowNames } from "./row-names.js";

/** A column of text helps if it has at most this many categories of at least this many rows. */
const CATEGORIES = { most: 20, leastRows: 5 };
/** Ratings share one scale, which the indicators of categories would deny them. */
const LEAST_KNOWN_SHARE = 0.5;

export interface GappyTable extends Observed {
  entries: Matrix;
  /** With the decimal mark of `columns`. */
  table: FileTable;
  /** Those that `entries` holds. */
  columns: number[];
  /** Indicators of the categories in the columns `helping`. */
  covariates?: DenseMatrix;
  helping: number[];
}

/** A few words among numbers are a fault to report. More words than numbers, true and false, or codes such as 02139 are text. */
function holdsText(table: FileTable, column: number): boolean {
  if (table.cells(column).every((cell) => typeof cell === "number")) return false;
  const [texts, values] = [table.texts(column), table.column(column)];
  const numbers = texts.filter((text, i) => !Number.isNaN(values[i]) && isNumber(text));
  const filled = texts.filter((text) => !isMissing(text));
  return 2 * numbers.length < filled.length || numbers.some((text) => /^\d+$/.test(text) && isCode(text));
}

/** One for each common category but the last, which the others imply. A gap stays a gap. */
function indicatorsOf(texts: readonly string[]): Float64Array[] {
  const counts = new Map<string, number>();
  for (const text of texts) if (!isMissingLabel(text)) counts.set(text, (counts.get(text) ?? 0) + 1);
  const common = [...counts].filter(([, count]) => count >= CATEGORIES.leastRows).sort((a, b) => a[1] - b[1]);
  const covered = common.reduce((total, [, count]) => total + count, 0);
  if (common.length > CATEGORIES.most || 2 * covered < texts.length) return [];
  return common
    .slice(0, -1)
    .map(([level]) =>
      Float64Array.from(texts, (text) => (isMissingLabel(text) ? Number.NaN : Number(text === level))),
    );
}

function knownShare(X: Matrix): number {
  if (!(X instanceof DenseMatrix)) return X.values.length / (X.rows * X.columns);
  return X.data.reduce((count, value) => count + Number(!Number.isNaN(value)), 0) / X.data.length;
}

export function gappyTable(whole: FileTable, invocation: Invocation): GappyTable {
  const { flags, warn } = invocation;
  const found = rowNamesOf(whole, flags);
  const named = new Set(columnsNamed(whole, flags.features ?? []));
  const chosen = featureColumns(whole, flags, found?.column);
  if (found?.isGuess) warnOfRowNames(whole, found.column as number, invocation);
  const texts = new Set(whole.hasCells ? chosen.filter((j) => holdsText(whole, j)) : []);
  const ids = chosen.filter(
    (j) => flags.rowNames !== false && !named.has(j) && !texts.has(j) && holdsIds(whole, j),
  );
  if (ids.length > 0)
    warn(
      `${whole.path}: ${listed(ids.map((j) => whole.names[j]))} was taken for an id, and only copied; --no-row-names makes it data`,
    );
  const columns = chosen.filter((j) => !texts.has(j) && !ids.includes(j));
  if (columns.length === 0) throw new FileError(whole.path, "has no column of numbers to fill");
  const unfilled = [...texts].filter((j) => whole.texts(j).some(isMissingLabel));
  if (unfilled.length > 0)
    warn(
      `${whole.path}: only numbers are filled, so the gaps stay in the text of ${listed(unfilled.map((j) => whole.names[j]))}`,
    );
  const table = whole.using(columns);
  const { X, names } = featuresOf(table, columns, "allow");
  warnOfAxes(table, columns, invocation);

  const share = knownShare(X);
  if (share === 1)
    warn(
      `${table.path} has no gap among its numbers. If its lines are a row, a column and a value, add --triplets`,
    );
  const groups =
    share < LEAST_KNOWN_SHARE ? [] : [...texts].map((j) => ({ j, indicators: indicatorsOf(whole.texts(j)) }));
  const indicators = groups.flatMap((group) => group.indicators);
  return {
    entries: X,
    table,
    columns,
    covariates:
      indicators.length > 0
        ? DenseMatrix.from(X.rows, indicators.length, (i, k) => indicators[k][i])
        : undefined,
    helping: groups.filter((group) => group.indicators.length > 0).map(({ j }) => j),
    names: found ? { ...names, rows: [...found.names] } : names,
    reading: {
      ...readingOf(table, { columns }, flags),
      rowsByNumber: found?.names.some(isNumber) === false || undefined,
    },
  };
}
