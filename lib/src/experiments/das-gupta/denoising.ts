/** Wavelet statistics and denoising of a photograph with values from 0 to 255 (Das Gupta and Kumar, Figs. 1 and 7). */

import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { addScaled, distance, dot, lpSum, type Vector } from "../../linalg/vector.js";
import { logDensity, logScaleOfVariance } from "../../prox/generalised-gaussian.js";
import { shrinkWavelets } from "../../solvers/papers/das-gupta/wavelet-shrinkage.js";
import { type DenoiseOptions, denoise } from "../../tasks/denoise.js";
import { bandRows, type WaveletOptions, wavelet2d } from "../../transforms/wavelet.js";
import type { Problem } from "../sparse-instances.js";

const WHITE = 255;

/** A row-major grey image. */
export interface Photo {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export interface DenoisingParameters {
  readonly photo: Photo;
  /** The standard deviation of the noise that is added. */
  readonly noise: number;
  readonly options: DenoiseOptions;
}

/** The peak signal-to-noise ratio, in dB. */
export function psnr(image: Photo, truth: Photo): number {
  return 20 * Math.log10((WHITE * Math.sqrt(truth.data.length)) / distance(image.data, truth.data));
}

/** The photograph plus white Gaussian noise, unclipped. */
export function noisyPhoto({ rows, columns, data }: Photo, noise: number, seed: number): DenseMatrix {
  const noisy = new Random(seed).normals(data.length, noise);
  addScaled(1, data, noisy);
  return new DenseMatrix(rows, columns, noisy);
}

/** An instance of Das Gupta and Kumar's Fig. 7, scored by the PSNR. */
export function denoisingProblem(
  { photo, noise }: Omit<DenoisingParameters, "options">,
  seed: number,
): Problem<{ noisy: DenseMatrix }, Photo, number> {
  return { noisy: noisyPhoto(photo, noise, seed), score: (image) => psnr(image, photo) };
}

export function denoisingTrial(
  { photo, noise, options }: DenoisingParameters,
  seed: number,
): { before: number; after: number; sigma: number } {
  const { noisy, score } = denoisingProblem({ photo, noise }, seed);
  const { image, sigma } = denoise(noisy, options);
  return { before: score(noisy), after: score(image), sigma };
}

export interface MapParameters extends Omit<DenoisingParameters, "options"> {
  readonly p: number;
  readonly vanishingMoments: number;
  readonly levels: number;
  /** 1 by default, as in the paper. */
  readonly shifts?: number;
  /** Whether equation 19 is applied to all detail bands together. */
  readonly pooled: boolean;
}

/** The estimate of §4.3 from a noisy copy, with the noise level known and the correction S given. */
export function mapEstimate(parameters: MapParameters, correction: number, seed: number): DenseMatrix {
  const { photo, noise, shifts = 1 } = parameters;
  return shrinkWavelets(noisyPhoto(photo, noise, seed), noise, { ...parameters, shifts, correction });
}

/** Its PSNR at each correction: one curve of Fig. 7. */
export function correctionsTrial(
  parameters: MapParameters & { corrections: number[] },
  seed: number,
): number[] {
  const { noise, shifts = 1, corrections } = parameters;
  const { noisy, score } = denoisingProblem(parameters, seed);
  return corrections.map((correction) =>
    score(shrinkWavelets(noisy, noise, { ...parameters, shifts, correction })),
  );
}

/** The coefficients of all detail bands together. */
export function waveletDetails({ rows, columns, data }: Photo, options: WaveletOptions): Vector {
  const W = wavelet2d(rows, columns, options);
  const coefficients = times(W, data);
  const details = W.bands.slice(1).flatMap((band) => bandRows(coefficients, columns, band));
  return Float64Array.from(details.flatMap((row) => Array.from(row)));
}

/** The empirical density of |values| between consecutive `edges`, which ascend. */
export function magnitudeDensity(values: Vector, edges: readonly number[]): number[] {
  const counts = edges.slice(1).fill(0);
  for (const value of values) {
    const bin = edges.findIndex((edge) => edge > Math.abs(value)) - 1;
    if (bin >= 0) counts[bin]++;
  }
  return counts.map((count, bin) => count / values.length / (edges[bin + 1] - edges[bin]));
}

export interface PriorFit {
  /** The density of the magnitude at each of the given sizes. */
  readonly density: number[];
  /** The mean over the values, in nats. */
  readonly logLikelihood: number;
}

/** The generalised Gaussian of exponent p that has the values' variance, or their greatest likelihood. */
export function fitPrior(
  values: Vector,
  p: number,
  by: "variance" | "likelihood",
  sizes: readonly number[],
): PriorFit {
  const moment = lpSum(values, p) / values.length;
  const logScale =
    by === "variance" ? logScaleOfVariance(dot(values, values) / values.length, p) : Math.log(p * moment) / p;
  return {
    density: sizes.map((size) => 2 * Math.exp(logDensity(size, p, logScale))),
    logLikelihood: logDensity(0, p, logScale) - moment * Math.exp(-p * logScale),
  };
}
