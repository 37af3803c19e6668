import { encode } from "fast-png";
import { InputError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { damaged, viewOf } from "./bytes.js";
import { checkPixels, type PngChunks, readPngChunks } from "./png-chunks.js";
import { readPngSamples } from "./png-samples.js";

export interface PngImage {
  /** Grey, or red, green and blue, with values from 0 to `peak`. */
  channels: DenseMatrix[];
  /** From 0, transparent, to `peak`. */
  alpha?: DenseMatrix;
  peak: 255 | 65535;
}

interface Planes {
  readonly colours: Float64Array[];
  readonly alpha?: Float64Array;
}

function fromPalette(
  indices: Float64Array,
  palette: Uint8Array,
  alphas: Uint8Array | undefined,
  path: string,
): Planes {
  if (indices.some((index) => 3 * index >= palette.length))
    throw damaged(path, "a pixel is not in the palette");
  const isGrey = palette.every((value, k) => value === palette[k - (k % 3)]);
  return {
    colours: (isGrey ? [0] : [0, 1, 2]).map((channel) =>
      indices.map((index) => palette[3 * index + channel]),
    ),
    alpha: alphas && indices.map((index) => alphas[index] ?? 255),
  };
}

function fromSamples(planes: Float64Array[], { depth, transparency }: PngChunks, peak: number): Planes {
  if (planes.length % 2 === 0) return { colours: planes.slice(0, -1), alpha: planes.at(-1) };
  const largest = 2 ** depth - 1;
  const key =
    transparency && planes.map((_, channel) => viewOf(transparency).getUint16(2 * channel) & largest);
  return {
    colours: depth < 8 ? [planes[0].map((value) => value * (peak / largest))] : planes,
    alpha:
      key &&
      planes[0].map((_, k) => (planes.every((plane, channel) => plane[k] === key[channel]) ? 0 : peak)),
  };
}

/** The stored values, with no gamma or colour profile applied. Depths under 8 bits are scaled to 255. */
export function decodePng(bytes: Uint8Array, path: string): PngImage {
  const png = readPngChunks(bytes, path);
  const planes = readPngSamples(png, path);
  const peak = png.depth === 16 ? 65535 : 255;
  const { colours, alpha } = png.palette
    ? fromPalette(planes[0], png.palette, png.transparency, path)
    : fromSamples(planes, png, peak);
  const matrix = (plane: Float64Array) => new DenseMatrix(png.height, png.width, plane);
  return { channels: colours.map(matrix), ...(alpha && { alpha: matrix(alpha) }), peak };
}

/** Rounds each value, and clamps it between 0 and the peak. */
export function encodePng({ channels, alpha, peak }: PngImage): Uint8Array {
  if (peak !== 255 && peak !== 65535) throw new InputError("peak", `must be 255 or 65535, but is ${peak}`);
  if (channels.length !== 1 && channels.length !== 3) {
    throw new InputError("channels", `must be 1 or 3 matrices, but there are ${channels.length}`);
  }
  const planes = alpha ? [...channels, alpha] : channels;
  const { rows: height, columns: width } = planes[0];
  if (!width || !height) throw new InputError("channels", "an image needs at least one pixel");
  checkPixels("channels", width, height);
  const data = new (peak === 255 ? Uint8Array : Uint16Array)(width * height * planes.length);
  planes.forEach(({ rows, columns, data: values }, index) => {
    const name = index < channels.length ? `channels[${index}]` : "alpha";
    if (rows !== height || columns !== width) {
      throw new InputError(name, `is ${rows} × ${columns}, but channels[0] is ${height} × ${width}`);
    }
    for (let k = 0; k < values.length; k++) {
      if (Number.isNaN(values[k]))
        throw new InputError(name, `is NaN at row ${Math.floor(k / width)}, column ${k % width}`);
      data[k * planes.length + index] = Math.round(Math.min(Math.max(values[k], 0), peak));
    }
  });
  return encode({ width, height, data, channels: planes.length, depth: peak === 255 ? 8 : 16 });
}
