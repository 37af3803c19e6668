/** Whether a larger model's lower error is more than noise would give it. */
import { dot, type Vector } from "../../../linalg/vector.js";
import { type Candidate, lossOf, weightsOf } from "./output-fit.js";

/** Mean squared errors below this tie, for signals of variance 1. */
export const NEGLIGIBLE_ERROR = 1e-15;
/** More states must remove this share of an output's squared error, however long the record. */
const NEGLIGIBLE_GAIN = 0.01;
/** The least that a parameter must gain, in noise variances. It gains 1 by chance. */
const LEAST_PRICE = 3;
/** An unstable model counts as this many parameters larger, and against a smaller one must cut the error by this factor. */
const [PRICE_OF_GROWTH, GAIN_OF_GROWTH] = [2, 1.25];
/** The noise is described by an autoregression of at most this order, and this many samples for each coefficient. */
const [NOISE_ORDER, SAMPLES_EACH] = [8, 25];

/** The Levinson-Durbin recursion: the coefficients, and the share of the variance that they leave. */
function autoregression(noise: Vector): { coefficients: number[]; left: number } {
  const order = Math.min(NOISE_ORDER, Math.floor(noise.length / SAMPLES_EACH));
  const products = Array.from({ length: order + 1 }, (_, lag) => dot(noise.subarray(lag), noise));
  let [coefficients, left]: [number[], number] = [[], 1];
  for (let k = 1; k <= order && products[0] > 0; k++) {
    const unexplained = coefficients.reduce((rest, a, i) => rest - a * products[k - 1 - i], products[k]);
    const reflection = unexplained / (left * products[0]);
    coefficients = [...coefficients.map((a, i, all) => a - reflection * all[k - 2 - i]), reflection];
    left *= 1 - reflection ** 2;
  }
  return { coefficients, left };
}

/** How many times stronger than white noise the larger model's residual is, at the frequencies where the two differ. */
function colourOf(large: Candidate, small: Candidate): number {
  let [coloured, plain] = [0, 0];
  for (const [o, weight] of weightsOf(large.errors).entries()) {
    const [noise, other] = [large.residuals[o], small.residuals[o]];
    const { coefficients, left } = autoregression(noise);
    const filtered = new Float64Array(noise.length);
    for (let t = 0; t < noise.length; t++) {
      let total = weight * (other[t] - noise[t]);
      plain += total * total;
      for (let k = Math.min(t, coefficients.length); k > 0; k--)
        total += coefficients[k - 1] * filtered[t - k];
      filtered[t] = total;
      coloured += left * total * total;
    }
  }
  return Math.max(1, coloured / plain || 1);
}

const grows = ({ radius }: Candidate): boolean => radius >= 1;
const sizeOf = (fit: Candidate): number => fit.parameters + (grows(fit) ? PRICE_OF_GROWTH : 0);

/** Schwarz's criterion for white noise. It ranks many candidates cheaply, and `better` decides. */
export function criterionOf(fit: Candidate): number {
  const { length } = fit.residuals[0];
  return length * fit.errors.length * lossOf(fit.errors, NEGLIGIBLE_ERROR) + Math.log(length) * sizeOf(fit);
}

/** The smaller model, unless the larger earns its parameters: Schwarz's criterion, allowing for coloured noise. */
export function better<T extends Candidate>(a: T, b: T): T {
  const [small, large] = sizeOf(b) < sizeOf(a) ? [b, a] : [a, b];
  const [samples, outputs] = [a.residuals[0].length, a.errors.length];
  const gain = outputs * (lossOf(small.errors, NEGLIGIBLE_ERROR) - lossOf(large.errors, NEGLIGIBLE_ERROR));
  if (gain <= (large.states > small.states ? NEGLIGIBLE_GAIN : 1e-6)) return small;
  if (grows(large) && !grows(small) && gain < 2 * Math.log(GAIN_OF_GROWTH)) return small;
  const colour = colourOf(large, small);
  const price = colour * Math.max(LEAST_PRICE, Math.log(samples / colour));
  const freedom = samples - large.parameters / outputs;
  return freedom * gain > price * (sizeOf(large) - sizeOf(small)) ? large : small;
}
