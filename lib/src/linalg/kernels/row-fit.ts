import { kernel } from "./heap.js";

function forward(h: Float64Array, size: number, lower: number, stride: number, x: number): void {
  for (let i = 0; i < size; i++) {
    for (let l = 0; l < i; l++) h[x + i] -= h[lower + i * stride + l] * h[x + l];
    h[x + i] *= h[lower + i * stride + i];
  }
}

/**
 * For each column of a sparse matrix, the ridge regression of its entries on the matching rows of `basis`.
 * Writes the coefficients and each entry's error. Returns half the derivative of the squared error
 * in the logarithm of the ridge. The workspace is (rank + 4)·(rank + 69) doubles.
 */
export const fitColumnsKernel = kernel(
  "fitColumns",
  (
    h,
    columns: number,
    starts: number,
    rows: number,
    values: number,
    rank: number,
    basis: number,
    ridge: number,
    out: number,
    errors: number,
    gram: number,
  ): number => {
    const ints = new Int32Array(h.buffer);
    const spare = gram + rank * rank;
    let slope = 0;
    for (let j = 0; j < columns; j++) {
      const [first, end, x] = [ints[2 * starts + j], ints[2 * starts + j + 1], out + j * rank];
      h.fill(0, gram, spare).fill(0, x, x + rank);
      for (let k = first; k < end; k++) {
        for (let i = 0, row = basis + ints[2 * rows + k] * rank; i < rank; i++) {
          h[x + i] += h[values + k] * h[row + i];
          for (let l = 0; l <= i; l++) h[gram + i * rank + l] += h[row + i] * h[row + l];
        }
      }
      for (let i = 0, row = gram; i < rank; i++, row += rank) {
        forward(h, i, gram, rank, row);
        for (let l = 0; l < i; l++) h[row + i] -= h[row + l] ** 2;
        h[row + i] = 1 / Math.sqrt(Math.max(h[row + i], 0) + h[ridge + i]);
      }
      forward(h, rank, gram, rank, x);
      for (let i = rank - 1; i >= 0; i--) {
        h[x + i] *= h[gram + i * rank + i];
        h[spare + i] = h[x + i] * h[ridge + i];
        for (let l = 0; l < i; l++) h[x + l] -= h[x + i] * h[gram + i * rank + l];
      }
      forward(h, rank, gram, rank, spare);
      for (let i = 0; i < rank; i++) slope += h[spare + i] ** 2;
      for (let k = first; k < end; k++) {
        h[errors + k] = h[values + k];
        for (let i = 0; i < rank; i++) h[errors + k] -= h[basis + ints[2 * rows + k] * rank + i] * h[x + i];
      }
    }
    return slope;
  },
);
