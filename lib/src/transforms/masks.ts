/** Masks of 0 and 1. As frequencies they are in NumPy's unshifted order, with the zero frequency at the top left. */
import { InputError, LimitError } from "../core/errors.js";
import { Random } from "../core/random.js";
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkOptions,
  LIMITS,
} from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { hypotenuse } from "../numeric/hypotenuse.js";
import { kthLargest } from "../numeric/select.js";
import { checkImageSize } from "./shape.js";

export interface RandomMaskOptions {
  /** Default 0. */
  seed?: number;
  /** Favours low frequencies: one of f cycles along the longer side is drawn with weight (1 + f)^−decay. Default 0, which is uniform. */
  decay?: number;
  /** Makes the zero frequency, which holds the image's mean, one of the samples. Default false. */
  zeroFrequency?: boolean;
}

/** Lines through the zero frequency at the angles kπ/lines from the first row, symmetric under k → −k. */
export function radialMask(rows: number, columns: number, lines: number): DenseMatrix {
  checkImageSize(rows, columns);
  const most = Math.floor(LIMITS.denseEntries / Math.max(rows, columns));
  if (checkInteger("lines", lines, 1) > most)
    throw new LimitError("lines", `${lines} is past the limit of ${most} for an image of this size`);
  const mask = new DenseMatrix(rows, columns);
  for (let line = 0; line < lines; line++) {
    // The angle is between frequencies in cycles per pixel, so the lines are evenly spread at any shape.
    const down = rows * Math.sin((Math.PI * line) / lines);
    const across = columns * Math.cos((Math.PI * line) / lines);
    const longer = Math.max(down, Math.abs(across));
    for (let step = 0; ; step++) {
      const i = Math.round((step * down) / longer);
      const j = Math.sign(across) * Math.round((step * Math.abs(across)) / longer);
      // The middle frequency of an even side is its own mirror image, so a line would cross it twice.
      if (2 * i >= rows || 2 * Math.abs(j) >= columns) break;
      mask.set(i, (columns + j) % columns, 1);
      mask.set((rows - i) % rows, (columns - j) % columns, 1);
    }
  }
  return mask;
}

/** The given share of the entries, rounded to a whole number of at least 1, drawn without replacement. */
export function randomMask(
  rows: number,
  columns: number,
  share: number,
  options: RandomMaskOptions = {},
): DenseMatrix {
  const pixels = checkImageSize(rows, columns);
  if (checkFinite("share", share) <= 0 || share > 1)
    throw new InputError("share", `must be a number in (0, 1], but is ${share}`);
  checkOptions(options, ["seed", "decay", "zeroFrequency"]);
  const decay = checkNonNegative("decay", options.decay ?? 0);
  const random = new Random(options.seed);
  const longer = Math.max(rows, columns);
  // The largest of log(weight) plus Gumbel noise are a weighted sample without replacement.
  const keys = DenseMatrix.from(rows, columns, (i, j) => {
    const cycles = longer * hypotenuse(Math.min(i, rows - i) / rows, Math.min(j, columns - j) / columns);
    return -decay * Math.log1p(cycles) - Math.log(-Math.log(random.uniform()));
  }).data;
  if (checkBoolean("zeroFrequency", options.zeroFrequency)) keys[0] = Infinity;
  const mask = new DenseMatrix(rows, columns);
  const count = Math.max(1, Math.round(share * pixels));
  const least = kthLargest(keys.slice(), count);
  let ties = keys.reduce((left, key) => left - Number(key > least), count);
  for (let k = 0; k < pixels; k++) if (keys[k] > least || (keys[k] === least && ties-- > 0)) mask.data[k] = 1;
  return mask;
}
