import type { Vector } from "../../linalg/vector.js";

/** x[t + 1] = A·x[t] + B·u[t] and y[t] = C·x[t] + D·u[t], each matrix as a list of rows. */
export interface MultichannelStateSpace {
  A: number[][];
  B: number[][];
  C: number[][];
  D: number[][];
}

/** Each output's samples, given each input's. Without `initial` it starts from rest. */
export function respond(
  { A, B, C, D }: MultichannelStateSpace,
  inputs: readonly Vector[],
  initial?: ArrayLike<number>,
): Vector[] {
  const [order, count] = [A.length, inputs[0].length];
  // Cascades and dead times leave A mostly zero, and skipping the zeros keeps a step linear in the order.
  const rows = [...A.map((row, i) => [...B[i], ...row]), ...C.map((row, o) => [...D[o], ...row])];
  const used = rows.map((row) => [...row.keys()].filter((j) => row[j] !== 0));
  const [now, next] = [new Float64Array(order + inputs.length), new Float64Array(rows.length)];
  if (initial) now.set(initial, inputs.length);
  const outputs = C.map(() => new Float64Array(count));
  for (let t = 0; t < count; t++) {
    for (let j = 0; j < inputs.length; j++) now[j] = inputs[j][t];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      let total = 0;
      for (const j of used[i]) total += row[j] * now[j];
      next[i] = total;
    }
    for (let i = 0; i < order; i++) now[inputs.length + i] = next[i];
    for (let o = 0; o < outputs.length; o++) outputs[o][t] = next[order + o];
  }
  return outputs;
}

/** Entry [o][j] is output o's response to an impulse at input j. */
export function impulseResponsesOf(system: MultichannelStateSpace, length: number): Vector[][] {
  const [first] = system.D;
  const byInput = first.map((_, j) =>
    respond(
      system,
      first.map((_, k) => new Float64Array(length).fill(Number(k === j), 0, 1)),
    ),
  );
  return system.D.map((_, o) => byInput.map((responses) => responses[o]));
}

/** Entry [o][i] is output o's response to state i starting at 1, which is the transposed system's state i. */
export function freeResponsesOf({ A, C }: MultichannelStateSpace, length: number): Vector[][] {
  const transposed = A.map((_, i) => A.map((row) => row[i]));
  const none = A.map(() => [0]);
  const states = {
    A: transposed,
    B: none,
    C: A.map((row, i) => row.map((_, j) => Number(i === j))),
    D: none,
  };
  return C.map((row) => respond(states, [new Float64Array(length)], row));
}
