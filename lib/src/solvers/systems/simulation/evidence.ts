/** Whether a larger model's lower error is more than noise would give it. */
import { addScaled, dot, sum } from "../../../linalg/vector.js";
import { colouredEnergy, noiseOf } from "./noise.js";
import type { Candidate } from "./output-fit.js";
import { lossOf, weightsOf } from "./weighing.js";

/** Mean squared errors below this tie, for signals of variance 1. */
export const NEGLIGIBLE_ERROR = 1e-15;
/** More states must remove this share of an output's squared error, however long the record. */
const NEGLIGIBLE_GAIN = 0.01;
/** The least that a parameter must gain, in noise variances. It gains 1 by chance. */
const LEAST_PRICE = 4;
/** A mode that keeps the first share over the record can mimic a drift, which no later record repeats; the second, all the more. */
const KEPT_SHARES = [0.1, 0.8];
/** Each counts as this many parameters, and so does growing. Against a smaller model, each must cut an error by this factor. */
const [PRICE_OF_RISK, GAIN_OF_RISK] = [2, 1.25];
/** A fall of the whitened error that admits a lasting mode whatever the plain error does, as for an integrator that also drifts. */
const OVERWHELMING = Math.log(4);
/** A residual is biased if its mean makes up this share of its square, beyond chance. */
const BIAS_SHARE = 0.05;

const samplesIn = ({ residuals }: Candidate): number => residuals[0].length;
const grows = ({ radius }: Candidate): boolean => radius > 1 + 1e-12;
const riskOf = (fit: Candidate): number =>
  KEPT_SHARES.filter((share) => fit.radius ** samplesIn(fit) > share).length + Number(grows(fit));
const sizeOf = (fit: Candidate): number => fit.parameters + PRICE_OF_RISK * riskOf(fit);

const isBiased = ({ residuals, errors }: Candidate): boolean =>
  residuals.some(
    (residual, o) =>
      (sum(residual) / residual.length) ** 2 >
      (BIAS_SHARE + LEAST_PRICE / residual.length) * errors[o] + NEGLIGIBLE_ERROR,
  );

/** By how much the logarithms of the outputs' mean squares fall in all. */
const fall = (from: readonly number[], to: readonly number[]): number =>
  from.length * (lossOf(from, NEGLIGIBLE_ERROR) - lossOf(to, NEGLIGIBLE_ERROR));

/** How many parameters would by chance lower the plain error as much, in noise of the colour of what is left. */
function chanceParameters(from: Candidate, to: Candidate): number {
  let [coloured, plain] = [0, 0];
  for (const [o, weight] of weightsOf(to.errors).entries()) {
    const change = from.residuals[o].slice();
    addScaled(-1, to.residuals[o], change);
    plain += weight ** 2 * dot(change, change);
    coloured += weight ** 2 * colouredEnergy(change, noiseOf(to.residuals[o]));
  }
  return (samplesIn(to) * fall(from.errors, to.errors)) / Math.max(1, coloured / plain || 1);
}

/** Schwarz's criterion. It ranks many candidates, and `better` decides. */
export function criterionOf(fit: Candidate): number {
  const samples = samplesIn(fit);
  return (
    samples * fit.errors.length * lossOf(fit.surprises, NEGLIGIBLE_ERROR) + Math.log(samples) * sizeOf(fit)
  );
}

/** The smaller model, unless the larger earns its parameters by Schwarz's criterion, and its states by simulating better. */
export function better<T extends Candidate>(a: T, b: T): T {
  const [small, large] = sizeOf(b) < sizeOf(a) ? [b, a] : [a, b];
  const [samples, extra] = [samplesIn(a), sizeOf(large) - sizeOf(small)];
  const price = extra * Math.max(LEAST_PRICE, Math.log(samples));
  const freedom = samples - large.parameters / large.errors.length;
  const [evidence, gain] = [fall(small.surprises, large.surprises), fall(small.errors, large.errors)];
  // Coloured noise would excuse a missing offset, which every simulation then has as its error.
  if (large.states === small.states && isBiased(small) && !isBiased(large) && gain > 0) return large;
  if (freedom * (evidence - 1e-6) <= price) return small;
  if (riskOf(large) > riskOf(small)) {
    const [isFarBetter, isEvident] = [gain, evidence].map((each) => each > 2 * Math.log(GAIN_OF_RISK));
    if (evidence > OVERWHELMING && !grows(large)) return large;
    return isFarBetter && (isEvident || chanceParameters(small, large) > LEAST_PRICE * extra) ? large : small;
  }
  return large.states > small.states && gain < NEGLIGIBLE_GAIN ? small : large;
}

/** Whether a fit comes near enough to another for more work on it to matter. */
export function rivals(fit: Candidate, other: Candidate): boolean {
  return (
    samplesIn(fit) * fall(other.surprises, fit.surprises) > (LEAST_PRICE / 2) * (sizeOf(fit) - sizeOf(other))
  );
}

/** The fit of the plain error, if that is lower by more than noise accounts for. The residual is then misfit, and no noise. */
export function plainer<T extends Candidate>(coloured: T, plain: T): T {
  return riskOf(plain) <= riskOf(coloured) && chanceParameters(coloured, plain) > plain.parameters
    ? plain
    : coloured;
}
