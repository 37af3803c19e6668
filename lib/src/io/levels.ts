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

/** @param like The image that `image` was made from, whose range says most about both. */
export function levelsOf(image: DecodedImage, like: readonly DenseMatrix[]): Levels {
  const [source, own] = [rangeOf(like), rangeOf(image.channels)];
  const span = `the values run from ${brief(own.least)} to ${brief(own.most)}`;
  const fits = (peak: number): boolean =>
    source.least >= -OVERSHOOT * peak &&
    source.most <= (1 + OVERSHOOT) * peak &&
    source.mean >= 0 &&
    source.mean <= peak;
  const scaled = (black: number, white: number): Levels => {
    const toLevel = (value: number): number => (DEEP * (value - black)) / (white - black || 1);
    const channels = image.channels.map(
      ({ rows, columns, data }) => new DenseMatrix(rows, columns, data.map(toLevel)),
    );
    // The transparency of an image of floats runs to 1.
    const { alpha: given } = image;
    const alpha =
      given &&
      new DenseMatrix(
        given.rows,
        given.columns,
        given.data.map((value) => DEEP * value),
      );
    const remark = `${span}, so ${brief(black)} became black and ${brief(white)} white, in 16 bits`;
    return { levels: { channels, alpha, peak: DEEP }, isExact: false, remark };
  };
  const kept = (peak: 255 | 65535, isExact: boolean): Levels => {
    const isClipped = !isExact && (own.least < -0.5 || own.most > peak + 0.5);
    return {
      levels: { ...image, peak },
      isExact,
      remark: isClipped ? `${span}, and were clipped to 0 and ${peak}` : undefined,
    };
  };
  if (source.isWhole && source.least >= 0 && source.most <= DEEP && (source.most > 1 || own.isWhole))
    return kept(source.most > SHALLOW ? DEEP : SHALLOW, true);
  if (fits(1) && source.most > 1 / FEW_LEVELS) return scaled(0, 1);
  if (source.most - source.least < FEW_LEVELS && Math.abs(source.mean) < FEW_LEVELS)
    return scaled(own.least, own.most);
  if (fits(SHALLOW)) return kept(SHALLOW, false);
  const fitsDeep = source.least >= -source.most / FEW_LEVELS && source.most <= (1 + 1 / FEW_LEVELS) * DEEP;
  return fitsDeep ? kept(DEEP, false) : scaled(own.least, own.most);
}
