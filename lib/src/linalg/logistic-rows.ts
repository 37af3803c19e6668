import { fetch, heap, open, reserve } from "./kernels/heap.js";
import { logisticRowsKernel, MOST_PAIRS } from "./kernels/logistic.js";
import type { Vector } from "./vector.js";

/**
 * Σ log(1 + exp(−signᵢ·scoreᵢ)), for signs of ±1.
 * @param pulls Receives minus each row's derivative, and `curvatures` its second derivative. Either may be `scores`.
 */
export function logisticSum(signs: Vector, scores: Vector, pulls?: Vector, curvatures?: Vector): number {
  const { length } = signs;
  const even = length + (length % 2);
  open();
  const signsAt = reserve(4 * even + 2);
  const [scoresAt, pullsAt, curvaturesAt] = [signsAt + even, signsAt + 2 * even, signsAt + 3 * even];
  const [sums, h] = [curvaturesAt + even, heap()];
  // An odd row's partner has no loss.
  [h[scoresAt - 1], h[pullsAt - 1]] = [1, Infinity];
  h.set(signs, signsAt);
  h.set(scores, scoresAt);
  let total = 0;
  for (let i = 0; i < even; i += 2 * MOST_PAIRS) {
    const pairs = Math.min(MOST_PAIRS, (even - i) / 2);
    logisticRowsKernel(pairs, signsAt + i, scoresAt + i, pullsAt + i, curvaturesAt + i, sums);
    total += Math.log1p(h[sums]) + h[sums + 1];
  }
  if (pulls) fetch(pullsAt, pulls);
  if (curvatures) fetch(curvaturesAt, curvatures);
  return total;
}
