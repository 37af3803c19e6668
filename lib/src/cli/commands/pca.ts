import { sparsePca } from "../../tasks/sparse-pca.js";
import { warnOfAxes } from "../axes.js";
import { checkColumns } from "../columns.js";
import { dataColumns, featuresOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { readingOf } from "../memory.js";
import { modelWriter } from "../outputs.js";
import { rowNamesOf } from "../row-names.js";
import { counted, nonzeroLines } from "../text.js";

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases } = invocation;
  const whole = invocation.table(files[0]);
  checkColumns(whole, [flags.features, flags.ignore, flags.rowNames]);
  const rowNames = rowNamesOf(whole, flags);
  const columns = dataColumns(whole, rowNames, invocation);
  const data = whole.using(columns);
  const { X, names, nameOf } = featuresOf(data, columns);
  warnOfAxes(data, columns, invocation, true);
  aliases.X = files[0];
  const result = sparsePca(X, { ...options, onIteration });
  const { loadings, supports, explainedVarianceRatio, status } = result;
  return {
    fields: { ...result, ...names },
    summary: [
      `${counted(supports.length, "component")} of ${counted(X.columns, "column")}, on ${counted(X.rows, "row")}: ${status}`,
      ...supports.flatMap((support, c) => [
        `component ${c + 1} explains ${(100 * explainedVarianceRatio[c]).toFixed(1)}% of the variance`,
        ...nonzeroLines(loadings.column(c), support, nameOf),
      ]),
    ],
    write: modelWriter(result, { names, reading: readingOf(data, { columns, rowNames }, flags) }, () => ({
      values: loadings,
      header: names.features && supports.map((_, c) => `component ${c + 1}`),
      rowNames: names.features,
    })),
  };
}
