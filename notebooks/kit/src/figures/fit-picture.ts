/** The natural picture of a result of `fit`. */
import type { FitResult } from "quasinorm";
import { GUIDE } from "./style.js";
import type { LinePanel, Panel } from "./types.js";

const MOST_TICKS = 15;

function errorPanel({ kind, path, features }: FitResult): LinePanel {
  const shown = (error: number): number => (kind === "regression" ? error : error ** 2);
  const edge = (side: number): number[] =>
    path.map(({ error, standardError }) => shown(Math.max(0, error + side * standardError)));
  const x = path.map(({ size }) => size);
  return {
    x: { label: "columns", ticks: x[x.length - 1] <= MOST_TICKS ? x : undefined },
    y: { label: `held-out ${kind === "regression" ? "RMSE" : "Brier score"}` },
    series: [{ name: "held-out error", legend: false, x, y: edge(0), lower: edge(-1), upper: edge(1) }],
    rules: [{ x: features.length, label: "chosen" }],
  };
}

function predictionPanel({
  target = "value",
  heldOut: { actual = [], predicted = [] },
}: FitResult): LinePanel {
  const ends = [Math.min(...actual), Math.max(...actual)];
  return {
    x: { label: `actual ${target}` },
    y: { label: "predicted, held out" },
    series: [
      { name: "exact", legend: false, color: GUIDE, x: ends, y: ends },
      { name: "rows", legend: false, style: "points", x: actual, y: predicted },
    ],
  };
}

export function fitPicture(result: FitResult): { title: string; panels: Panel[] } {
  const { kind, features, columns, heldOut } = result;
  if (!heldOut?.folds) throw new RangeError("plot: this model of fit has no held-out errors to draw");
  const panels = [errorPanel(result), ...(kind === "regression" ? [predictionPanel(result)] : [])];
  return { title: `A ${kind} on ${features.length} of ${columns} columns`, panels };
}
