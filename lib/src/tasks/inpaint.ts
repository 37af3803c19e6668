import { InputError } from "../core/errors.js";
import { checkNonNegative, checkOptions } from "../core/validate.js";
import type { DenseMatrix } from "../linalg/dense.js";
import type { MatrixInput, NdArrayLike } from "../linalg/input.js";
import type { MaskInput } from "../transforms/sampling.js";
import { presented } from "./presentation/presented.js";
import { ColourImage, type ColourInput, type ImageInput } from "./problems/image.js";
import { Filling } from "./restoring/filling.js";
import { countGaps, fillIfConstant, gappyChannels, sameGaps } from "./restoring/gaps.js";
import { Pieces, RESTORE_OPTIONS, type RestoreOptions, type RestoreResult } from "./restoring/pieces.js";
import { softnessOf } from "./restoring/softness.js";

export interface InpaintOptions extends RestoreOptions {
  /** The standard deviation of the noise on the known pixels, which are then smoothed too. Default 0: they are kept exactly. */
  sigma?: number;
  /** How soft the image's edges are, as a Gaussian's deviation of up to 1 pixel. By default 0.6, or 0 for a drawing. */
  softness?: number;
}

export interface InpaintResult<Image = DenseMatrix | ColourImage> extends RestoreResult<Image> {
  /** How many pixels were missing, in one channel or more. */
  filled: number;
  /** As given or chosen. */
  softness: number;
}

export const MOSTLY_MISSING =
  "The mask marks most of the image as missing. If you meant the opposite, invert it: 0 is a known pixel.";

function checkSoftness(softness: unknown): number {
  const checked = checkNonNegative("softness", softness);
  if (checked > 1) throw new InputError("softness", `must be from 0 to 1, but is ${checked}`);
  return checked;
}

function notesOn(filled: number, pixels: number, isMasked: boolean): string[] {
  if (filled === 0)
    return [
      `No pixel is missing: ${isMasked ? "the mask is 0 everywhere" : "there is no mask, and no NaN"}.`,
    ];
  return isMasked && filled > pixels / 2 ? [MOSTLY_MISSING] : [];
}

/**
 * Fills the missing pixels of a grey or colour image.
 * @param mask Not 0 where a pixel is missing. A NaN in the image is missing too.
 */
export function inpaint(
  image: Exclude<MatrixInput, NdArrayLike>,
  mask?: MaskInput | null,
  options?: InpaintOptions,
): InpaintResult<DenseMatrix>;
export function inpaint(
  image: ColourInput,
  mask?: MaskInput | null,
  options?: InpaintOptions,
): InpaintResult<ColourImage>;
export function inpaint(image: ImageInput, mask?: MaskInput | null, options?: InpaintOptions): InpaintResult;
export function inpaint(
  image: ImageInput,
  mask?: MaskInput | null,
  options: InpaintOptions = {},
): InpaintResult {
  checkOptions(options, [...RESTORE_OPTIONS, "softness"]);
  const pieces = new Pieces(options, false);
  const { sigma = 0 } = pieces;
  const { channels, colour } = gappyChannels(image, mask ?? undefined);
  const filled = countGaps(channels);
  const varying = channels.filter((channel) => !fillIfConstant(channel));
  const softness = options.softness === undefined ? softnessOf(varying) : checkSoftness(options.softness);
  const groups = varying.length > 1 && sameGaps(varying) ? [varying] : varying.map((channel) => [channel]);
  const fillings = groups.map((group) => new Filling(group, softness, sigma));
  pieces.work = fillings.reduce((total, { work }) => total + work, 0);
  for (const filling of fillings) filling.run(pieces);
  return presented({
    image: colour ? new ColourImage(channels) : channels[0],
    channels,
    filled,
    sigma,
    softness,
    ...pieces.end(
      notesOn(filled, channels[0].data.length, Boolean(mask)),
      "some holes only repeat the nearest known pixels",
    ),
  });
}
