import { InputError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import {
  type MatrixInput,
  toDense,
  toMatrix,
  toOptionalVector,
  type VectorInput,
} from "../../linalg/input.js";
import type { Vector } from "../../linalg/vector.js";
import { isStable } from "../../solvers/systems/pole-fit.js";
import {
  impulseResponsesOf,
  type MultichannelStateSpace,
  respond,
} from "../../solvers/systems/state-space.js";

/** All that defines a fitted system of several inputs or outputs. It survives JSON. */
export interface MultichannelData {
  stateSpace: MultichannelStateSpace;
  /** The eigenvalues of A, largest first. */
  poles: Complex[];
  /** The number of samples of each impulse response. */
  length: number;
  /** The system maps u − inputOffsets to y − outputOffsets. */
  inputOffsets: number[];
  outputOffsets: number[];
}

export interface MultichannelModel extends MultichannelData {
  /** Entry [o][j] is output o's response to an impulse at input j. */
  impulseResponses: Float64Array[][];
  /** The number of states. */
  order: number;
  /** Whether every pole lies strictly inside the unit circle. */
  stable: boolean;
  /** The outputs from rest, offsets included. Both matrices have a row for each sample and a column for each channel. */
  simulate(U: MatrixInput | ArrayLike<number>): DenseMatrix;
}

export const isMultichannel = (model: object): model is MultichannelModel => "inputOffsets" in Object(model);

type Offset = Pick<MultichannelData, "stateSpace" | "inputOffsets" | "outputOffsets">;

/** Each output's samples, given each input's. */
export function simulateChannels(
  { stateSpace, inputOffsets, outputOffsets }: Offset,
  inputs: readonly Vector[],
  state?: VectorInput,
): Vector[] {
  const order = stateSpace.A.length;
  const initial = toOptionalVector("state", state, order, `the model has ${order} states`);
  const centred = inputs.map((input, j) => input.map((u) => u - inputOffsets[j]));
  return respond(stateSpace, centred, initial).map((output, o) => output.map((y) => y + outputOffsets[o]));
}

export function simulateMatrix(
  data: Offset,
  U: MatrixInput | ArrayLike<number>,
  state?: VectorInput,
): DenseMatrix {
  const inputs = toDense(toMatrix("U", U as MatrixInput));
  const { length } = data.inputOffsets;
  if (inputs.columns !== length)
    throw new InputError(
      "U",
      `is ${inputs.rows} × ${inputs.columns}, but must have a column for each of the model's ${length} inputs`,
    );
  const outputs = simulateChannels(
    data,
    data.inputOffsets.map((_, j) => inputs.column(j)),
    state,
  );
  return DenseMatrix.from(inputs.rows, outputs.length, (t, o) => outputs[o][t]);
}

export function multichannelModel(data: MultichannelData): MultichannelModel {
  const { stateSpace, poles, length, inputOffsets, outputOffsets } = data;
  return {
    impulseResponses: impulseResponsesOf(stateSpace, length),
    order: stateSpace.A.length,
    stateSpace,
    poles,
    stable: isStable(poles),
    length,
    inputOffsets,
    outputOffsets,
    simulate: (U) => simulateMatrix(data, U),
  };
}
