import type { Numbers, Panel, Series } from "./types.js";

/** Several for each pixel across, so that a picture is the same and a zoom has something to show. */
const MOST_POINTS = 8000;
const CELLS_A_SIDE = 250;

function isMonotone(x: Numbers): boolean {
  const sign = Math.sign(x[x.length - 1] - x[0]);
  for (let k = 1; k < x.length; k++) if (!(sign * (x[k] - x[k - 1]) >= 0) || sign === 0) return false;
  return true;
}

/** The lowest and the highest point of each short run, and its first gap. */
function extremes({ y }: Series): number[] {
  const run = Math.ceil((2 * y.length) / MOST_POINTS);
  const kept = new Set([0, y.length - 1]);
  for (let start = 0; start < y.length; start += run) {
    let [low, high, gap] = [start, start, start];
    for (let k = start; k < Math.min(y.length, start + run); k++) {
      if (Number.isNaN(y[k])) gap = k;
      else [low, high] = [y[low] <= y[k] ? low : k, y[high] >= y[k] ? high : k];
    }
    for (const k of Number.isNaN(y[gap]) ? [low, high, gap] : [low, high]) kept.add(k);
  }
  return [...kept].sort((a, b) => a - b);
}

/** One point in each cell of a grid that is finer than a marker. */
function onePerCell({ x, y }: Series, logs: boolean[]): number[] {
  const [across, down] = [x, y].map((values, axis) => {
    const linear = Float64Array.from(values, (value) => (logs[axis] ? Math.log(value) : value));
    const finite = linear.filter(Number.isFinite).sort();
    return linear.map((value) =>
      Math.floor((CELLS_A_SIDE * (value - finite[0])) / (finite[finite.length - 1] - finite[0] || 1)),
    );
  });
  return [...new Map(Array.from(across, (cell, k) => [cell * (CELLS_A_SIDE + 1) + down[k], k])).values()];
}

/** The panel with no more points than can be seen. An axis with a domain of its own may show a detail, so it keeps all. */
export function thinned(panel: Panel): Panel {
  if (!("series" in panel)) return panel;
  const series = panel.series.map((each) => {
    const { x, y, lower, upper, style, labels } = each;
    if (x.length <= MOST_POINTS || y.length !== x.length || lower || upper || panel.x.domain) return each;
    const scattered = style === "points" && !panel.y.domain;
    if (!scattered && (style === "points" || panel.x.log || !isMonotone(x))) return each;
    const kept = scattered ? onePerCell(each, [panel.x.log ?? false, panel.y.log ?? false]) : extremes(each);
    return {
      ...each,
      x: kept.map((k) => x[k]),
      y: kept.map((k) => y[k]),
      labels: labels && kept.map((k) => labels[k]),
    };
  });
  return { ...panel, series };
}
