/** How well a fit predicts samples that its coefficients have not seen. */
import { dot, type Vector } from "../../../linalg/vector.js";
import { type Effort, refined, type Settings } from "./fitter.js";
import { fitOutputs, type OutputFit } from "./output-fit.js";
import { freeSamples, type Signals, samplesOf } from "./structure.js";

/** Each fold holds out every fourth block. Blocks keep correlated noise from leaking into the held-out samples. */
const [FOLDS, BLOCKS] = [4, 20];
/** A block with more than this share of an input's changes, as at a lone step or pulse, cannot be spared. */
const MOST_SHARE = 0.6;
const REFITTING: Effort = { tolerance: 1e-4, steps: 20 };

function blockLength(signals: Signals): number {
  const length = Math.ceil(samplesOf(signals) / BLOCKS);
  const isSpread = (input: Vector): boolean => {
    const folds = new Float64Array(FOLDS);
    for (let t = 1; t < input.length; t++)
      folds[Math.floor(t / length) % FOLDS] += (input[t] - input[t - 1]) ** 2;
    return Math.max(...folds) < MOST_SHARE * folds.reduce((total, share) => total + share);
  };
  return signals.inputs.every(isSpread) ? length : 1;
}

/**
 * For each output, the mean squared error on held-out samples. The simulation runs through them on the input alone.
 * The structure stays as it was chosen, and the first samples are never held out, as only they show the initial state.
 */
export function heldOutErrors(fit: OutputFit, settings: Settings): number[] {
  const { signals, structure } = fit.problem;
  const [samples, length] = [samplesOf(signals), blockLength(signals)];
  const kept = Math.min(samples >> 1, Math.max(length, freeSamples(structure) + 2 * fit.modes.A.rows));
  const errors = fit.errors.map(() => 0);
  for (let fold = 0; fold < FOLDS; fold++) {
    const mask = new Uint8Array(samples).map((_, t) =>
      Number(t < kept || Math.floor(t / length) % FOLDS !== fold),
    );
    const start = fitOutputs({ ...fit.problem, mask }, fit.modes, fit);
    if (!start) return errors.map(() => Infinity);
    for (const [o, residual] of refined(start, REFITTING, settings).residuals.entries()) {
      const held = residual.filter((_, t) => !mask[t]);
      errors[o] += dot(held, held) / (samples - kept);
    }
  }
  return errors;
}
