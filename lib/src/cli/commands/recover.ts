import { recover } from "../../tasks/recover.js";
import { AMOUNTS, supervised } from "../dataset.js";
import { afterUnreachable, warnOfExactFit } from "../fit-advice.js";
import type { Invocation, Report } from "../invocation.js";
import { coefficientTable, modelWriter } from "../outputs.js";
import { counted, nonzeroLines, short } from "../text.js";

export const unreachableHint = (invocation: Invocation): string[] => [
  "Give a larger --epsilon, or let --lambda auto choose by cross-validation. A table may also need --intercept.",
  ...afterUnreachable(invocation),
];

/** With this share of the rows, an exact fit is no evidence of anything. */
const CROWDED = 0.7;

export function run(invocation: Invocation): Report {
  const { files, options, onIteration, aliases } = invocation;
  const { X, y, names, reading, nameOf, target } = supervised(invocation, AMOUNTS);
  Object.assign(aliases, { A: files[0], b: files[1] ?? files[0] });
  const result = recover(X, y, { ...options, onIteration });
  const { x, support, intercept, residual, lambda, status, optimal, lowerBound = 0 } = result;
  if (support.length >= Math.max(3, CROWDED * X.rows))
    warnOfExactFit(invocation, `the fit is exact with ${support.length} columns on ${X.rows} rows`);
  const bound = lowerBound > 0 ? `; no residual is below ${short(lowerBound)}` : "";
  return {
    fields: { ...result, ...names },
    summary: [
      `${support.length} of ${counted(X.columns, "column")} used, on ${counted(X.rows, "row")}: ${status}`,
      ...nonzeroLines(x, support, nameOf),
      [
        ...(target ? [`target ${target}`] : []),
        ...(intercept === 0 ? [] : [`intercept ${short(intercept)}`]),
        `residual ${short(residual)}`,
        ...(lambda === undefined ? [] : [`lambda ${short(lambda)}`]),
      ].join(", "),
      ...(optimal === undefined ? [] : [optimal ? "proved best" : `not proved best${bound}`]),
    ],
    write: modelWriter(result, { names, reading }, () =>
      coefficientTable(x, names, "coefficient", ["intercept", intercept]),
    ),
  };
}
