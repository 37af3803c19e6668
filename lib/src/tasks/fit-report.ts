import { InputError } from "../core/errors.js";
import { chart } from "../display/charts.js";
import { escaped } from "../display/summary.js";
import type { FitResult } from "./fitting/result.js";
import { formulas, frequencyTable, headline, scoreTable, verdicts } from "./fitting/summary.js";

const STYLE = `
:root { color-scheme: light dark; --ink: #0072b2; --mark: #d55e00; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 960px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.4em; } h2 { font-size: 1.1em; margin: 1.6em 0 0.4em; }
.formula { font-family: ui-monospace, monospace; background: #8881; padding: 0.6em 0.8em; margin: 0.4em 0; overflow-wrap: anywhere; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(320px, 1fr)); gap: 0 2.5em; }
section { overflow-x: auto; } small { opacity: 0.7; } .warning { color: var(--mark); font-weight: 600; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.7em; text-align: right; border-bottom: 1px solid #8884; } th:first-child { text-align: left; } tbody th { font-weight: 400; }
svg { width: 100%; font-size: 12px; fill: currentColor; } .grid { stroke: #8883; } .band { fill: var(--ink); opacity: 0.15; }
.line, .guide, .ring { fill: none; stroke-width: 2; } .line { stroke: var(--ink); } .ring { stroke: var(--mark); }
.guide { stroke: #888; stroke-width: 1; stroke-dasharray: 4 3; } .dots { fill: var(--ink); opacity: 0.5; }`;

function table(rows: readonly (readonly unknown[])[]): string {
  const [head = "", ...body] = rows.map(
    (row, i) =>
      `<tr>${row.map((cell, j) => (i * j === 0 ? `<th>${escaped(String(cell))}</th>` : `<td>${escaped(String(cell))}</td>`)).join("")}</tr>`,
  );
  return `<table><thead>${head}</thead><tbody>\n${body.join("\n")}\n</tbody></table>`;
}

const section = (title: string, body: string, caption = ""): string =>
  `<section><h2>${title}</h2>\n${body}${caption && `\n<p><small>${caption}</small></p>`}</section>`;

function errorAgainstSize({ kind, path, heldOut }: FitResult): string {
  const shown = (error: number): number => (kind === "regression" ? error : error ** 2);
  const [x, y] = [path.map(({ size }) => size), path.map(({ error }) => shown(error))];
  const edge = (side: number): number[] =>
    path.map(({ error, standardError }) => shown(Math.max(0, error + side * standardError)));
  const chosen = path.findIndex((step) => step.chosen);
  const title = "Error against size";
  const picture = chart(
    title,
    { label: "columns", whole: true },
    { label: `held-out ${kind === "regression" ? "RMSE" : "Brier score"}` },
    [
      { style: "band", x: [...x, ...x.toReversed()], y: [...edge(1), ...edge(-1).reverse()] },
      {
        style: "guide",
        x: [x[x.length - 1], x[0]],
        y: [0, 1].map(() => shown(heldOut.full.error)),
        label: "full model",
      },
      { style: "line", x, y },
      { style: "dots", x, y },
      { style: "ring", x: [x[chosen]], y: [y[chosen]], label: "chosen" },
    ],
  );
  return section(
    title,
    picture,
    "The best candidate of each size. The band is one standard error of its difference from the best of all.",
  );
}

function predictions({
  classes,
  target = "value",
  heldOut: { confusion, actual = [], predicted = [] },
}: FitResult): string {
  if (classes && confusion)
    return section(
      "Confusion matrix",
      table([["actual \\ predicted", ...classes], ...confusion.map((row, k) => [classes[k], ...row])]),
      "Counts of held-out rows.",
    );
  const ends = [Math.min(...actual), Math.max(...actual)];
  const title = "Predicted against actual";
  const picture = chart(title, { label: `actual ${target}` }, { label: `predicted ${target}` }, [
    { style: "guide", x: ends, y: ends },
    { style: "dots", x: actual, y: predicted },
  ]);
  return section(title, picture, "Each row is predicted by a model that was fitted without it.");
}

/** A result of `fit` as one HTML page that needs no network and runs no script. */
export function fitReport(result: FitResult): string {
  if (!result?.heldOut)
    throw new InputError(
      "result",
      "must be a result of fit; a loaded model does not hold its held-out scores",
    );
  const title = escaped(headline(result));
  const notes = [...verdicts(result), ...result.notes].map(
    (note) => `<li${note.startsWith("Warning") ? ' class="warning"' : ""}>${escaped(note)}</li>`,
  );
  const scored = [
    errorAgainstSize(result),
    predictions(result),
    section("Held-out scores", table(scoreTable(result))),
    section("Columns", table(frequencyTable(result))),
  ];
  return [
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<title>${title}</title><style>${STYLE}</style></head><body>\n<h1>${title}</h1>`,
    section(
      "Formula",
      formulas(result)
        .map((line) => `<p class="formula">${escaped(line)}</p>`)
        .join("\n"),
    ),
    result.heldOut.folds > 0 ? `<div class="pair">\n${scored.join("\n")}\n</div>` : "",
    notes.length > 0 ? section("Notes", `<ul>\n${notes.join("\n")}\n</ul>`) : "",
    "</body></html>\n",
  ].join("\n");
}
