/** Plain SVG charts, for a page that must open offline. */
import { brief, escaped } from "./summary.js";

const [WIDTH, HEIGHT] = [440, 320];
const MARGIN = { left: 72, right: 16, top: 14, bottom: 46 };

export interface Marks {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Also the class of its SVG elements, for the page to style. */
  readonly style: "line" | "guide" | "band" | "dots" | "ring";
  readonly label?: string;
}

export interface ChartAxis {
  readonly label: string;
  /** Whether ticks must be whole numbers. */
  readonly whole?: boolean;
}

function scaleOf(
  values: readonly number[],
  from: number,
  to: number,
  { whole }: ChartAxis,
): { at: (value: number) => string; ticks: number[] } {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  const margin = 0.04 * (most - least) || 0.1 * Math.abs(most) || 1;
  const [low, span] = [least - margin, most - least + 2 * margin];
  const power = 10 ** Math.floor(Math.log10(span / 6));
  const step = Math.max(
    whole ? 1 : 0,
    power * ([1, 2, 5].find((factor) => span / (power * factor) <= 6) ?? 10),
  );
  const ticks = Array.from({ length: 8 }, (_, k) => (Math.ceil(low / step) + k) * step).filter(
    (tick) => tick <= low + span,
  );
  return { at: (value) => (from + ((to - from) * (value - low)) / span).toFixed(1), ticks };
}

export function chart(title: string, across: ChartAxis, up: ChartAxis, marks: readonly Marks[]): string {
  const [left, right, top, bottom] = [MARGIN.left, WIDTH - MARGIN.right, MARGIN.top, HEIGHT - MARGIN.bottom];
  const X = scaleOf(
    marks.flatMap(({ x }) => x),
    left,
    right,
    across,
  );
  const Y = scaleOf(
    marks.flatMap(({ y }) => y),
    bottom,
    top,
    up,
  );
  const text = (x: number | string, y: number | string, anchor: string, words: string, more = ""): string =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}"${more}>${escaped(words)}</text>`;
  const drawn = marks.map(({ x, y, style, label }) => {
    const points = [...x.keys()].filter((k) => Number.isFinite(y[k])).map((k) => [X.at(x[k]), Y.at(y[k])]);
    if (points.length === 0) return "";
    const name = label
      ? text(
          points[points.length - 1][0],
          points[points.length - 1][1],
          style === "ring" ? "middle" : "start",
          label,
          ` dy="${style === "ring" ? -12 : -5}"`,
        )
      : "";
    if (style !== "dots" && style !== "ring")
      return `<polyline class="${style}" points="${points.join(" ")}"/>${name}`;
    return (
      points
        .map(
          ([cx, cy]) => `<circle class="${style}" cx="${cx}" cy="${cy}" r="${style === "ring" ? 6 : 2.5}"/>`,
        )
        .join("") + name
    );
  });
  return [
    `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img"><title>${escaped(title)}</title>`,
    ...X.ticks.map(
      (tick) =>
        `<path class="grid" d="M${X.at(tick)} ${top}V${bottom}"/>${text(X.at(tick), bottom + 16, "middle", brief(tick))}`,
    ),
    ...Y.ticks.map(
      (tick) =>
        `<path class="grid" d="M${left} ${Y.at(tick)}H${right}"/>${text(left - 6, Y.at(tick), "end", brief(tick), ' dy="4"')}`,
    ),
    text((left + right) / 2, HEIGHT - 8, "middle", across.label),
    text(-(top + bottom) / 2, 13, "middle", up.label, ' transform="rotate(-90)"'),
    ...drawn,
    "</svg>",
  ].join("\n");
}
