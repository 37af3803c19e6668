import { InputError } from "../../core/errors.js";
import { checkDenseSize, describe } from "../../core/validate.js";
import { showAs } from "../../display/summary.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { isFrame } from "../../linalg/frames.js";
import { isList, type MatrixInput, type NdArrayLike, toDense, toMatrix } from "../../linalg/input.js";
import { imageSummary } from "../presentation/summaries.js";

/** An image with any number of channels, each a matrix of one size. */
export class ColourImage {
  readonly rows: number;
  readonly columns: number;

  static {
    showAs(ColourImage.prototype, ({ channels }) => imageSummary(channels));
  }

  constructor(readonly channels: readonly DenseMatrix[]) {
    this.rows = channels[0].rows;
    this.columns = channels[0].columns;
  }

  get(row: number, column: number, channel: number): number {
    return this.channels[channel].get(row, column);
  }

  /** Indexed as [row][column][channel]. */
  to3DArray(): number[][][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.columns }, (_, j) => this.channels.map((channel) => channel.get(i, j))),
    );
  }
}

/** Pixels as [row][column][channel], or one matrix a channel. */
export type ColourInput =
  readonly (readonly ArrayLike<number>[])[] | { readonly channels: readonly MatrixInput[] };
export type ImageInput = MatrixInput | ColourInput;

function isNdArray(value: unknown): value is NdArrayLike {
  const array = value as NdArrayLike | undefined;
  return Array.isArray(array?.shape) && typeof array.get === "function";
}

function checkList(place: string, list: unknown, length: number): ArrayLike<unknown> {
  if (isList(list) && list.length === length) return list;
  const found = isList(list) ? `has ${list.length} entries` : `is ${describe(list)}`;
  throw new InputError("image", `${place} ${found}, but the first has ${length} entries`);
}

function planes(
  shape: readonly number[],
  entry: (i: number, j: number, c: number) => unknown,
): MatrixInput[] {
  const [rows, columns, count] = shape;
  checkDenseSize("image", rows, columns * count);
  return Array.from({ length: count }, (_, c) => ({
    shape: [rows, columns],
    get: (i: number, j: number) => entry(i, j, c),
  }));
}

/** The channels as they were given; undefined for a grey image. */
function colourChannels(image: unknown): readonly MatrixInput[] | undefined {
  if (isFrame(image)) return undefined;
  if (isNdArray(image)) {
    if (image.shape.length <= 2) return undefined;
    if (image.shape.length === 3) return planes(image.shape, (i, j, c) => image.get(i, j, c));
    throw new InputError("image", `has ${image.shape.length} dimensions, but an image has 2 or 3`);
  }
  if (isList(image) && isList(image[0]) && isList(image[0][0])) {
    const shape = [image.length, image[0].length, image[0][0].length];
    for (let i = 0; i < shape[0]; i++) {
      const row = checkList(`row ${i}`, image[i], shape[1]);
      for (let j = 0; j < shape[1]; j++) {
        const pixel = row[j];
        if (!isList(pixel) || pixel.length !== shape[2])
          checkList(`the pixel at row ${i}, column ${j}`, pixel, shape[2]);
      }
    }
    return planes(shape, (i, j, c) => (image as unknown[][][])[i][j][c]);
  }
  const channels = (image as { channels?: unknown } | undefined)?.channels;
  return Array.isArray(channels) ? channels : undefined;
}

/**
 * Channels of one size. Our own matrices are not copied: do not change them.
 * @param read By default it refuses an empty channel, and a value that is not finite.
 */
export function toChannels(image: ImageInput, read = toMatrix): { channels: DenseMatrix[]; colour: boolean } {
  const given = colourChannels(image);
  if (!given) return { channels: [toDense(read("image", image as MatrixInput))], colour: false };
  if (given.length === 0) throw new InputError("image", "has no channels");
  const channels = Array.from(given, (channel, c) => toDense(read(`image.channels[${c}]`, channel)));
  const sizes = channels.map(({ rows, columns }) => `${rows} × ${columns}`);
  const odd = sizes.findIndex((size) => size !== sizes[0]);
  if (odd > 0) throw new InputError("image", `channel ${odd} is ${sizes[odd]}, but channel 0 is ${sizes[0]}`);
  return { channels, colour: true };
}
