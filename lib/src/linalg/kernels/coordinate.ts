import { kernel } from "./heap.js";
import { ownShrink } from "./runtime.js";

/** For each coordinate: its column's squared norm and mean, the prox's weight and threshold, and the scale of a change. */
export const TERMS = 5;
/** In place of p: the prox is `callbacks.shrink`. */
export const OWN_PENALTY = 0;

function shrink(size: number, p: number, weight: number, old: number): number {
  if (p === OWN_PENALTY) return ownShrink(size, weight);
  if (p === 1 || weight === 0) return size - weight;
  let t = old < size && (2 - p) * old > 2 * (1 - p) * size ? old : size;
  for (let step = 0, move = size; step < 50 && Math.abs(move) > 1e-8 * t; step++) {
    const pull = weight * p * t ** (p - 1);
    move = (t + pull - size) / (1 - ((1 - p) * pull) / t);
    t -= move;
  }
  return t;
}

/**
 * One pass of coordinate descent over the chosen columns; returns the largest scaled change. The matrix is compressed,
 * or dense by columns if `starts` is −1. The residual's sum follows it, so that columns are centred without filling in.
 * With `skipZeros`, entries at zero stay there.
 */
export const coordinateSweepKernel = kernel(
  "coordinateSweep",
  (
    h,
    count: number,
    chosen: number,
    terms: number,
    x: number,
    p: number,
    nonNegative: number,
    skipZeros: number,
    height: number,
    starts: number,
    rows: number,
    values: number,
    residual: number,
  ): number => {
    const ints = new Int32Array(h.buffer);
    let largest = 0;
    for (let c = 0, term = terms; c < count; c++, term += TERMS) {
      if (skipZeros && h[x + c] === 0) continue;
      const j = ints[2 * chosen + c];
      const first = starts < 0 ? j * height : ints[2 * starts + j];
      const end = starts < 0 ? first + height : ints[2 * starts + j + 1];
      let product = -h[term + 1] * h[residual + height];
      for (let k = first; k < end; k++)
        product += h[values + k] * h[residual + (starts < 0 ? k - first : ints[2 * rows + k])];
      const z = h[x + c] + product / h[term];
      const size = nonNegative ? z : Math.abs(z);
      const next = size > h[term + 3] ? Math.sign(z) * shrink(size, p, h[term + 2], Math.abs(h[x + c])) : 0;
      const fall = h[x + c] - next;
      h[x + c] = next;
      for (let k = first; k < end; k++)
        h[residual + (starts < 0 ? k - first : ints[2 * rows + k])] += fall * h[values + k];
      h[residual + height] += fall * h[term + 1] * height;
      largest = Math.max(largest, Math.abs(fall) * h[term + 4]);
    }
    return largest;
  },
);

/** The same pass on a Gram matrix of `width` columns: it keeps their correlations up to date in place of the residual. */
export const gramSweepKernel = kernel(
  "gramSweep",
  (
    h,
    count: number,
    chosen: number,
    terms: number,
    x: number,
    p: number,
    nonNegative: number,
    skipZeros: number,
    width: number,
    gram: number,
    stride: number,
    correlations: number,
  ): number => {
    const ints = new Int32Array(h.buffer);
    let largest = 0;
    for (let c = 0, term = terms; c < count; c++, term += TERMS) {
      if (skipZeros && h[x + c] === 0) continue;
      const slot = ints[2 * chosen + c];
      const z = h[x + c] + h[correlations + slot] / h[term];
      const size = nonNegative ? z : Math.abs(z);
      const next = size > h[term + 3] ? Math.sign(z) * shrink(size, p, h[term + 2], Math.abs(h[x + c])) : 0;
      const fall = h[x + c] - next;
      if (fall === 0) continue;
      h[x + c] = next;
      for (let k = 0; k < width; k++) h[correlations + k] += fall * h[gram + slot * stride + k];
      largest = Math.max(largest, Math.abs(fall) * h[term + 4]);
    }
    return largest;
  },
);
