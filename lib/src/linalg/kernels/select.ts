import { kernel } from "./heap.js";

/** Lists the places of the entries that are NaN or above `level` in size, as 32-bit integers with a 0 after them, and counts them. */
export const findLargeKernel = kernel(
  "findLarge",
  (h, n: number, x: number, level: number, places: number): number => {
    const list = new Int32Array(h.buffer, 8 * places);
    let count = 0;
    for (let j = 0; j < n; j++) if (!(Math.abs(h[x + j]) <= level)) list[count++] = j;
    list[count] = 0;
    return count;
  },
);
