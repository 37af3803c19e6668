/** A figure as a file: a picture in three formats, or its numbers. */
import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname } from "node:path";
import { buffer } from "node:stream/consumers";
import { writeAtomically, writeCsv } from "quasinorm/io";
import type { Drawing } from "./drawing.js";
import { channelsOf } from "./image-panel.js";
import { fontFile, parseSvg } from "./raster.js";
import { FONT } from "./style.js";
import type { Panel, PanelFigure, Series } from "./types.js";

export const FORMATS = [".svg", ".pdf", ".png", ".csv"];
const COLUMNS = ["series", "label", "x", "y", "lower", "upper", "value"] as const;
const POINTS_A_PIXEL = 0.75;

export const toPng = ({ svg, width, height }: Drawing): Buffer =>
  parseSvg(svg, width, height).render().asPng();

function toSvg({ svg, width, height }: Drawing): string {
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  // Verdana is as wide as DejaVu Sans, so the layout holds where that font is missing.
  const content = svg.replaceAll(`font-family="${FONT}"`, `font-family="${FONT}, Verdana, sans-serif"`);
  return `<svg ${frame}><rect width="${width}" height="${height}" fill="white"/>${content}</svg>\n`;
}

/** Vector graphics, with the font embedded. */
function toPdf(drawing: Drawing, title: string): Promise<Buffer> {
  const require = createRequire(import.meta.url);
  const [Document, drawSvg] = [require("pdfkit"), require("svg-to-pdfkit")];
  const [width, height] = [drawing.width, drawing.height].map((side) => POINTS_A_PIXEL * side);
  const document = new Document({
    size: [width, height],
    margin: 0,
    font: fontFile(),
    info: { Title: title },
  });
  document.registerFont(FONT, fontFile());
  drawSvg(document, toSvg(drawing), 0, 0, { width, height, fontCallback: () => FONT });
  document.end();
  return buffer(document);
}

type Point = Partial<Record<(typeof COLUMNS)[number], number | string>>;

function* pointsOf(panel: Panel): Generator<Point> {
  if ("image" in panel) {
    const channels = channelsOf(panel);
    for (const [c, rows] of channels.entries()) {
      const series = channels.length === 1 ? "image" : ["red", "green", "blue"][c];
      for (const [y, row] of rows.entries())
        for (let x = 0; x < row.length; x++) yield { series, x, y, value: row[x] };
    }
  }
  for (const { name, x, y, lower, upper, labels } of curvesOf(panel))
    for (let k = 0; k < x.length; k++)
      yield { series: name, label: labels?.[k], x: x[k], y: y[k], lower: lower?.[k], upper: upper?.[k] };
}

function curvesOf(panel: Panel): readonly (Omit<Series, "x"> & { x: ArrayLike<number | string> })[] {
  if ("bars" in panel) return panel.bars.map((bars) => ({ ...bars, x: panel.x.categories }));
  return "series" in panel ? panel.series : (panel.points ?? []);
}

/** One row for each point, bar or pixel, under the columns that the figure uses. */
function writeData(path: string, { panels }: PanelFigure): void {
  const curves = panels.flatMap(curvesOf);
  const banded = curves.some(({ lower }) => lower);
  const used = {
    label: curves.some(({ labels }) => labels),
    lower: banded,
    upper: banded,
    value: panels.some((panel) => "image" in panel),
  };
  const columns = COLUMNS.filter((column) => Reflect.get(used, column) ?? true);
  const titles = panels.map(({ title }) => title);
  const titled = new Set(titles).size === panels.length && titles.every(Boolean);
  function* rows(): Generator<(number | string)[]> {
    for (const [k, panel] of panels.entries())
      for (const point of pointsOf(panel))
        yield [titled ? `${panel.title}` : k, ...columns.map((column) => point[column] ?? Number.NaN)];
  }
  writeCsv(path, rows(), { header: ["panel", ...columns] });
}

export interface Rendered {
  readonly figure: PanelFigure;
  readonly drawing: Drawing;
  readonly png: Buffer;
}

/** Writes the format that the extension names. */
export async function saveFigure(path: string, { figure, drawing, png }: Rendered): Promise<void> {
  const format = extname(path).toLowerCase();
  if (!FORMATS.includes(format))
    throw new RangeError(`${path}: a figure is saved as one of ${FORMATS.join(", ")}`);
  mkdirSync(dirname(path), { recursive: true });
  if (format === ".csv") writeData(path, figure);
  else if (format === ".svg") writeAtomically(path, Buffer.from(toSvg(drawing)));
  else writeAtomically(path, format === ".png" ? png : await toPdf(drawing, figure.title));
}
