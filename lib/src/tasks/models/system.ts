import type { Complex } from "../../linalg/factor/general-eigen.js";
import { toVector, type VectorInput } from "../../linalg/input.js";
import { isStable } from "../../solvers/systems/pole-fit.js";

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

function respond({ A, B, C, D }: StateSpace, u: Float64Array): Float64Array {
  const order = B.length;
  // A cascade's A is banded, and skipping its zeros keeps a step linear in the order.
  const used = A.map((row) => row.flatMap((entry, j) => (entry === 0 ? [] : [j])));
  let [state, next] = [new Float64Array(order), new Float64Array(order)];
  return u.map((input) => {
    let output = D * input;
    for (let i = 0; i < order; i++) {
      output += C[i] * state[i];
      next[i] = B[i] * input;
      for (const j of used[i]) next[i] += A[i][j] * state[j];
    }
    [state, next] = [next, state];
    return output;
  });
}

export function impulseResponseOf(stateSpace: StateSpace, length: number): Float64Array {
  return respond(stateSpace, new Float64Array(length).fill(1, 0, 1));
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
    simulate(u) {
      const centred = toVector("u", u).map((input) => input - inputOffset);
      return respond(stateSpace, centred).map((output) => output + outputOffset);
    },
  };
}
