import { sparsePca } from "../../tasks/sparse-pca.js";
import { featureColumns, featuresOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { modelWriter } from "../outputs.js";
import { counted, nonzeroLines } from "../text.js";

export function run({ files: [file], flags, options, onIteration, aliases, table }: Invocation): Report {
  const data = table(file);
  const { X, names, nameOf } = featuresOf(data, featureColumns(data, flags));
  aliases.X = file;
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
    write: modelWriter(result, names, () => ({
      values: loadings,
      header: names.features && supports.map((_, c) => `component ${c + 1}`),
      rowNames: names.features,
    })),
  };
}
