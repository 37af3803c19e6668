import { METHOD_COLORS, PALETTE } from "./colors.js";
import type { Named, Panel, SeriesStyle } from "./types.js";

export const FONT = "DejaVu Sans";
export const FONT_SIZE = 12;
export const INK = "#222222";
export const GUIDE = "#666666";

/** Okabe and Ito's vermilion, kept for our own method. */
export const AUTO_COLOR = "#d55e00";

/** Markers as SVG paths in [-1, 1]², which both Vega and the legend can draw. */
const SHAPES = [
  "M-1,0A1,1 0 1 0 1,0A1,1 0 1 0 -1,0Z",
  "M-.85,-.85H.85V.85H-.85Z",
  "M0,-1.2L1.1,.8H-1.1Z",
  "M0,-1.2L1.2,0L0,1.2L-1.2,0Z",
  "M0,1.2L1.1,-.8H-1.1Z",
  "M-.35,-1.1H.35V-.35H1.1V.35H.35V1.1H-.35V.35H-1.1V-.35H-.35Z",
  "M1.2,0L-.8,1.1V-1.1Z",
];

export const DASHED: readonly number[] = [6, 4];

/** How a style is drawn: `dash` is absent without a line, and empty for a solid one. */
const STROKES: Record<SeriesStyle | "bar", { dash?: readonly number[]; marker?: boolean }> = {
  line: { dash: [] },
  dashed: { dash: DASHED },
  dotted: { dash: [2, 3] },
  steps: { dash: [] },
  points: { marker: true },
  stems: { marker: true },
  "line+points": { dash: [], marker: true },
  "dashed+points": { dash: DASHED, marker: true },
  bar: {},
};

export interface Look {
  readonly color: string;
  readonly group: string;
  readonly dash?: readonly number[];
  readonly shape?: string;
  readonly legend: boolean;
}

/** The look of each name, in legend order. */
export type Looks = ReadonlyMap<string, Look>;

type Styled = Named & { readonly style?: SeriesStyle | "bar" };

function seriesOf(panel: Panel): readonly Styled[] {
  if ("series" in panel) return panel.series;
  if ("bars" in panel) return panel.bars.map((bars) => ({ ...bars, style: "bar" }));
  return (panel.points ?? []).map((points) => ({ ...points, style: "points" }));
}

export function strokeOf({ name, style = "line" }: Styled): { dash?: readonly number[]; marker?: boolean } {
  if (Object.hasOwn(STROKES, style)) return STROKES[style];
  throw new RangeError(`series "${name}" has the unknown style "${style}"`);
}

/** A known method gets its own colour. The other colours, and the markers, go out in order of first appearance. */
export function assignLooks(panels: readonly Panel[]): Looks {
  const all = panels.flatMap(seriesOf);
  const groupOf = (series: Named): string => series.group ?? series.name;
  const groups = [...new Set(all.filter((series) => !series.color).map(groupOf))];
  const auto = groups.includes("auto") ? "auto" : groups.find((group) => /\bauto\b/i.test(group));
  const fixed = (group: string): string | undefined =>
    group === auto ? AUTO_COLOR : METHOD_COLORS.get(group);
  const others = groups.filter((group) => !fixed(group));
  const unused = PALETTE.filter((color) => !groups.some((group) => fixed(group) === color));
  const free = unused.length > 0 ? unused : PALETTE;

  const looks = new Map<string, Look>();
  let markers = 0;
  for (const series of all) {
    const { dash, marker } = strokeOf(series);
    if (looks.has(series.name)) continue;
    const group = groupOf(series);
    looks.set(series.name, {
      color: series.color ?? fixed(group) ?? free[others.indexOf(group) % free.length],
      group,
      dash,
      shape: marker ? SHAPES[markers++ % SHAPES.length] : undefined,
      legend: series.legend ?? true,
    });
  }
  return looks;
}

export function lookOf(looks: Looks, series: Named): Look {
  return looks.get(series.name) as Look;
}

export const DEFAULT_SHAPE: string = SHAPES[0];
