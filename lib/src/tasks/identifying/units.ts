/** From the solver's plant to a model in the caller's units. */
import { maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { modulus } from "../../solvers/systems/pole-cascade.js";
import type { Signal } from "../../solvers/systems/record.js";
import { assemble } from "../../solvers/systems/simulation/assembly.js";
import type { Plant } from "../../solvers/systems/simulation/auto.js";
import { operatingPoint } from "../../solvers/systems/simulation/operating-point.js";
import { impulseResponsesOf, type MultichannelStateSpace } from "../../solvers/systems/state-space.js";
import { type MultichannelModel, multichannelModel } from "../models/multichannel.js";
import { type ScaledRecord, zeroOf } from "./channels.js";
import { DEFAULT_LENGTH } from "./options.js";

/** A response has died out once it stays below this share of its peak. No more than `LONGEST` samples are reported. */
const [DIED_OUT, LONGEST] = [1e-4, 1000];

export function inUnits(
  { A, B, C, D }: MultichannelStateSpace,
  { inputs, outputs, used }: ScaledRecord,
): MultichannelStateSpace {
  const perInput = (row: number[], factor: number): number[] =>
    inputs.map(({ unit }, j) => (used.includes(j) ? row[used.indexOf(j)] * (factor / unit) : 0));
  return {
    A,
    B: B.map((row) => perInput(row, 1)),
    C: C.map((row, o) => row.map((entry) => entry * outputs[o].unit)),
    D: D.map((row, o) => perInput(row, outputs[o].unit)),
  };
}

function lengthOf(system: MultichannelStateSpace, samples: number): number {
  const responses = impulseResponsesOf(system, Math.min(samples, LONGEST)).flat();
  const peak = Math.max(...responses.map(maxAbs));
  const ends = responses.map((h) => h.findLastIndex((sample) => Math.abs(sample) > DIED_OUT * peak) + 1);
  return Math.max(Math.min(DEFAULT_LENGTH, samples), ...ends);
}

const valueIn = (signal: Signal, value: number): number =>
  value === zeroOf(signal) ? 0 : signal.offset + signal.unit * value;

export function modelOf(
  plant: Plant,
  record: ScaledRecord,
  length?: number,
): { model: MultichannelModel; initialState: Vector } {
  const { inputs, outputs, used, signals } = record;
  const assembly = assemble(plant);
  const point = operatingPoint(
    plant,
    assembly,
    signals,
    used.map((j) => zeroOf(inputs[j])),
  );
  const isPlain = norm(Float64Array.from(outputs, (signal, o) => valueIn(signal, point.outputs[o]))) === 0;
  const model = multichannelModel({
    stateSpace: inUnits(assembly.system, record),
    poles: assembly.poles.sort((a, b) => modulus(b) - modulus(a)),
    length: length ?? lengthOf(assembly.system, outputs[0].values.length),
    inputOffsets: inputs.map((signal, j) =>
      used.includes(j) ? valueIn(signal, point.inputs[used.indexOf(j)]) : isPlain ? 0 : signal.offset,
    ),
    outputOffsets: outputs.map((signal, o) => valueIn(signal, point.outputs[o])),
  });
  return { model, initialState: point.state };
}
