import { kernel } from "./heap.js";

/**
 * For each entry of a sparse column, adds one record to another. A record is a packed triangle of order `size`, a vector and
 * a number, which are added times 1, the entry and its square. The entry's row picks the record; a stride of 0 keeps to one.
 */
export const addMomentsKernel = kernel(
  "addMoments",
  (
    h,
    first: number,
    end: number,
    rows: number,
    values: number,
    size: number,
    from: number,
    fromStride: number,
    to: number,
    toStride: number,
  ): void => {
    const ints = new Int32Array(h.buffer);
    const packed = (size * (size + 1)) / 2;
    for (let k = first; k < end; k++) {
      const [value, row] = [h[values + k], ints[2 * rows + k]];
      const [source, target] = [from + row * fromStride, to + row * toStride];
      for (let l = 0; l < packed; l++) h[target + l] += h[source + l];
      for (let l = packed; l < packed + size; l++) h[target + l] += value * h[source + l];
      h[target + packed + size] += value * value * h[source + packed + size];
    }
  },
);
