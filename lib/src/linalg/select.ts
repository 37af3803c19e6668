import type { Vector } from "./vector.js";

/** Writes the indices of up to `wanted` of the largest positive scores into `out`, largest first, and counts them. */
export function largestIndices(scores: Vector, wanted: number, out: Int32Array): number {
  let count = 0;
  for (let j = 0, least = 0; j < scores.length; j++) {
    if (!(scores[j] > least)) continue;
    let at = count < wanted ? count++ : count - 1;
    for (; at > 0 && scores[out[at - 1]] < scores[j]; at--) out[at] = out[at - 1];
    out[at] = j;
    if (count === wanted) least = scores[out[count - 1]];
  }
  return count;
}
