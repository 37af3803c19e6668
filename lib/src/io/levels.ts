/** Fits values of any range into the whole numbers that a PNG holds. */
import { brief } from "../display/summary.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { DecodedImage } from "./binary/image.js";
import type { PngImage } from "./binary/png.js";

const [SHALLOW, DEEP] = [255, 65535] as const;
/** Noise and ringing carry an image past black and white, by up to this share of its range. */
const OVERSHOOT = 1;
/** Fractions that span fewer levels than this would come out nearly flat. */
const FEW_LEVELS = 16;

function rangeOf(channels: readonly DenseMatrix[]): {
  least: number;
  most: number;
  mean: number;
  isWhole: boolean;
} {
  let [least, most, sum, count, isWhole] = [Infinity, -Infinity, 0, 0, true];
  for (const { data } of channels) {
    for (const value of data) {
      least = Math.min(least, value);
      most = Math.max(most, value);
      sum += value;
      isWhole &&= Number.isInteger(value);
    }
    count += data.length;
  }
  return { least, most, mean: sum / count, isWhole };
}

export interface Levels {
  readonly levels: PngImage;
  /** Whether `like` held the levels of this depth. */
  readonly isExact: boolean;
  /** What was done to the values beyond rounding. */
  readonly remark?: string;
}

type Range = ReturnType<typeof rangeOf>;

const spanOf = ({ least, most }: Range): string => `the values run from ${brief(least)} to ${brief(most)}`;
const areLevels = ({ isWhole, least, most }: Range): boolean => isWhole && least >= 0 && most <= DEEP;
const exact = (image: DecodedImage, { most }: Range): Levels => ({
  levels: { ...image, peak: most > SHALLOW ? DEEP : SHALLOW },
  isExact: true,
});

function rounded(image: DecodedImage, range: Range, peak: 255 | 65535): Levels {
  const { least, most } = range;
  const loss =
    least < -0.5 || most > peak + 0.5
      ? `were clipped to 0 and ${peak}`
      : most < FEW_LEVELS && `were rounded to the darkest of ${peak + 1} levels`;
  return {
    levels: { ...image, peak },
    isExact: false,
    remark: loss ? `${spanOf(range)}, and ${loss}` : undefined,
  };
}

function scaled(image: DecodedImage, range: Range, black: number, white: number): Levels {
  const stretched = ({ rows, columns, data }: DenseMatrix, from: number, to: number): DenseMatrix =>
    new DenseMatrix(
      rows,
      columns,
      data.map((value) => (DEEP * (value - from)) / (to - from || 1)),
    );
  const channels = image.channels.map((channel) => stretched(channel, black, white));
  // The transparency of an image of floats runs to 1.
  const alpha = image.alpha && stretched(image.alpha, 0, 1);
  const remark = `${spanOf(range)}, so ${brief(black)} became black and ${brief(white)} white, in 16 bits`;
  return { levels: { channels, ...(alpha && { alpha }), peak: DEEP }, isExact: false, remark };
}

/** In 8 bits, unless the values are the levels of 16. */
export function clippedLevels(image: DecodedImage): Levels {
  const range = rangeOf(image.channels);
  return areLevels(range) ? exact(image, range) : rounded(image, range, SHALLOW);
}

/** @param like The image that `image` was made from, whose range says most about both. */
export function levelsOf(image: DecodedImage, like: readonly DenseMatrix[] = image.channels): Levels {
  const { peak } = image;
  if (peak) return { levels: { ...image, peak }, isExact: true };
  const [source, own] = [rangeOf(like), rangeOf(image.channels)];
  const { least, most, mean } = source;
  const fits = (white: number): boolean =>
    least >= -OVERSHOOT * white && most <= (1 + OVERSHOOT) * white && mean >= 0 && mean <= white;
  if (areLevels(source) && most > 1) return exact(image, source);
  if (fits(1) && most > 1 / FEW_LEVELS) return scaled(image, own, 0, 1);
  if (most - least < FEW_LEVELS && Math.abs(mean) < FEW_LEVELS)
    return scaled(image, own, own.least, own.most);
  if (fits(SHALLOW)) return rounded(image, own, SHALLOW);
  const fitsDeep = least >= -most / FEW_LEVELS && most <= (1 + 1 / FEW_LEVELS) * DEEP;
  return fitsDeep ? rounded(image, own, DEEP) : scaled(image, own, own.least, own.most);
}
