import {
  checkExponent,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { MatrixInput, NdArrayLike } from "../linalg/input.js";
import { times, transposedTimes } from "../linalg/operator.js";
import { addScaled, maxAbs, norm } from "../linalg/vector.js";
import {
  defaultCorrection,
  estimateNoise,
  type Shrinkage,
  shrinkWavelets,
} from "../solvers/papers/das-gupta/wavelet-shrinkage.js";
import { dct } from "../transforms/dct.js";
import { checkVanishingMoments } from "../transforms/wavelet.js";
import { presented } from "./presentation/presented.js";
import { ColourImage, type ColourInput, type ImageInput, toChannels } from "./problems/image.js";

export interface DenoiseOptions {
  /** The exponent of the prior, in (0, 1]. Default ½. */
  p?: number;
  /** The standard deviation of the noise, in the image's units. Estimated if it is left out. */
  sigma?: number;
  /** The paper's S: each sub-band's scale is multiplied by 1.15ˢ, so a larger one smooths less. The default suits p. */
  correction?: number;
  /** How many shifted estimates are averaged. Default 8; 1 is the paper's method. */
  shifts?: number;
  /** Of the Daubechies wavelet, from 1 to 10. Default 2. */
  vanishingMoments?: number;
  /** The most wavelet levels. By default up to 5, leaving at least 4 coefficients on the longer side. */
  levels?: number;
}

export interface DenoiseResult<Image = DenseMatrix | ColourImage> {
  /** A matrix for a grey image. Values are neither rounded nor clipped. */
  image: Image;
  /** The matrices that `image` consists of; one for a grey image. */
  channels: DenseMatrix[];
  /** The noise's standard deviation, as given or estimated. */
  sigma: number;
  /** The scale correction that was used. */
  correction: number;
}

function shrinkageOf(options: DenoiseOptions, { rows, columns }: DenseMatrix): Shrinkage {
  const fitting = Math.min(5, Math.max(1, Math.floor(Math.log2(Math.max(rows, columns) / 4))));
  const p = checkExponent(options.p);
  const { correction = defaultCorrection(p), shifts = 8, vanishingMoments = 2, levels = fitting } = options;
  return {
    p,
    correction: checkFinite("correction", correction),
    shifts: checkInteger("shifts", shifts, 1),
    vanishingMoments: checkVanishingMoments(vanishingMoments),
    levels: checkInteger("levels", levels),
  };
}

/** The orthonormal DCT across channels, or its inverse. It gathers what they share, and leaves white noise white. */
function mixChannels(channels: readonly DenseMatrix[], product: typeof times): DenseMatrix[] {
  return channels.map(({ rows, columns }, k) => {
    const unit = Float64Array.from(channels, (_, c) => (c === k ? 1 : 0));
    const mixed = new DenseMatrix(rows, columns);
    for (const [c, weight] of product(dct(channels.length), unit).entries())
      addScaled(weight, channels[c].data, mixed.data);
    return mixed;
  });
}

/** Removes white Gaussian noise from a grey or colour image, by ℓp shrinkage of its wavelet coefficients. */
export function denoise(
  image: Exclude<MatrixInput, NdArrayLike>,
  options?: DenoiseOptions,
): DenoiseResult<DenseMatrix>;
export function denoise(image: ColourInput, options?: DenoiseOptions): DenoiseResult<ColourImage>;
export function denoise(image: ImageInput, options?: DenoiseOptions): DenoiseResult;
export function denoise(image: ImageInput, options: DenoiseOptions = {}): DenoiseResult {
  checkOptions(options, ["p", "sigma", "correction", "shifts", "vanishingMoments", "levels"]);
  const given = options.sigma === undefined ? undefined : checkNonNegative("sigma", options.sigma);
  const { channels: noisy, colour } = toChannels(image);
  const settings = shrinkageOf(options, noisy[0]);
  const { rows, columns } = noisy[0];
  const channels = noisy.map(({ data }) => new DenseMatrix(rows, columns, data.slice()));
  // A constant channel, such as an opaque alpha, holds no noise and must not be mixed with those that do.
  const varying = channels.filter(({ data }) => data.some((value) => value !== data[0]));
  let sigma = given ?? 0;

  if (varying.length > 0 && given !== 0) {
    // In units of the largest value, no square overflows or vanishes.
    const unit = Math.max(...varying.map(({ data }) => maxAbs(data)));
    for (const { data } of varying) for (let k = 0; k < data.length; k++) data[k] /= unit;
    const mixed = mixChannels(varying, transposedTimes);
    const noise = Float64Array.from(mixed, (plane) =>
      given === undefined ? estimateNoise(plane) : given / unit,
    );
    const shrunk = mixed.map((plane, c) => shrinkWavelets(plane, noise[c], settings));
    for (const [c, { data }] of mixChannels(shrunk, times).entries()) {
      for (let k = 0; k < data.length; k++) varying[c].data[k] = unit * data[k];
    }
    sigma = given ?? unit * (norm(noise) / Math.sqrt(noise.length));
  }
  return presented({
    image: colour ? new ColourImage(channels) : channels[0],
    channels,
    sigma,
    correction: settings.correction,
  });
}
