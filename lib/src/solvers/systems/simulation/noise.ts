/** A residual as coloured noise: an autoregression, fitted by Burg's method. */
import { dot, type Vector } from "../../../linalg/vector.js";

/** Records are worked through in blocks of this length: enough to outweigh a triangle, and few enough for the cache. */
export const BLOCK = 512;
const MOST_ORDER = 4;
/** The noise is never taken to be more predictable than this, or it would explain away a smooth misfit. */
const LEAST_LEFT = 0.002;

/** Stage k predicts a sample from the k before it, and leaves a share of the variance. White noise has stage 0 alone. */
export type Noise = readonly { readonly coefficients: readonly number[]; readonly left: number }[];

export const WHITE: Noise = [{ coefficients: [], left: 1 }];

/** Its order is chosen by Schwarz's criterion. */
export function noiseOf(residual: Vector): Noise {
  const { length } = residual;
  const [forward, backward, stages] = [residual.slice(), residual.slice(), [...WHITE]];
  for (let k = 1; k <= Math.min(MOST_ORDER, length / 8); k++) {
    const { coefficients, left } = stages[k - 1];
    const [ahead, behind] = [forward.subarray(k), backward.subarray(0, length - k)];
    const ratio = (2 * dot(ahead, behind)) / (dot(ahead, ahead) + dot(behind, behind)) || 0;
    const reflection = Math.sign(ratio) * Math.sqrt(Math.min(ratio ** 2, Math.max(0, 1 - LEAST_LEFT / left)));
    for (let t = 0; t < ahead.length; t++) {
      const sample = ahead[t];
      ahead[t] -= reflection * behind[t];
      behind[t] -= reflection * sample;
    }
    stages.push({
      coefficients: [...coefficients.map((a, i) => a - reflection * coefficients[k - 2 - i]), reflection],
      left: left * (1 - reflection ** 2),
    });
  }
  const scores = stages.map(({ left }, k) => length * Math.log(left) + k * Math.log(length));
  return stages.slice(0, scores.indexOf(Math.min(...scores)) + 1);
}

/** Leaves of each sample of a block what the samples before it do not predict, all with the same variance. */
export function whiten(noise: Noise, block: Vector): void {
  const order = noise.length - 1;
  if (order === 0) return;
  const [a1, a2 = 0, a3 = 0, a4 = 0] = noise[order].coefficients;
  for (let t = block.length - 1; t >= MOST_ORDER; t--)
    block[t] -= a1 * block[t - 1] + a2 * block[t - 2] + a3 * block[t - 3] + a4 * block[t - 4];
  for (let t = Math.min(MOST_ORDER, block.length) - 1; t >= 0; t--) {
    const { coefficients, left } = noise[Math.min(t, order)];
    for (let k = 0; k < coefficients.length; k++) block[t] -= coefficients[k] * block[t - 1 - k];
    block[t] *= Math.sqrt(noise[order].left / left);
  }
}

/** The factor on a whitened mean square that makes its logarithm Schwarz's criterion for the noise, per sample. */
export function priceOf(noise: Noise, samples: number): number {
  const order = noise.length - 1;
  const early = noise.reduce((total, { left }) => total + Math.log(left / noise[order].left), 0);
  return Math.exp((Math.ceil(samples / BLOCK) * early + order * Math.log(samples)) / samples);
}

/** The energy of a signal, with each frequency weighted by the noise's power there over its mean power. */
export function colouredEnergy(signal: Vector, noise: Noise): number {
  const { coefficients, left } = noise[noise.length - 1];
  const filtered = signal.slice();
  for (let t = 0; t < filtered.length; t++)
    for (let k = Math.min(t, coefficients.length); k > 0; k--)
      filtered[t] += coefficients[k - 1] * filtered[t - k];
  return left * dot(filtered, filtered);
}
