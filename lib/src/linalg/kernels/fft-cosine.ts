/** The passes before and after the FFT of a DCT. */
import { kernel } from "./heap.js";

/**
 * The doubles in a tap, which makes one output from two complex numbers: four weights, then as 32-bit
 * integers the offsets p and q and the row. y[row] = ⟨weights, (z[p], z[p + 1], z[q], z[q + 1])⟩.
 */
export const TAP_LENGTH = 6;

/** Where folding puts sample j of n. */
export function folded(j: number, n: number): number {
  return (j >> 1) + (j & 1) * (n - j);
}

/** The sample that folding puts at position k of n. */
export function unfolded(k: number, n: number): number {
  return Math.min(2 * k, 2 * (n - k) - 1);
}

/** v ← the even samples of x, then the odd ones backwards, `step` doubles apart. */
export const foldSamplesKernel = kernel(
  "foldSamples",
  (h, n: number, x: number, v: number, step: number): void => {
    for (let j = 0; j < n; j++) h[v + step * folded(j, n)] = h[x + j];
  },
);

/** The adjoint of `foldSamplesKernel`. */
export const unfoldSamplesKernel = kernel(
  "unfoldSamples",
  (h, n: number, x: number, v: number, step: number): void => {
    for (let j = 0; j < n; j++) h[x + j] = h[v + step * folded(j, n)];
  },
);

/** y ← taps·z */
export const gatherCosinesKernel = kernel(
  "gatherCosines",
  (h, count: number, taps: number, z: number, y: number): void => {
    const ints = new Int32Array(h.buffer);
    for (let tap = taps; tap < taps + TAP_LENGTH * count; tap += TAP_LENGTH) {
      const p = z + ints[2 * tap + 8];
      const q = z + ints[2 * tap + 9];
      h[y + ints[2 * tap + 10]] =
        h[tap] * h[p] + h[tap + 1] * h[p + 1] + h[tap + 2] * h[q] + h[tap + 3] * h[q + 1];
    }
  },
);

/** z ← z + tapsᵀ·y */
export const scatterCosinesKernel = kernel(
  "scatterCosines",
  (h, count: number, taps: number, z: number, y: number): void => {
    const ints = new Int32Array(h.buffer);
    for (let tap = taps; tap < taps + TAP_LENGTH * count; tap += TAP_LENGTH) {
      const value = h[y + ints[2 * tap + 10]];
      for (let k = 0; k < 4; k++) h[z + ints[2 * tap + 8 + (k >> 1)] + (k & 1)] += h[tap + k] * value;
    }
  },
);
