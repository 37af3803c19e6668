/**
 * The passes around the FFT of a strip of an image's lines. Sample j of line l is at x + j·step + l·gap.
 * In z, two real lines are the real and the imaginary part of one signal, and `width` signals lie side by side.
 */
import { kernel } from "./heap.js";

type Strip = [length: number, width: number, x: number, step: number, gap: number, z: number];

/**
 * The doubles that make coefficients k and n − k of a line from frequency k of its Fourier transform: for each, the weights
 * of twice the real and twice the imaginary part. Then, as 32-bit integers, the positions of k and −k in z.
 */
export const PAIR_LENGTH = 5;

/** Copies `length` samples of the lines into z, `zStep` doubles apart. */
export const packLinesKernel = kernel("packLines", (h, ...args: [...Strip, zStep: number]): void => {
  const [length, width, x, step, gap, z, zStep] = args;
  for (let j = 0; j < length; j++)
    for (let l = 0; l < 2 * width; l++) h[z + j * zStep + l] = h[x + j * step + l * gap];
});

/** The reverse of `packLinesKernel`. */
export const unpackLinesKernel = kernel("unpackLines", (h, ...args: [...Strip, zStep: number]): void => {
  const [length, width, x, step, gap, z, zStep] = args;
  for (let j = 0; j < length; j++)
    for (let l = 0; l < 2 * width; l++) h[x + j * step + l * gap] = h[z + j * zStep + l];
});

/** Writes each line's coefficients, from the transformed z and the pairs for k = 0 … n/2. */
export const separateLinesKernel = kernel("separateLines", (h, ...args: [...Strip, pairs: number]): void => {
  const [n, width, x, step, gap, z, pairs] = args;
  const ints = new Int32Array(h.buffer);
  for (let k = 0, pair = pairs; 2 * k <= n; k++, pair += PAIR_LENGTH) {
    const p = z + 2 * width * ints[2 * pair + 8];
    const q = z + 2 * width * ints[2 * pair + 9];
    for (let l = 0; l < 2 * width; l++) {
      const even = h[p + l] + h[q + l];
      const odd = (l % 2 ? -1 : 1) * (h[p + (l ^ 1)] - h[q + (l ^ 1)]);
      h[x + k * step + l * gap] = h[pair] * even + h[pair + 1] * odd;
      h[x + ((n - k) % n) * step + l * gap] = h[pair + 2] * even + h[pair + 3] * odd;
    }
  }
});

/** The adjoint of `separateLinesKernel`. */
export const joinLinesKernel = kernel("joinLines", (h, ...args: [...Strip, pairs: number]): void => {
  const [n, width, x, step, gap, z, pairs] = args;
  const ints = new Int32Array(h.buffer);
  for (let k = 0, pair = pairs; 2 * k <= n; k++, pair += PAIR_LENGTH) {
    const p = z + 2 * width * ints[2 * pair + 8];
    const q = z + 2 * width * ints[2 * pair + 9];
    const [low, high] = [x + k * step, x + ((n - k) % n) * step];
    for (let l = 0; l < 2 * width; l++) {
      const other = (l ^ 1) * gap;
      const even = h[pair] * h[low + l * gap] + h[pair + 2] * h[high + l * gap];
      const odd = (l % 2 ? 1 : -1) * (h[pair + 1] * h[low + other] + h[pair + 3] * h[high + other]);
      h[p + l] = even + odd;
      h[q + l] = even - odd;
    }
  }
});

/** From Hartley transforms of the rows and of the columns to the one in two dimensions, whose waves run at a slant. */
export const mixQuadrantsKernel = kernel(
  "mixQuadrants",
  (h, rows: number, columns: number, x: number): void => {
    for (let i = 1; 2 * i < rows; i++) {
      const [top, bottom] = [x + i * columns, x + (rows - i) * columns];
      for (let left = 1, right = columns - 1; left < right; left++, right--) {
        const shift = 0.5 * (h[top + left] - h[bottom + left] - (h[top + right] - h[bottom + right]));
        h[top + left] -= shift;
        h[bottom + left] += shift;
        h[top + right] += shift;
        h[bottom + right] -= shift;
      }
    }
  },
);
