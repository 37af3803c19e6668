import type { Spec } from "./axis.js";
import { type Drawing, textWidth, wrapText } from "./drawing.js";
import { FONT, FONT_SIZE, INK } from "./style.js";

export const CONFIG = {
  font: FONT,
  background: "transparent",
  padding: 2,
  view: { stroke: "#999999" },
  title: { fontSize: FONT_SIZE, fontWeight: "normal", color: INK, offset: 6 },
  axis: {
    labelFontSize: 11,
    labelColor: INK,
    labelLimit: 0,
    labelFlush: false,
    labelOverlap: "greedy",
    labelSeparation: 4,
    titleFontSize: FONT_SIZE,
    titleFontWeight: "normal",
    titleColor: INK,
    titlePadding: 8,
    gridColor: "#e8e8e8",
  },
};

interface TextMetrics {
  width(item: { fontSize?: number }, text: unknown): number;
}

/**
 * resvg loses curves that run far outside two nested clips, and a nested <svg> is one.
 * It also aborts the process on a clipped group that lies wholly outside, so each gets an unseen anchor.
 */
function forResvg(svg: string): string {
  return svg
    .replace(/^<svg[^>]*>/, '<g fill="none" stroke-miterlimit="10">')
    .replace(/<\/svg>$/, "</g>")
    .replace(
      /<g [^>]*clip-path="[^>]*[^/]>/g,
      '$&<rect width="1" height="1" fill="white" fill-opacity="0"/>',
    );
}

/** Draws a Vega-Lite specification. Vega is loaded by the first figure, not when a notebook starts. */
export async function drawSpec(spec: Spec, title: string | undefined): Promise<Drawing> {
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  // Without a canvas Vega only guesses how wide text is.
  const { textMetrics } = vega as unknown as { textMetrics: TextMetrics };
  textMetrics.width = (item, text) => textWidth(String(text ?? ""), item.fontSize);

  const heading = title ? { title: wrapText(title, Number(spec.width)) } : {};
  const whole = { ...spec, ...heading, config: CONFIG } as unknown as Parameters<typeof compile>[0];
  const view = new vega.View(vega.parse(compile(whole).spec), { renderer: "none" });
  try {
    const svg = await view.toSVG();
    const size = (name: string): number => Number(svg.match(new RegExp(` ${name}="([\\d.]+)"`))?.[1]);
    const [left, top] = view.origin().map((offset) => offset + CONFIG.padding);
    return { svg: forResvg(svg), width: size("width"), height: size("height"), left, top };
  } finally {
    view.finalize();
  }
}

/** Vega numbers its clip paths afresh in each drawing, so those of two panels would collide. */
export function withOwnIds(drawing: Drawing, prefix: string): Drawing {
  return { ...drawing, svg: drawing.svg.replace(/( id="|"url\(#)/g, `$1${prefix}`) };
}
