import { recover } from "../../tasks/recover.js";
import { columnOf, supervised } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { coefficientTable, modelWriter } from "../outputs.js";
import { counted, nonzeroLines, short } from "../text.js";

export const unreachableHint =
  "Give a larger --epsilon, or let --lambda auto choose by cross-validation. A table may also need --intercept.";

export function run(invocation: Invocation): Report {
  const { files, options, onIteration, aliases } = invocation;
  const { X, y, names, nameOf } = supervised(invocation, columnOf);
  Object.assign(aliases, { A: files[0], b: files[1] ?? files[0] });
  const result = recover(X, y, { ...options, onIteration });
  const { x, support, intercept, residual, lambda, status } = result;
  return {
    fields: { ...result, ...names },
    summary: [
      `${support.length} of ${counted(X.columns, "column")} used, on ${counted(X.rows, "row")}: ${status}`,
      ...nonzeroLines(x, support, nameOf),
      [
        ...(intercept === 0 ? [] : [`intercept ${short(intercept)}`]),
        `residual ${short(residual)}`,
        ...(lambda === undefined ? [] : [`lambda ${short(lambda)}`]),
      ].join(", "),
    ],
    write: modelWriter(result, names, () =>
      coefficientTable(x, names, "coefficient", ["intercept", intercept]),
    ),
  };
}
