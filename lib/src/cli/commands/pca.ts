import type { FileTable } from "../../io/table.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { nameColumns } from "../../linalg/frames.js";
import { type Matrix, toDense } from "../../linalg/input.js";
import { sum } from "../../linalg/vector.js";
import { type Notice, noticeCovariance } from "../../tasks/problems/noticed-covariance.js";
import { type SparsePcaOptions, sparsePca } from "../../tasks/sparse-pca.js";
import { warnOfAxes } from "../axes.js";
import { checkColumns, featureColumns } from "../columns.js";
import { dataColumns, featuresOf, refuseFaults } from "../dataset.js";
import { inFlags } from "../flag-words.js";
import type { Invocation, Report } from "../invocation.js";
import { readingOf } from "../memory.js";
import { extensionOf, modelWriter } from "../outputs.js";
import { type RowNames, rowNamesOf } from "../row-names.js";
import { counted, nonzeroLines } from "../text.js";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/**
 * The columns that the rows would stand for in a covariance matrix, in their order: all that the file has, so that
 * choosing columns chooses rows too, or else those in use.
 */
function columnsOfRows(table: FileTable, used: readonly number[], rowNames?: RowNames): number[] | undefined {
  const all = featureColumns(table, {}, rowNames?.column);
  return [all, used.toSorted((a, b) => a - b)].find(
    (columns) => columns.length === table.rows && new Set([...columns, ...used]).size === table.rows,
  );
}

function noticeIn(table: FileTable, square: readonly number[] | undefined, rowNames?: RowNames): Notice {
  if (!square || table.faults(square, "refuse").length > 0) return { covariance: false, notes: [] };
  const isLabelled = table.named && square.every((j, i) => table.names[j] === rowNames?.names[i]);
  return noticeCovariance(table.values(square), isLabelled);
}

/** The covariances among `columns`. Printed tables often leave one triangle blank. */
function blockOf(table: FileTable, columns: readonly number[], square: readonly number[]): Matrix {
  const given = toDense(table.values(columns)).selectRows(columns.map((j) => square.indexOf(j)));
  const block = DenseMatrix.from(given.rows, given.columns, (i, j) =>
    Number.isNaN(given.get(i, j)) ? given.get(j, i) : given.get(i, j),
  );
  if (!block.data.every(Number.isFinite)) refuseFaults(table, table.faults(columns, "refuse"), columns);
  const names = columns.map((j) => table.names[j]);
  return nameColumns(block, names);
}

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases, warn } = invocation;
  const { covariance: said } = options as SparsePcaOptions;
  // The row of a column that sums others looks like a row of totals.
  const whole = invocation.table(files[0], said ? { totals: "keep" } : {});
  checkColumns(whole, [flags.features, flags.ignore, flags.rowNames]);
  const rowNames = rowNamesOf(whole, flags);
  const columns = dataColumns(whole, rowNames, invocation);
  const data = whole.using(columns);
  const square = columnsOfRows(data, columns, rowNames);
  const { covariance, notes } =
    said === undefined ? noticeIn(data, square, rowNames) : { covariance: said, notes: [] };
  const block = covariance && square ? blockOf(data, columns, square) : undefined;
  const { X, names, nameOf } = featuresOf(data, columns, block ? "allow" : "refuse");
  if (!covariance) warnOfAxes(data, columns, invocation, true);
  for (const note of notes) warn(`${files[0]}: ${note}`);
  aliases.X = files[0];
  const result = sparsePca(block ?? X, { ...options, covariance, onIteration });
  if (covariance && flags.out?.some((path) => extensionOf(path) === ".json")) {
    warn(
      "a covariance matrix holds no means, so predict needs rows that are centred already, and standardised too if it is a correlation matrix",
    );
  }
  const { loadings, supports, explainedVarianceRatio: shares, status } = result;
  const source = covariance ? "from their covariances" : `on ${counted(X.rows, "row")}`;
  return {
    fields: { ...result, notes: notes.map(inFlags), ...names },
    summary: [
      `${counted(supports.length, "component")} of ${counted(X.columns, "column")}, ${source}: ${status}`,
      ...supports.flatMap((support, c) => [
        `component ${c + 1} explains ${percent(shares[c])} of the variance`,
        ...nonzeroLines(loadings.column(c), support, nameOf),
      ]),
      ...(supports.length > 1
        ? [
            `together they explain ${percent(sum(shares))}, with ${counted(supports.flat().length, "nonzero")}`,
          ]
        : []),
    ],
    write: modelWriter(result, { names, reading: readingOf(data, { columns, rowNames }, flags) }, () => ({
      values: loadings,
      header: names.features && supports.map((_, c) => `component ${c + 1}`),
      rowNames: names.features,
    })),
  };
}
