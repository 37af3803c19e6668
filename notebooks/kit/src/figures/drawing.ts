import { escapeMarkup } from "../format.js";
import { parseSvg } from "./raster.js";
import { FONT, FONT_SIZE, INK } from "./style.js";

/** A piece of SVG that fills the box from (0, 0) to (width, height). */
export interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
  /** The corner of the plotting area, by which neighbouring panels are aligned. */
  readonly left: number;
  readonly top: number;
}

export function translate(svg: string, x: number, y: number): string {
  return `<g transform="translate(${x},${y})">${svg}</g>`;
}

export function drawText(text: string, x: number, y: number, size = FONT_SIZE, anchor = "start"): string {
  const font = `font-family="${FONT}" font-size="${size}" fill="${INK}" text-anchor="${anchor}"`;
  return `<text x="${x}" y="${y}" ${font}>${escapeMarkup(text)}</text>`;
}

export function drawMarker(shape: string, color: string, x: number, y: number): string {
  const paint = `fill="${escapeMarkup(color)}" stroke="white" stroke-width="0.15"`;
  return `<path d="${shape}" transform="translate(${x},${y}) scale(4)" ${paint}/>`;
}

const advances = new Map<string, number>();

/** A character's advance in ems, taken from the renderer itself as the room it adds between two bars. */
function advance(character: string): number {
  const measure = (text: string): number =>
    parseSvg(drawText(`|${text}|`, 0, 100, 100), 1, 1).getBBox()?.width ?? 0;
  if (!advances.has("")) advances.set("", measure(""));
  if (!advances.has(character)) advances.set(character, measure(character));
  return ((advances.get(character) ?? 0) - (advances.get("") ?? 0)) / 100;
}

export function textWidth(text: string, size = FONT_SIZE): number {
  return size * [...text].reduce((width, character) => width + advance(character), 0);
}

/** Breaks text at newlines, and between words to fit `width`. */
export function wrapText(text: string, width: number, size = FONT_SIZE): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const lines: string[] = [];
    for (const word of paragraph.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  });
}

/** Centred, wrapped text, `width` wide unless one word is wider. */
export function drawParagraph(text: string | undefined, width: number, size = FONT_SIZE): Drawing {
  const lines = text ? wrapText(text, width, size) : [];
  const needed = Math.max(width, ...lines.map((line) => textWidth(line, size)));
  const leading = 1.35 * size;
  const svg = lines.map((line, i) => drawText(line, needed / 2, size + i * leading, size, "middle")).join("");
  return { svg, width: needed, height: lines.length * leading, left: 0, top: 0 };
}
