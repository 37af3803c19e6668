/** `groups` holds `count` labellings of `length` packed 32-bit integers, one after another. */
import { kernel } from "./heap.js";

/** Adds each entry of x to the sum of its group, in every labelling. */
export const sumByGroupKernel = kernel(
  "sumByGroup",
  (h, count: number, length: number, groups: number, x: number, sums: number): void => {
    const labels = new Int32Array(h.buffer, 8 * groups, count * length);
    for (let c = 0; c < count; c++)
      for (let i = 0; i < length; i++) h[sums + labels[c * length + i]] += h[x + i];
  },
);

/** Adds to each entry of x the value of its group, in every labelling. */
export const spreadByGroupKernel = kernel(
  "spreadByGroup",
  (h, count: number, length: number, groups: number, values: number, x: number): void => {
    const labels = new Int32Array(h.buffer, 8 * groups, count * length);
    for (let c = 0; c < count; c++)
      for (let i = 0; i < length; i++) h[x + i] += h[values + labels[c * length + i]];
  },
);
