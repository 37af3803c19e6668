import { canShow, domainOf, encodeAxis, linearize, type Spec, withinReach } from "./axis.js";
import { type Frame, guideLayers, layer } from "./guides.js";
import { DEFAULT_SHAPE, type Look, type Looks, lookOf, strokeOf } from "./style.js";
import type { LinePanel, Series } from "./types.js";
import { checkLengths, verticalValues } from "./validate.js";

export function frameOf(panel: LinePanel, width: number, height: number): Frame {
  const { series, rules = [], annotations = [], segments = [] } = panel;
  const ends = segments.flatMap(({ from, to }) => [from, to]);
  const marks = [...rules, ...annotations, ...ends.map(([x, y]) => ({ x, y }))];
  const xDomain = domainOf(panel.x, [
    ...series.flatMap(({ x }) => Array.from(x)),
    ...marks.flatMap((mark) => ("x" in mark ? [mark.x] : [])),
  ]);
  const yDomain = domainOf(panel.y, [
    ...series.flatMap(verticalValues),
    ...marks.flatMap((mark) => ("y" in mark ? [mark.y] : [])),
    ...(series.some(({ style }) => style === "stems") ? [0] : []),
  ]);
  const [x0, x1] = xDomain.map((value) => linearize(panel.x, value));
  const [y0, y1] = yDomain.map((value) => linearize(panel.y, value));
  const aspect = Math.abs((x1 - x0) / (y1 - y0));
  const size = panel.equalAspect
    ? { width: Math.min(width, height * aspect), height: Math.min(height, width / aspect) }
    : { width, height };
  return {
    ...size,
    xDomain,
    yDomain,
    pixelX: (x) => (size.width * (linearize(panel.x, x) - x0)) / (x1 - x0),
    pixelY: (y) => (size.height * (y1 - linearize(panel.y, y))) / (y1 - y0),
  };
}

interface PlottedPoint {
  readonly x: number;
  readonly y: number;
  readonly order: number;
  /** Counts the gaps before the point, so that each unbroken run is its own line. */
  readonly run: number;
}

function pointsOf(panel: LinePanel, series: Series, { xDomain, yDomain }: Frame): PlottedPoint[] {
  let run = 0;
  return Array.from(series.x).flatMap((x, order) => {
    const y = series.y[order];
    if (canShow(panel.x, x) && canShow(panel.y, y)) {
      return [{ x: withinReach(panel.x, xDomain, x), y: withinReach(panel.y, yDomain, y), order, run }];
    }
    run++;
    return [];
  });
}

const RUNS = { detail: { field: "run", type: "nominal" } };

function bandLayers(panel: LinePanel, series: Series, { color }: Look, frame: Frame): Spec[] {
  const { lower, upper } = series;
  if (!lower || !upper) return [];
  // A band that dips below zero runs off the bottom of a log axis.
  const floor = panel.y.log ? Math.min(...frame.yDomain) : -Infinity;
  const tops = Array.from(upper, (value, i) => (Number.isNaN(lower[i] + series.y[i]) ? NaN : value));
  const values = pointsOf(panel, { ...series, y: tops }, frame).map((point) => ({
    ...point,
    y2: withinReach(panel.y, frame.yDomain, Math.max(floor, lower[point.order])),
  }));
  return [
    layer(values, { type: "area", color, opacity: 1, fillOpacity: 0.16 }, { ...RUNS, y2: { field: "y2" } }),
  ];
}

function curveLayers(panel: LinePanel, series: Series, look: Look, frame: Frame): Spec[] {
  const { color, shape = DEFAULT_SHAPE } = look;
  const { dash, marker } = strokeOf(series);
  const points = pointsOf(panel, series, frame);
  const layers: Spec[] = [];
  if (series.style === "stems") {
    const base = panel.y.log ? Math.min(...frame.yDomain) : 0;
    layers.push(layer(points, { type: "rule", color }, { y2: { datum: base } }));
  }
  if (dash) {
    const interpolate = series.style === "steps" ? "step-after" : "linear";
    const mark = {
      type: "line",
      color,
      strokeDash: dash,
      strokeWidth: 1.8,
      strokeJoin: "round",
      interpolate,
    };
    layers.push(layer(points, mark, { ...RUNS, order: { field: "order", type: "quantitative" } }));
  }
  // A point between two gaps would vanish from a bare line.
  const marked = marker
    ? points
    : points.filter(({ run }, i) => run !== points[i - 1]?.run && run !== points[i + 1]?.run);
  const size = marker && points.length <= 60 ? 48 : 16;
  if (marked.length > 0)
    layers.push(layer(marked, { type: "point", color, shape, size, filled: true, opacity: 1 }));
  return layers;
}

/** The axes and the series. Those that can be zoomed choose their ticks as they go. */
export function dataSpec(
  panel: LinePanel,
  looks: Looks,
  frame: Frame,
  zoomable = false,
): { encoding: Spec; layer: Spec[] } {
  const data = [
    // Draws the axes even where no series has a point.
    layer([], { type: "point" }),
    ...panel.series.flatMap((series) => bandLayers(panel, series, lookOf(looks, series), frame)),
    ...panel.series.flatMap((series) => curveLayers(panel, series, lookOf(looks, series), frame)),
  ];
  const counts = panel.series.every(({ x }) => x.length > 2 && Array.from(x).every(Number.isInteger));
  const encoding = {
    x: encodeAxis("x", panel.x, frame.xDomain, frame.width, { counts, zoomable }),
    y: encodeAxis("y", panel.y, frame.yDomain, frame.height, { zoomable }),
  };
  return { encoding, layer: data };
}

export function linePanelSpec(panel: LinePanel, looks: Looks, width: number, height: number): Spec {
  for (const series of panel.series) checkLengths(series, series.x.length);
  const frame = frameOf(panel, width, height);
  return {
    width: frame.width,
    height: frame.height,
    layer: [dataSpec(panel, looks, frame), ...guideLayers(panel, frame)],
  };
}
