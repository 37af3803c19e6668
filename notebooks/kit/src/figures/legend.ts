import { escapeMarkup } from "../format.js";
import { type Drawing, drawMarker, drawText, textWidth } from "./drawing.js";
import { grid } from "./layout.js";
import type { Look, Looks } from "./style.js";

const SAMPLE_WIDTH = 28;
const ROW_HEIGHT = 18;
const COLUMN_GAP = 20;

function drawSample({ color, dash, shape }: Look): string {
  const y = ROW_HEIGHT / 2;
  const paint = escapeMarkup(color);
  if (!dash && !shape) return `<rect x="8" y="${y - 6}" width="12" height="12" fill="${paint}"/>`;
  const stroke = `stroke="${paint}" stroke-width="2" stroke-dasharray="${dash?.join(" ") || "none"}"`;
  const line = dash ? `<path d="M0,${y}H${SAMPLE_WIDTH}" ${stroke}/>` : "";
  return line + (shape ? drawMarker(shape, color, SAMPLE_WIDTH / 2, y) : "");
}

function drawEntry(name: string, look: Look): Drawing {
  const indent = SAMPLE_WIDTH + 6;
  const svg = drawSample(look) + drawText(name, indent, 13);
  return { svg, width: indent + textWidth(name), height: ROW_HEIGHT, left: 0, top: 0 };
}

/** The entries in reading order, in as few rows as fit `width`. */
export function drawLegend(looks: Looks, width: number): Drawing {
  const entries = [...looks].filter(([, look]) => look.legend).map(([name, look]) => drawEntry(name, look));
  if (entries.length === 0) return { svg: "", width: 0, height: 0, left: 0, top: 0 };
  for (let rows = 1; ; rows++) {
    const legend = grid(entries, Math.ceil(entries.length / rows), COLUMN_GAP, 0);
    if (legend.width <= width || rows === entries.length) return legend;
  }
}
