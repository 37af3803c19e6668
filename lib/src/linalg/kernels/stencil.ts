import { kernel } from "./heap.js";

/** yᵢ ← Σₜ weightsₜ·x[i + offsetsₜ] for i below `count`. The offsets are packed 32-bit integers. */
export const stencilKernel = kernel(
  "stencil",
  (h, count: number, taps: number, weights: number, offsets: number, x: number, y: number): void => {
    const ints = new Int32Array(h.buffer, 8 * offsets, taps);
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let t = 0; t < taps; t++) sum += h[weights + t] * h[x + i + ints[t]];
      h[y + i] = sum;
    }
  },
);
