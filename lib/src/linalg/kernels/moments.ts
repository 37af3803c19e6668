import { gaussJordanKernel } from "./factor.js";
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

/**
 * A Bayesian regression. It replaces a sum of records, whose errors have this `weight`, by the record of the posterior, and adds
 * its second moment to `total`. The record has `shrinkage` times the covariance. Returns the expected squared error.
 * The prior is its `precision`, and that times its mean. `system` is a workspace of (size + 2)² doubles.
 */
export const posteriorKernel = kernel(
  "posterior",
  (
    h,
    size: number,
    record: number,
    weight: number,
    shrinkage: number,
    precision: number,
    pull: number,
    total: number,
    system: number,
  ): number => {
    const width = size + 1;
    const vector = record + (size * width) / 2;
    for (let i = 0, k = 0; i < size; i++) {
      for (let j = 0; j <= i; j++, k++)
        h[system + i * width + j] = h[system + j * width + i] =
          weight * h[record + k] + h[precision + i * size + j];
      h[system + i * width + size] = weight * h[vector + i] + h[pull + i];
    }
    gaussJordanKernel(size, width, system, system + size * width);

    let squares = h[vector + size];
    // The covariance S adds tr(S·G) to the squares. That is (size − tr(S·precision))/weight, without the cancellation.
    let freedom = size;
    for (let i = 0, k = 0; i < size; i++) {
      const mean = h[system + i * width + size];
      squares -= 2 * mean * h[vector + i];
      h[vector + i] = mean;
      for (let j = 0; j <= i; j++, k++) {
        const covariance = h[system + i * width + j];
        const product = mean * h[vector + j];
        const copies = j < i ? 2 : 1;
        squares += copies * product * h[record + k];
        freedom -= copies * covariance * h[precision + i * size + j];
        h[total + k] += product + covariance;
        h[record + k] = product + shrinkage * covariance;
      }
    }
    h[vector + size] = 1;
    return squares + (shrinkage * freedom) / weight;
  },
);
