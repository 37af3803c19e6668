/** The record, and the discrete choices of a model: its dead times, and how the record began. */
import type { Vector } from "../../../linalg/vector.js";

/** Channels of mean 0 and variance 1, unless they are constant. */
export interface Signals {
  readonly inputs: readonly Vector[];
  readonly outputs: readonly Vector[];
  /** Where each output's own zero lies. */
  readonly outputZeros: readonly number[];
  /** Those that may be tried. The first assumes least, among those that use every sample. */
  readonly beginnings: readonly Beginning[];
}

/** What is assumed of the time before the record. */
export interface Beginning {
  /** Each input's value then. */
  readonly levels: readonly number[];
  /** Whether the outputs have offsets of their own. */
  readonly offset: boolean;
  /** `"moving"` frees the initial state. `"unknown"` also frees the inputs that are still within the dead time. */
  readonly state: "rest" | "moving" | "unknown";
}

export interface Structure {
  /** For each input, the samples by which it is held back. */
  readonly delays: readonly number[];
  /** For each input, whether it then reaches the outputs at once. */
  readonly direct: readonly boolean[];
  readonly beginning: Beginning;
}

export const samplesOf = ({ outputs }: Signals): number => outputs[0].length;
export const totalDelay = ({ delays }: Structure): number =>
  delays.reduce((total, delay) => total + delay, 0);

/** The samples at the start that unknown inputs can explain, whatever they are. */
export function freeSamples({ delays, beginning }: Structure): number {
  return beginning.state === "unknown" ? Math.max(0, ...delays) : 0;
}

/** How many numbers a model takes from the data. A dead time counts by its digits, as it is chosen among many, and a little for its states. */
export function parametersOf(structure: Structure, order: number, outputs: number): number {
  const { delays, direct, beginning } = structure;
  const perState = delays.length + outputs + Number(beginning.state !== "rest");
  const perOutput = direct.filter(Boolean).length + Number(beginning.offset) + freeSamples(structure);
  return delays.reduce(
    (count, delay) => count + Math.log2(1 + delay) / 2 + delay / 10,
    order * perState + outputs * perOutput,
  );
}

/** The inputs as the states see them: held back, and measured from their levels before the record. */
export function delayedInputs({ inputs }: Signals, { delays, beginning }: Structure): Vector[] {
  return inputs.map((input, j) => {
    const [delayed, delay, level] = [new Float64Array(input.length), delays[j], beginning.levels[j]];
    for (let t = delay; t < input.length; t++) delayed[t] = input[t - delay] - level;
    return delayed;
  });
}

/** Other dead times for one input, near and perhaps far. They form a ladder: each delay with a direct path, then without. */
export function otherDelays(structure: Structure, input: number, longest: number, far: boolean): Structure[] {
  const rung = 2 * structure.delays[input] + Number(!structure.direct[input]);
  const strides = (far ? [1, 2, 3, 4, 8, 16, 48] : [1, 2]).flatMap((stride) => [
    rung - stride,
    rung + stride,
  ]);
  return [...new Set(far ? [...strides, 0, 1] : strides)]
    .filter((other) => other >= 0 && other !== rung && other >> 1 <= longest)
    .map((other) => ({
      ...structure,
      delays: structure.delays.with(input, other >> 1),
      direct: structure.direct.with(input, other % 2 === 0),
    }));
}
