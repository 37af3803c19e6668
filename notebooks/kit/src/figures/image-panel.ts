import { type Drawing, drawMarker, drawParagraph } from "./drawing.js";
import { stack } from "./layout.js";
import { encodePng } from "./png.js";
import { PIXEL_RATIO } from "./raster.js";
import { DEFAULT_SHAPE, type Looks, lookOf } from "./style.js";
import type { ImagePanel, Numbers, Pixels } from "./types.js";
import { checkLengths } from "./validate.js";

/** A pale pink that neither colour map holds. */
const MISSING = [255, 200, 220];

function toRows(pixels: Pixels): readonly Numbers[] {
  if ("to2DArray" in pixels) return pixels.to2DArray();
  if (!("data" in pixels)) return pixels;
  const { rows, columns, data } = pixels;
  if (data.length !== rows * columns)
    throw new RangeError(`image has ${data.length} values for ${rows} × ${columns} pixels`);
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_entry, j) => data[i * columns + j]),
  );
}

export function channelsOf({ image }: ImagePanel): (readonly Numbers[])[] {
  const channels = ("red" in image ? [image.red, image.green, image.blue] : [image]).map(toRows);
  const [rows, columns] = [channels[0].length, channels[0][0]?.length];
  if (
    !columns ||
    channels.some((channel) => channel.length !== rows || channel.some((row) => row.length !== columns))
  ) {
    throw new RangeError("image must have at least one pixel, and rows and channels of equal length");
  }
  return channels;
}

function extent(channels: readonly (readonly Numbers[])[]): number[] {
  const values = channels.flat().flatMap((row) => Array.from(row).filter(Number.isFinite));
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** 256 colours, from the lowest value's to the highest's. */
async function colorTable(colormap: ImagePanel["colormap"]): Promise<number[][]> {
  const levels = Array.from({ length: 256 }, (_, level) => level);
  if (colormap !== "viridis") return levels.map((level) => [level, level, level]);
  const viridis: (fraction: number) => string = (await import("vega")).scheme("viridis");
  return levels.map((level) => Array.from(viridis(level / 255).matchAll(/\d+/g), Number));
}

/** The image in the panel's colours, as the URL of a PNG. */
export async function imageSource(
  panel: ImagePanel,
  channels: readonly (readonly Numbers[])[],
): Promise<string> {
  const [rows, columns] = [channels[0].length, channels[0][0].length];
  const [low, high] = panel.range ?? extent(channels);
  const level = (value: number): number =>
    high === low ? 128 : Math.round(255 * Math.min(1, Math.max(0, (value - low) / (high - low))));
  const colors = await colorTable(panel.colormap);
  const png = encodePng(rows, columns, (i, j) => {
    const values = channels.map((channel) => channel[i][j]);
    if (!values.every(Number.isFinite)) return MISSING;
    return values.length === 1 ? colors[level(values[0])] : values.map(level);
  });
  return `data:image/png;base64,${png.toString("base64")}`;
}

export async function drawImagePanel(
  panel: ImagePanel,
  looks: Looks,
  maxWidth: number,
  maxHeight: number,
): Promise<Drawing> {
  const channels = channelsOf(panel);
  const [rows, columns] = [channels[0].length, channels[0][0].length];
  const zoom = Math.min(maxWidth / columns, maxHeight / rows);
  const [width, height] = [zoom * columns, zoom * rows];
  // Enlarged pixels stay square, so that noise is not smoothed away.
  const rendering = zoom * PIXEL_RATIO >= 1 ? "optimizeSpeed" : "optimizeQuality";
  const source = await imageSource(panel, channels);
  let svg = `<image width="${width}" height="${height}" image-rendering="${rendering}" href="${source}"/>`;
  for (const points of panel.points ?? []) {
    checkLengths(points, points.x.length);
    const { shape = DEFAULT_SHAPE, color } = lookOf(looks, points);
    for (let k = 0; k < points.x.length; k++) {
      const [x, y] = [zoom * (points.x[k] + 0.5), zoom * (points.y[k] + 0.5)];
      if (x >= 0 && x <= width && y >= 0 && y <= height) svg += drawMarker(shape, color, x, y);
    }
  }
  const picture = { svg, width, height, left: 0, top: 0 };
  return stack([drawParagraph(panel.title, width), picture, drawParagraph(panel.caption, width, 11)], 4, 1);
}
