/** A record's channels, and the same in the solver's units. */
import { InputError, NumericalError } from "../../core/errors.js";
import { checkLength } from "../../core/validate.js";
import { toDense, toMatrix, toMatrixWithGaps, toVector, type VectorInput } from "../../linalg/input.js";
import { addScaled, dot, maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { FEWEST_SAMPLES } from "../../solvers/systems/auto.js";
import { checkExcitation, normalised, type Signal } from "../../solvers/systems/record.js";
import type { Beginning, Signals } from "../../solvers/systems/simulation/structure.js";

/** An input with less than this share outside the span of the others repeats them, up to the rounding of a file. */
const DISTINCT_SHARE = 1e-4;
/** In standard deviations: a mean this near to zero may be chance. */
const CENTRED = 0.5;
/** An input is slow if successive samples are correlated by more. */
const SLOW = 0.8;

/** A single row or column is one channel. */
export function channelsOf(name: string, data: VectorInput): Vector[] {
  const matrix = data instanceof Float64Array ? undefined : toMatrixWithGaps(name, data);
  if (!matrix || Math.min(matrix.rows, matrix.columns) <= 1) return [toVector(name, matrix ?? data)];
  const dense = toDense(toMatrix(name, data as typeof matrix));
  if (dense.columns > dense.rows)
    throw new InputError(
      name,
      `is ${dense.rows} × ${dense.columns}, but must have a row for each sample and a column for each channel`,
    );
  return Array.from({ length: dense.columns }, (_, j) => dense.column(j));
}

/** y has as many samples as u, or is the full convolution with a response of `length` samples. */
export function checkSamples(inputs: number, outputs: number, length: number): void {
  if (inputs === 0) throw new InputError("u", "has no samples");
  const full = inputs + length - 1;
  if (outputs !== full)
    checkLength("y", outputs, inputs, `u has ${inputs} samples, and the full convolution ${full}`);
}

/** The input over the rest of a full convolution. */
export function paddedTo(count: number, input: Vector, level: number): Vector {
  const padded = new Float64Array(count).fill(level);
  padded.set(input);
  return padded;
}

/** Of mean 0 and variance 1. A constant becomes 0, in units of its own size. */
function standardised(samples: Vector): Signal {
  const { values, unit, offset } = normalised(samples, true);
  const spread = norm(values) / Math.sqrt(values.length);
  if (spread === 0) return { values, unit: Math.abs(offset) || 1, offset };
  return { values: values.map((value) => value / spread), unit: unit * spread, offset };
}

export const zeroOf = ({ offset, unit }: Signal): number => -offset / unit;

/** The inputs that vary, and are no combination of those before them. */
function distinctInputs(inputs: readonly Signal[]): number[] {
  const basis: Vector[] = [];
  return [...inputs.keys()].filter((j) => {
    const rest = inputs[j].values.slice();
    for (const unit of basis) addScaled(-dot(unit, rest), unit, rest);
    const length = norm(rest);
    return (
      length > DISTINCT_SHARE * Math.sqrt(rest.length) && basis.push(rest.map((entry) => entry / length)) > 0
    );
  });
}

function beginningsOf(
  inputs: readonly Signal[],
  outputs: readonly Signal[],
  removeOffset: boolean | undefined,
): Beginning[] {
  const zeros = inputs.map(zeroOf);
  // Before the record, a slow input was probably near its first value, and a fast one near its mean.
  const likely = inputs.map(({ values }) =>
    dot(values.subarray(1), values) > SLOW * values.length ? values[0] : 0,
  );
  const at = (levels: number[], offset: boolean, ...states: Beginning["state"][]): Beginning[] =>
    states.map((state) => ({ levels, offset, state }));
  // A constant can only be a step from zero, and its response cannot be told from that to an initial state.
  if (inputs.every(({ values }) => maxAbs(values) === 0)) return at(zeros, false, "rest");
  const plain = at(zeros, false, "moving", "rest", "unknown");
  if (removeOffset === false) return plain;
  const firsts = inputs.map(({ values }) => values[0]);
  // A pulse at the first sample is not the end of a long spell at that level.
  const isSteady = inputs.every(({ values }) => Math.abs(values[1] - values[0]) < 1);
  const medians = inputs.map(({ values }) => values.toSorted()[values.length >> 1]);
  const shifted = [
    ...at(likely, true, "moving", "unknown"),
    ...(isSteady ? at(firsts, true, "rest") : []),
    ...at(medians, true, "rest"),
  ];
  if (removeOffset) return shifted;
  // Far from zero, the initial state of a slow mode would stand in for the offset, and be missing from a simulation.
  const isCentred = [...inputs, ...outputs].every((signal) => Math.abs(zeroOf(signal)) < CENTRED);
  return [...shifted, ...at(zeros, true, "rest"), ...(isCentred ? plain : at(zeros, false, "rest"))];
}

export interface ScaledRecord {
  readonly inputs: readonly Signal[];
  readonly outputs: readonly Signal[];
  /** The inputs that `signals` holds. The record says nothing of the others. */
  readonly used: readonly number[];
  readonly signals: Signals;
}

export function scaledRecord(
  U: readonly Vector[],
  Y: readonly Vector[],
  removeOffset?: boolean,
): ScaledRecord {
  const { length } = Y[0];
  const fewest = Math.max(FEWEST_SAMPLES, 2 * (U.length + 2));
  if (length < fewest)
    throw new InputError("y", `has ${length} samples, but a fit by simulation needs at least ${fewest}`);
  const [inputs, outputs] = [U.map(standardised), Y.map(standardised)];
  let used = distinctInputs(inputs);
  if (used.length === 0) {
    used = [
      Math.max(
        0,
        inputs.findIndex(({ offset }) => offset !== 0),
      ),
    ];
    checkExcitation(normalised(U[used[0]], Boolean(removeOffset)));
  }
  const gains = outputs.flatMap(({ unit }) => used.map((j) => unit / inputs[j].unit));
  if (!gains.every((gain) => gain > 0 && gain < Infinity))
    throw new NumericalError("y", "its ratio to u is outside a double's range");
  const kept = used.map((j) => inputs[j]);
  const signals = {
    inputs: kept.map(({ values }) => values),
    outputs: outputs.map(({ values }) => values),
    outputZeros: outputs.map(zeroOf),
    beginnings: beginningsOf(kept, outputs, removeOffset),
  };
  return { inputs, outputs, used, signals };
}
