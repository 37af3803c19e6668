/** A plant as one state-space model, whose first states hold each input back for its dead time. */
import type { Complex } from "../../../linalg/factor/general-eigen.js";
import type { MultichannelStateSpace } from "../state-space.js";
import type { Plant } from "./auto.js";
import { eigenvaluesOf } from "./modes.js";

export interface Assembly {
  readonly system: MultichannelStateSpace;
  readonly poles: Complex[];
  /** For each state of a dead time, the input that it holds. */
  readonly held: number[];
}

export function assemble({ parts, states, errors }: Plant): Assembly {
  const zeros = (rows: number, columns: number): number[][] =>
    Array.from({ length: rows }, () => new Array<number>(columns).fill(0));
  const inputs = parts[0].gains.length;
  const [A, B] = [zeros(states, states), zeros(states, inputs)];
  const [C, D] = [zeros(errors.length, states), zeros(errors.length, inputs)];
  const held = parts[0].gains.flatMap((_, j) =>
    new Array<number>(Math.max(...parts.map(({ problem }) => problem.structure.delays[j]))).fill(j),
  );
  for (const [i, j] of held.entries()) {
    if (held[i - 1] === j) A[i][i - 1] = 1;
    else B[i][j] = 1;
  }
  let [state, output] = [held.length, 0];
  for (const { modes, gains, problem } of parts) {
    const order = modes.A.rows;
    for (let i = 0; i < order; i++) A[state + i].splice(state, order, ...modes.A.row(i));
    for (let o = 0; o < modes.C.rows; o++) C[output + o].splice(state, order, ...modes.C.row(o));
    for (const [j, gain] of gains.entries()) {
      const delay = problem.structure.delays[j];
      const [toStates, toOutputs, column] = delay > 0 ? [A, C, held.indexOf(j) + delay - 1] : [B, D, j];
      for (const [i, entry] of gain.B.entries()) toStates[state + i][column] = entry;
      for (const [o, entry] of gain.D.entries()) toOutputs[output + o][column] = entry;
    }
    [state, output] = [state + order, output + modes.C.rows];
  }
  const poles = [
    ...parts.flatMap(({ modes }) => eigenvaluesOf(modes.A)),
    ...held.map(() => ({ real: 0, imaginary: 0 })),
  ];
  return { system: { A, B, C, D }, poles, held };
}
