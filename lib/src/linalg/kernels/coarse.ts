/**
 * The kernels of a matrix in 16-bit integers, with their plain twins. Two rows are stored together, a 32-bit word
 * for each column. `width` and `pairs` are multiples of 4.
 */
import { kernel } from "./heap.js";

/** sums ← sums + x∘x */
export const addSquaresKernel = kernel("addSquares", (h, n: number, x: number, sums: number): void => {
  for (let j = 0; j < n; j++) h[sums + j] += h[x + j] * h[x + j];
});

/** Rounds halves to even, as the SIMD kernel does. */
const ROUNDER = 1.5 * 2 ** 52;

/** Multiplies two rows by `scales`, entry by entry, and rounds them into `words`. */
export const roundRowPairKernel = kernel(
  "roundRowPair",
  (h, width: number, first: number, second: number, scales: number, words: number): void => {
    const shorts = new Int16Array(h.buffer, 8 * words, 2 * width);
    for (let j = 0; j < width; j++) {
      shorts[2 * j] = h[scales + j] * h[first + j] + ROUNDER - ROUNDER;
      shorts[2 * j + 1] = h[scales + j] * h[second + j] + ROUNDER - ROUNDER;
    }
  },
);

/** sums ← Aᵀ·y, for 16-bit `y` and 32-bit `sums`. */
export const coarseProductsKernel = kernel(
  "coarseProducts",
  (h, pairs: number, width: number, words: number, y: number, sums: number): void => {
    const shorts = new Int16Array(h.buffer, 8 * words, 2 * pairs * width);
    const weights = new Int16Array(h.buffer, 8 * y, 2 * pairs);
    const out = new Int32Array(h.buffer, 8 * sums, width).fill(0);
    for (let i = 0, k = 0; i < pairs; i++) {
      const [first, second] = [weights[2 * i], weights[2 * i + 1]];
      for (let j = 0; j < width; j++, k += 2) out[j] += first * shorts[k] + second * shorts[k + 1];
    }
  },
);
