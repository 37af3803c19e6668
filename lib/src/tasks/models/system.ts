import type { Complex } from "../../linalg/factor/general-eigen.js";
import { toVector, type VectorInput } from "../../linalg/input.js";
import { isStable } from "../../solvers/systems/pole-fit.js";
import { impulseResponsesOf, type MultichannelStateSpace } from "../../solvers/systems/state-space.js";
import { simulateChannels } from "./multichannel.js";

/** x[t + 1] = A·x[t] + B·u[t] and y[t] = C·x[t] + D·u[t]. */
export interface StateSpace {
  A: number[][];
  B: number[];
  C: number[];
  D: number;
}

/** All that defines a fitted system. It survives JSON. */
export interface SystemData {
  stateSpace: StateSpace;
  /** The eigenvalues of A, largest first. */
  poles: Complex[];
  /** The number of samples of the impulse response. */
  length: number;
  /** The system maps u − inputOffset to y − outputOffset. */
  inputOffset: number;
  outputOffset: number;
}

export interface SystemModel extends SystemData {
  /** h₀ = D and hₖ = C·Aᵏ⁻¹·B. */
  impulseResponse: Float64Array;
  /** The number of states. */
  order: number;
  /** Whether every pole lies strictly inside the unit circle. */
  stable: boolean;
  /** The state-space model's output from rest, offsets included. Its response does not end after `length` samples. */
  simulate(u: VectorInput): Float64Array;
}

const asMatrices = ({ A, B, C, D }: StateSpace): MultichannelStateSpace => ({
  A,
  B: B.map((entry) => [entry]),
  C: [C],
  D: [[D]],
});

export function impulseResponseOf(stateSpace: StateSpace, length: number): Float64Array {
  return impulseResponsesOf(asMatrices(stateSpace), length)[0][0];
}

/** From rest, unless a state is given. */
export function simulateSystem(
  { stateSpace, inputOffset, outputOffset }: Pick<SystemData, "stateSpace" | "inputOffset" | "outputOffset">,
  u: VectorInput,
  state?: VectorInput,
): Float64Array {
  const system = {
    stateSpace: asMatrices(stateSpace),
    inputOffsets: [inputOffset],
    outputOffsets: [outputOffset],
  };
  return simulateChannels(system, [toVector("u", u)], state)[0];
}

export function systemModel({
  stateSpace,
  poles,
  length,
  inputOffset,
  outputOffset,
}: SystemData): SystemModel {
  return {
    impulseResponse: impulseResponseOf(stateSpace, length),
    order: stateSpace.B.length,
    stateSpace,
    poles,
    stable: isStable(poles),
    length,
    inputOffset,
    outputOffset,
    simulate: (u) => simulateSystem({ stateSpace, inputOffset, outputOffset }, u),
  };
}
