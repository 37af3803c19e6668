import { linearize, type Spec } from "./axis.js";
import { assignLooks, GUIDE, type Look, lookOf, strokeOf } from "./style.js";
import type { Axis, LineFigure, Series } from "./types.js";
import { checkLengths } from "./validate.js";

function traces(series: Series, { color, legend }: Look): Spec[] {
  checkLengths(series, series.x.length);
  const { name, style, lower, upper } = series;
  const { dash, marker } = strokeOf(series);
  const [x, y] = [Array.from(series.x), Array.from(series.y)];
  const common = { type: "scatter", legendgroup: name };
  const extra = { ...common, mode: "lines", showlegend: false, hoverinfo: "skip" };
  const result: Spec[] = [];
  if (lower && upper) {
    const outline = {
      x: [...x, ...x.toReversed()],
      y: [...Array.from(upper), ...Array.from(lower).reverse()],
    };
    result.push({
      ...extra,
      ...outline,
      fill: "toself",
      fillcolor: color,
      opacity: 0.16,
      line: { width: 0 },
    });
  }
  if (style === "stems") {
    result.push({
      ...extra,
      x: x.flatMap((at) => [at, at, null]),
      y: y.flatMap((top) => [0, top, null]),
      line: { color },
    });
  }
  const mode = [dash && "lines", marker && "markers"].filter(Boolean).join("+");
  const line = {
    color,
    dash: dash?.map((length) => `${length}px`).join(",") || "solid",
    shape: style === "steps" ? "hv" : "linear",
  };
  return [...result, { ...common, name, x, y, mode, line, marker: { color }, showlegend: legend }];
}

function plotlyAxis(axis: Axis): Spec {
  const range = axis.domain?.map((value) => linearize(axis, value));
  return { title: axis.label, type: axis.log ? "log" : "linear", range, tickformat: axis.format };
}

/** A line figure as Plotly's traces and layout. */
export function toPlotly(figure: LineFigure): { data: Spec[]; layout: Spec } {
  const { rules = [], segments = [], annotations = [] } = figure;
  const looks = assignLooks([figure]);
  const dotted = { type: "line", line: { color: GUIDE, width: 1, dash: "dot" } };
  const layout = {
    title: figure.title,
    xaxis: plotlyAxis(figure.x),
    yaxis: { ...plotlyAxis(figure.y), scaleanchor: figure.equalAspect ? "x" : undefined },
    shapes: [
      ...rules.map((rule) =>
        "x" in rule
          ? { ...dotted, x0: rule.x, x1: rule.x, yref: "paper", y0: 0, y1: 1 }
          : { ...dotted, y0: rule.y, y1: rule.y, xref: "paper", x0: 0, x1: 1 },
      ),
      ...segments.map(({ from: [x0, y0], to: [x1, y1], color = GUIDE }) => ({
        type: "line",
        x0,
        y0,
        x1,
        y1,
        line: { color, width: 1 },
      })),
    ],
    annotations: annotations.map(({ x, y, text }) => ({
      x: linearize(figure.x, x),
      y: linearize(figure.y, y),
      text,
    })),
  };
  return { data: figure.series.flatMap((series) => traces(series, lookOf(looks, series))), layout };
}
