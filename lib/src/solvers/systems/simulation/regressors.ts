/** The least-squares problem of a simulation, reduced to a triangle block by block. */
import { DenseMatrix } from "../../../linalg/dense.js";
import { ridgeTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import type { Vector } from "../../../linalg/vector.js";
import type { Modes } from "./modes.js";
import { BLOCK, type Noise, whiten } from "./noise.js";

/** On signals of variance 1. It settles what the record leaves open, and moves an exact fit by its square. */
const RIDGE = 1e-6;
/** Added to each state, since arithmetic on numbers that have decayed to almost nothing is very slow. */
export const TRICKLE = 1e-60;

/** The columns of one signal: one for each state that it may drive, or for each output that it may reach at once. */
export type Group =
  { readonly into: "states" | "outputs"; readonly signal: Vector } | { readonly into: "initial state" };

export interface Rows {
  /** One for each output. */
  readonly targets: readonly Vector[];
  readonly weights: readonly number[];
  readonly noises: readonly Noise[];
  /** The simulation begins here. */
  readonly first: number;
  /** 0 for a sample that is held out. */
  readonly mask?: Uint8Array;
}

export const widthOf = ({ into }: Group, { A, C }: Modes): number => (into === "outputs" ? C.rows : A.rows);

/** Runs w ← Aᵀ·w + c·signal, whose entry i is the output's response to the signal entering state i. */
function filter(At: Vector, c: Vector, w: Vector, signal: Vector, out: Vector, count: number): void {
  const order = w.length;
  const now = new Float64Array(order);
  for (let t = 0; t < count; t++) {
    for (let i = 0; i < order; i++) out[i * count + t] = now[i] = w[i];
    const input = signal[t];
    // Two rows at a time share their loads, and their sums overlap. An odd last row is done twice.
    for (let i = 0; i < order; i += 2) {
      const k = Math.min(i + 1, order - 1);
      let first = c[i] * input + TRICKLE;
      let second = c[k] * input + TRICKLE;
      for (let j = 0, a = i * order, b = k * order; j < order; j++) {
        const state = now[j];
        first += At[a + j] * state;
        second += At[b + j] * state;
      }
      w[i] = first;
      w[k] = second;
    }
  }
}

/** The R of the groups' columns, in their order, and then the targets. */
export function regress(modes: Modes, groups: readonly Group[], rows: Rows): DenseMatrix {
  const { targets, weights, noises, first, mask } = rows;
  const At = modes.A.transposed().data;
  const size = groups.reduce((total, group) => total + widthOf(group, modes), 1);
  const seen = weights.map((weight, o) => modes.C.row(o).map((entry) => weight * entry));
  const states = seen.map((c) =>
    groups.map(({ into }) => (into === "initial state" ? c.slice() : c.map(() => 0))),
  );
  const silence = new Float64Array(BLOCK);
  const room = new Float64Array(size * Math.min(BLOCK, targets[0].length));
  let R = ridgeTriangle(size, RIDGE);
  for (let from = first; from < targets[0].length; from += BLOCK) {
    const count = Math.min(BLOCK, targets[0].length - from);
    const block = new DenseMatrix(size, count, room.subarray(0, size * count));
    for (const [o, weight] of weights.entries()) {
      const copy = (signal: Vector, column: number): void => {
        for (let t = 0; t < count; t++) room[column * count + t] = weight * signal[from + t];
      };
      let column = 0;
      for (const [g, group] of groups.entries()) {
        const out = room.subarray(column * count, (column + widthOf(group, modes)) * count);
        if (group.into === "outputs") {
          out.fill(0);
          copy(group.signal, column + o);
        } else
          filter(
            At,
            seen[o],
            states[o][g],
            "signal" in group ? group.signal.subarray(from) : silence,
            out,
            count,
          );
        column += widthOf(group, modes);
      }
      copy(targets[o], column);
      for (let j = 0; j < size; j++) whiten(noises[o], block.row(j));
      for (let t = 0; mask && t < count; t++)
        if (!mask[from + t]) for (let j = 0; j < size; j++) room[j * count + t] = 0;
      R = withMoreRows(R, block);
    }
  }
  return R;
}
