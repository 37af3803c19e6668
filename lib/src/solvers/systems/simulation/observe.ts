import type { DenseMatrix } from "../../../linalg/dense.js";
import type { Vector } from "../../../linalg/vector.js";
import { type Group, TRICKLE } from "./regressors.js";

/** Simulates the states x from sample `first` on, and gives the signal h·x[t] for each row h of H. */
export function observe(
  A: DenseMatrix,
  H: DenseMatrix,
  groups: readonly Group[],
  coefficients: readonly Vector[],
  [first, count]: readonly number[],
): Vector[] {
  const order = A.rows;
  const seen = Array.from({ length: H.rows }, () => new Float64Array(count));
  const signals = groups.flatMap((group) => (group.into === "states" ? [group.signal] : []));
  const B = coefficients.filter((_, g) => groups[g].into === "states");
  const initial = coefficients.find((_, g) => groups[g].into === "initial state");
  const [x, next, a, h] = [
    initial?.slice() ?? new Float64Array(order),
    new Float64Array(order),
    A.data,
    H.data,
  ];
  for (let t = first; t < count; t++) {
    for (let k = 0, at = 0; k < seen.length; k++) {
      let total = 0;
      for (let j = 0; j < order; j++) total += h[at++] * x[j];
      seen[k][t] = total;
    }
    for (let i = 0, at = 0; i < order; i++) {
      let total = TRICKLE;
      for (let j = 0; j < order; j++) total += a[at++] * x[j];
      next[i] = total;
    }
    for (let g = 0; g < B.length; g++) {
      const b = B[g];
      const input = signals[g][t];
      for (let i = 0; i < order; i++) next[i] += b[i] * input;
    }
    for (let i = 0; i < order; i++) x[i] = next[i];
  }
  return seen;
}
