/** The MAP estimate of an image whose wavelet sub-bands are generalised Gaussian (Das Gupta and Kumar, §4.3). */
import { DenseMatrix } from "../../../linalg/dense.js";
import { times } from "../../../linalg/operator.js";
import { dot, type Vector } from "../../../linalg/vector.js";
import { kthLargest } from "../../../numeric/select.js";
import { logScaleOfVariance } from "../../../prox/generalised-gaussian.js";
import { proxLpInto } from "../../../prox/prox-lp.js";
import { bandRows, wavelet2d } from "../../../transforms/wavelet.js";

export interface Shrinkage {
  readonly p: number;
  readonly correction: number;
  readonly vanishingMoments: number;
  readonly levels: number;
  readonly shifts: number;
  /** One scale for all detail bands together, in place of one for each. */
  readonly pooled?: boolean;
}

/** The paper's 1 + ε. */
const CORRECTION_BASE = 1.15;
/** The median of |z| for a standard normal z. */
const NORMAL_MEDIAN = 0.6744897501960817;

/**
 * The correction that makes αᵖ = max(p, ⅓)·deviationᵖ, an empirical rule that follows the best one on photographs.
 * At p = 1 it gives the BayesShrink threshold, σ² over the deviation.
 */
export function defaultCorrection(p: number): number {
  return (Math.log(Math.max(p, 1 / 3)) / p - logScaleOfVariance(1, p)) / Math.log(CORRECTION_BASE);
}

/** Donoho and Johnstone's estimate, from the median size of the finest details. */
export function estimateNoise({ rows, columns, data }: DenseMatrix): number {
  const W = wavelet2d(rows, columns, { vanishingMoments: 2, levels: 1 });
  if (W.levels === 0) return 0;
  const finest = W.bands[W.bands.length - 1];
  const sizes = new Float64Array(finest.rows * finest.columns);
  for (const [i, row] of bandRows(times(W, data), columns, finest).entries()) {
    sizes.set(row.map(Math.abs), i * finest.columns);
  }
  return kthLargest(sizes, Math.floor(sizes.length / 2) + 1) / NORMAL_MEDIAN;
}

function shrinkBand(rows: readonly Vector[], sigma: number, { p, correction }: Shrinkage): void {
  const count = rows.reduce((total, row) => total + row.length, 0);
  const variance = rows.reduce((total, row) => total + dot(row, row), 0) / count;
  const logScale = logScaleOfVariance(variance - sigma ** 2, p) + correction * Math.log(CORRECTION_BASE);
  const theta = Math.exp(2 * Math.log(sigma) - p * logScale);
  for (const row of rows) {
    // A band no stronger than the noise has no scale, and is all noise.
    if (Number.isFinite(theta)) proxLpInto(row, p, theta, row);
    else row.fill(0);
  }
}

/** The least length from n up that halves evenly at each level, so that flat regions give no details. */
function paddedLength(n: number, levels: number): number {
  const block = 2 ** Math.min(levels, Math.ceil(Math.log2(n)));
  return block * Math.ceil(n / block);
}

/** For each place in a padded and circularly shifted line, its place before the shift; past n it is padding. */
function shiftedPlaces(padded: number, shift: number): Int32Array {
  return new Int32Array(padded).map((_, k) => (k + shift) % padded);
}

function mirrored(place: number, n: number): number {
  return place < n ? place : 2 * n - 1 - place;
}

/** The mean of the estimates at several shifts of the image (Coifman and Donoho's cycle spinning). Unchecked. */
export function shrinkWavelets(image: DenseMatrix, sigma: number, settings: Shrinkage): DenseMatrix {
  const { rows, columns, data } = image;
  if (sigma === 0) return image;
  const { vanishingMoments, levels, shifts } = settings;
  const height = paddedLength(rows, levels);
  const width = paddedLength(columns, levels);
  const W = wavelet2d(height, width, { vanishingMoments, levels });
  const frame = new Float64Array(height * width);
  const coefficients = new Float64Array(height * width);
  const bands = W.bands.slice(1).map((band) => bandRows(coefficients, width, band));
  const details = settings.pooled ? [bands.flat()] : bands;
  const mean = new Float64Array(rows * columns);

  for (let shift = 0; shift < shifts; shift++) {
    // Any four shifts in a row take all four phases of the finest level.
    const down = shiftedPlaces(height, shift);
    const across = shiftedPlaces(width, shift ^ ((shift >> 1) & 1));
    for (let i = 0; i < height; i++) {
      const source = mirrored(down[i], rows) * columns;
      for (let j = 0; j < width; j++) frame[i * width + j] = data[source + mirrored(across[j], columns)];
    }
    W.apply(frame, coefficients);
    for (const band of details) shrinkBand(band, sigma, settings);
    W.applyTransposed(coefficients, frame);
    for (let i = 0; i < height; i++) {
      if (down[i] >= rows) continue;
      const target = down[i] * columns;
      for (let j = 0; j < width; j++)
        if (across[j] < columns) mean[target + across[j]] += frame[i * width + j] / shifts;
    }
  }
  return new DenseMatrix(rows, columns, mean);
}
