/** The kernels of an n × n upper triangle R, stored by rows, with their plain twins. */
import { kernel } from "./heap.js";

/** x ← R⁻¹·x */
export const solveUpperKernel = kernel(
  "solveUpper",
  (h, n: number, r: number, stride: number, x: number): void => {
    for (let i = n - 1; i >= 0; i--) {
      const row = r + i * stride;
      let sum = 0;
      for (let j = i + 1; j < n; j++) sum += h[row + j] * h[x + j];
      h[x + i] = (h[x + i] - sum) / h[row + i];
    }
  },
);

/** x ← R⁻ᵀ·x */
export const solveUpperTransposedKernel = kernel(
  "solveUpperTransposed",
  (h, n: number, r: number, stride: number, x: number): void => {
    for (let i = 0; i < n; i++) {
      const row = r + i * stride;
      h[x + i] /= h[row + i];
      for (let j = i + 1; j < n; j++) h[x + j] -= h[x + i] * h[row + j];
    }
  },
);

/** Closes the gap of the column at `position`, restores the triangle by Givens rotations, and records them. */
export const removeColumnKernel = kernel(
  "removeColumn",
  (h, n: number, position: number, r: number, stride: number, cosines: number, sines: number): void => {
    for (let i = 0, row = r; i < n; i++, row += stride) {
      const from = row + Math.max(i, position + 1);
      h.copyWithin(from - 1, from, row + n);
    }
    for (let j = position; j + 1 < n; j++) {
      const row = r + j * stride;
      const length = Math.sqrt(h[row + j] ** 2 + h[row + stride + j] ** 2);
      const c = h[row + j] / length;
      const s = h[row + stride + j] / length;
      h[row + j] = length;
      h[cosines + j] = c;
      h[sines + j] = s;
      for (let k = row + j + 1; k < row + n - 1; k++) {
        const u = h[k];
        h[k] = c * u + s * h[k + stride];
        h[k + stride] = c * h[k + stride] - s * u;
      }
    }
  },
);
