/** The system whose own simulation explains a record, with its order, dead times and offsets chosen from the data. */
import { dot, sum, type Vector } from "../../../linalg/vector.js";
import { better, plainer } from "./evidence.js";
import { type Effort, refined, type Settings } from "./fitter.js";
import { type Noise, WHITE } from "./noise.js";
import { type LadderOptions, OrderLadder } from "./order-ladder.js";
import { type Candidate, fitOutputs, type OutputFit } from "./output-fit.js";
import { type Signals, samplesOf, totalDelay } from "./structure.js";

/** A record of over twice this length is first searched on its liveliest stretch. */
const PILOT_SAMPLES = 4000;

/** One system for all outputs, or one for each, in their order. */
export interface Plant extends Candidate {
  readonly parts: readonly OutputFit[];
}

export function plantOf(parts: readonly OutputFit[]): Plant {
  const longest = parts[0].problem.structure.delays.map((_, j) =>
    Math.max(...parts.map(({ problem }) => problem.structure.delays[j])),
  );
  return {
    parts,
    residuals: parts.flatMap(({ residuals }) => residuals),
    errors: parts.flatMap(({ errors }) => errors),
    noises: parts.flatMap(({ noises }) => noises),
    surprises: parts.flatMap(({ surprises }) => surprises),
    parameters: parts.reduce((total, { parameters }) => total + parameters, 0),
    states: [...longest, ...parts.map(({ modes }) => modes.A.rows)].reduce((total, count) => total + count),
    radius: Math.max(...parts.map(({ radius }) => radius)),
  };
}

function liveliestStretch(signals: Signals): Signals {
  const stretch = (from: number) => (channel: Vector) => channel.subarray(from, from + PILOT_SAMPLES);
  const spread = (part: Vector): number =>
    Math.sqrt(Math.max(0, dot(part, part) - sum(part) ** 2 / part.length));
  let [best, most] = [0, 0];
  for (let from = 0; from + PILOT_SAMPLES <= samplesOf(signals); from += PILOT_SAMPLES / 2) {
    const liveliness = signals.inputs.map(stretch(from)).reduce((total, part) => total + spread(part), 0);
    if (liveliness > most) [best, most] = [from, liveliness];
  }
  return {
    ...signals,
    inputs: signals.inputs.map(stretch(best)),
    outputs: signals.outputs.map(stretch(best)),
  };
}

function ladderOn(signals: Signals, settings: Settings, options: LadderOptions = {}): OrderLadder {
  const isLong = samplesOf(signals) > 2 * PILOT_SAMPLES;
  const pilot = isLong ? new OrderLadder(liveliestStretch(signals), settings, options).climb() : undefined;
  return new OrderLadder(signals, settings, { ...options, pilot });
}

/** Outputs that share few modes, or whose dead times differ, are described more briefly one by one. */
function outputByOutput(signals: Signals, settings: Settings): Plant[] {
  if (signals.outputs.length === 1) return [];
  const parts = signals.outputs.map((output, o) =>
    ladderOn({ ...signals, outputs: [output], outputZeros: [signals.outputZeros[o]] }, settings).climb(),
  );
  return [plantOf(parts)];
}

/** The smallest plant that explains the record as well as any. */
export function choosePlant(signals: Signals, settings: Settings): Plant {
  const separate = outputByOutput(signals, settings);
  return [plantOf([ladderOn(signals, settings).climb()]), ...separate].reduce(better);
}

/** The best plant with just so many states, of which the dead times take a share if that pays. */
export function plantOfOrder(signals: Signals, states: number, settings: Settings): Plant {
  const chosen = ladderOn(signals, settings).climb();
  const { structure } = chosen.problem;
  const spent = totalDelay(structure);
  const withDelays = (delays: readonly number[], order: number): OutputFit =>
    ladderOn(signals, settings, { delays, order }).climb();
  if (chosen.states === states) return plantOf([chosen]);
  const fits = [
    withDelays(
      structure.delays.map(() => 0),
      states,
    ),
  ];
  if (spent > 0 && spent <= states) fits.push(withDelays(structure.delays, states - spent));
  return plantOf([fits.reduce(better)]);
}

/** The best plant of each order, smallest first, up to one that `isClose` accepts or the highest that is tried. */
export function plantsUpTo(
  signals: Signals,
  isClose: (plant: Plant) => boolean,
  settings: Settings,
): Plant[] {
  const wantsMore = (fit: OutputFit): boolean => fit.problem.signals === signals && !isClose(plantOf([fit]));
  const separate = outputByOutput(signals, settings);
  const ladder = ladderOn(signals, settings, separate.some(isClose) ? {} : { wantsMore });
  ladder.climb();
  const joint = [...ladder.fits.values()].map((fit) => plantOf([fit]));
  return [...joint, ...separate].sort((a, b) => a.states - b.states);
}

/** Refined to the end, with the noise held as it is, and again as if it were white. */
export function polished({ parts }: Plant, effort: Effort, settings: Settings): Plant {
  const under = (fit: OutputFit, noises: readonly Noise[], surprises: readonly number[]): OutputFit =>
    refined(
      fitOutputs({ ...fit.problem, noises }, fit.modes, { noises, surprises }) ?? fit,
      effort,
      settings,
    );
  return plantOf(
    parts.map((part) => {
      const fit = under(part, part.noises, part.surprises);
      const white = fit.noises.map(() => WHITE);
      return fit.noises.every(({ length }) => length === 1)
        ? fit
        : plainer(fit, under(fit, white, fit.errors));
    }),
  );
}
