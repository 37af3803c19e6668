import {
  checkExponent,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import type { DenseMatrix } from "../linalg/dense.js";
import type { MatrixInput, NdArrayLike } from "../linalg/input.js";
import { norm } from "../linalg/vector.js";
import {
  defaultCorrection,
  estimateNoise,
  type Shrinkage,
  shrinkWavelets,
} from "../solvers/papers/das-gupta/wavelet-shrinkage.js";
import { checkVanishingMoments } from "../transforms/wavelet.js";
import { presented } from "./presentation/presented.js";
import { ColourImage, type ColourInput, type ImageInput, toChannels } from "./problems/image.js";
import { mix, unmix, varies } from "./problems/mixed-channels.js";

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
  const channels = noisy.map((channel) => channel.clone());
  const varying = channels.filter(varies);
  let sigma = given ?? 0;

  if (varying.length > 0 && given !== 0) {
    const { planes, unit } = mix(varying);
    const noise = Float64Array.from(planes, (plane) =>
      given === undefined ? estimateNoise(plane) : given / unit,
    );
    const shrunk = planes.map((plane, c) => shrinkWavelets(plane, noise[c], settings));
    unmix(shrunk, unit, varying);
    sigma = given ?? unit * (norm(noise) / Math.sqrt(noise.length));
  }
  return presented({
    image: colour ? new ColourImage(channels) : channels[0],
    channels,
    sigma,
    correction: settings.correction,
  });
}
