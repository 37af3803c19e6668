/** The door of `inpaint`. */
import { InputError } from "../../core/errors.js";
import { checkDenseSize } from "../../core/validate.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { type MatrixInput, toDense, toMatrix, toMatrixWithGaps } from "../../linalg/input.js";
import type { MaskInput } from "../../transforms/sampling.js";
import { type ImageInput, toChannels } from "../problems/image.js";
import type { Shape } from "./boxes.js";

function withGaps(name: string, input: MatrixInput): DenseMatrix {
  const matrix = toMatrixWithGaps(name, input);
  if (matrix.rows === 0 || matrix.columns === 0) throw new InputError(name, "is empty");
  checkDenseSize(name, matrix.rows, matrix.columns);
  return toDense(matrix).clone();
}

function checkMask(input: MaskInput, { rows, columns }: Shape): Float64Array {
  const mask = toMatrix("mask", input as MatrixInput);
  if (mask.rows !== rows || mask.columns !== columns)
    throw new InputError("mask", `is ${mask.rows} × ${mask.columns}, but the image is ${rows} × ${columns}`);
  const { data } = toDense(mask);
  if (!data.includes(0))
    throw new InputError("mask", "marks every pixel as missing; it must be 0 where a pixel is known");
  return data;
}

/** Copies of the channels, with NaN wherever a value is missing. */
export function gappyChannels(
  image: ImageInput,
  mask: MaskInput | undefined,
): { channels: DenseMatrix[]; colour: boolean } {
  const { channels, colour } = toChannels(image, withGaps);
  const marks = mask === undefined ? undefined : checkMask(mask, channels[0]);
  for (const [c, { data, columns }] of channels.entries()) {
    const name = colour ? `image.channels[${c}]` : "image";
    let known = 0;
    for (let k = 0; k < data.length; k++) {
      if (marks?.[k]) data[k] = Number.NaN;
      else if (Number.isFinite(data[k])) known++;
      else if (!Number.isNaN(data[k]))
        throw new InputError(
          name,
          `the entry at row ${Math.floor(k / columns)}, column ${k % columns} is ${data[k]}; it must be finite, or NaN if it is missing`,
        );
    }
    if (known === 0) throw new InputError(name, "has no known pixel to fill the others from");
  }
  return { channels, colour };
}

/** The pixels that are missing in any channel. */
export function countGaps(channels: readonly DenseMatrix[]): number {
  const missing = new Uint8Array(channels[0].data.length);
  let count = 0;
  for (const { data } of channels)
    for (let k = 0; k < data.length; k++)
      if (Number.isNaN(data[k]) && !missing[k]) [missing[k], count] = [1, count + 1];
  return count;
}

export function sameGaps([first, ...others]: readonly DenseMatrix[]): boolean {
  return others.every(({ data }) => {
    for (let k = 0; k < data.length; k++)
      if (Number.isNaN(data[k]) !== Number.isNaN(first.data[k])) return false;
    return true;
  });
}

/** Fills a channel whose known values are all one, such as an opaque alpha, and says whether it did. */
export function fillIfConstant({ data }: DenseMatrix): boolean {
  const first = data.find((value) => !Number.isNaN(value)) as number;
  if (data.some((value) => value !== first && !Number.isNaN(value))) return false;
  data.fill(first);
  return true;
}
