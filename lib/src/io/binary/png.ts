import type * as Pngjs from "pngjs";
import { InputError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { loadLibrary } from "../library.js";
import { damaged, viewOf } from "./bytes.js";
import { channelOf, interleave } from "./image.js";
import { checkPng } from "./png-chunks.js";

export interface PngImage {
  /** Grey, or red, green and blue, with values from 0 to `peak`. */
  channels: DenseMatrix[];
  /** From 0, transparent, to `peak`. */
  alpha?: DenseMatrix;
  peak: 255 | 65535;
}

/** PNG's colour type for one to four samples in a pixel. */
const COLOUR_TYPES = [0, 4, 2, 6] as const;

const pngjs = () => loadLibrary<typeof Pngjs>("pngjs").PNG.sync;

function readPixels(essentials: Buffer, path: string): Pngjs.PNG {
  const { read } = pngjs();
  try {
    return read(essentials, { checkCRC: false, skipRescale: true });
  } catch (error) {
    const { message } = error as Error;
    throw damaged(path, message.includes("not in palette") ? "a pixel is not in the palette" : message);
  }
}

function alphaOfColour(
  channels: DenseMatrix[],
  colour: Uint8Array,
  depth: number,
  peak: number,
): DenseMatrix {
  const key = channels.map((_, channel) => viewOf(colour).getUint16(2 * channel) & (2 ** depth - 1));
  const { rows, columns, data } = channels[0];
  const alpha = data.map((_, k) => (channels.every((plane, c) => plane.data[k] === key[c]) ? 0 : peak));
  return new DenseMatrix(rows, columns, alpha);
}

/** The stored values, with no gamma or colour profile applied. Depths under 8 bits are scaled to 255. */
export function decodePng(bytes: Uint8Array, path: string): PngImage {
  const { depth, samples, palette, transparency, essentials } = checkPng(bytes, path);
  const { data, width, height } = readPixels(essentials, path);
  const peak = depth === 16 ? 65535 : 255;
  const isGrey = palette ? palette.every((value, k) => value === palette[k - (k % 3)]) : samples < 3;
  const channels = (isGrey ? [0] : [0, 1, 2]).map((channel) => channelOf(data, channel, width, height));
  const alpha =
    samples % 2 === 0 || (palette && transparency)
      ? channelOf(data, 3, width, height)
      : transparency && alphaOfColour(channels, transparency, depth, peak);
  if (depth < 8 && !palette) {
    const grey = channels[0].data;
    const step = peak / (2 ** depth - 1);
    for (let k = 0; k < grey.length; k++) grey[k] *= step;
  }
  return { channels, ...(alpha && { alpha }), peak };
}

/** Rounds each value, and clamps it between 0 and the peak. */
export function encodePng(image: PngImage): Uint8Array {
  if (image.peak === undefined) throw new InputError("peak", "must be 255 or 65535, but is undefined");
  const { width, height, samples, data } = interleave(image);
  const colorType = COLOUR_TYPES[samples - 1];
  const file = pngjs().write({ width, height, data: Buffer.from(data.buffer) } as Pngjs.PNG, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: samples % 2 === 0,
    bitDepth: image.peak === 255 ? 8 : 16,
  });
  return new Uint8Array(file);
}
