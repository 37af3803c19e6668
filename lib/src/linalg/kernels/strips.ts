/** The kernels of a matrix cut into strips of four columns. Each strip is stored by rows, and they start `spacing` apart. */
import { kernel } from "./heap.js";

/** Cuts rows that start `stride` apart into strips, and takes `shifts` from each row. */
export const cutStripsKernel = kernel(
  "cutStrips",
  (
    h,
    rows: number,
    strips: number,
    source: number,
    stride: number,
    shifts: number,
    packed: number,
    spacing: number,
  ): void => {
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < 4 * strips; j++)
        h[packed + (j >> 2) * spacing + 4 * i + (j & 3)] = h[source + i * stride + j] - h[shifts + j];
  },
);

/** C ← C + AᵀA for A of `depth` rows, in the 4 × 4 tiles on and below the diagonal. C has four columns for each strip. */
export const addStripProductsKernel = kernel(
  "addStripProducts",
  (h, strips: number, depth: number, packed: number, spacing: number, c: number): void => {
    const start = (j: number): number => packed + (j >> 2) * spacing + (j & 3);
    for (let i = 0; i < 4 * strips; i++) {
      for (let j = 0; j <= (i | 3); j++) {
        let sum = 0;
        for (let k = 0, p = start(i), q = start(j); k < 4 * depth; k += 4) sum += h[p + k] * h[q + k];
        h[c + 4 * strips * i + j] += sum;
      }
    }
  },
);
