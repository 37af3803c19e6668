/** Products with chosen columns of a compressed sparse matrix; `chosen` = −1 stands for the first `count`. */
import { kernel } from "./heap.js";

type Product = [
  count: number,
  chosen: number,
  x: number,
  starts: number,
  rows: number,
  values: number,
  y: number,
];

/** y ← y + Σ xᶜ·column(chosenᶜ) */
export const addColumnsKernel = kernel<Product, void>(
  "addColumns",
  (h, count, chosen, x, starts, rows, values, y) => {
    const ints = new Int32Array(h.buffer);
    for (let c = 0; c < count; c++) {
      if (h[x + c] === 0) continue;
      const j = 2 * starts + (chosen < 0 ? c : ints[2 * chosen + c]);
      for (let k = ints[j]; k < ints[j + 1]; k++) h[y + ints[2 * rows + k]] += h[x + c] * h[values + k];
    }
  },
);

/** xᶜ ← ⟨column(chosenᶜ), y⟩ */
export const dotColumnsKernel = kernel<Product, void>(
  "dotColumns",
  (h, count, chosen, x, starts, rows, values, y) => {
    const ints = new Int32Array(h.buffer);
    for (let c = 0; c < count; c++) {
      const j = 2 * starts + (chosen < 0 ? c : ints[2 * chosen + c]);
      let sum = 0;
      for (let k = ints[j]; k < ints[j + 1]; k++) sum += h[values + k] * h[y + ints[2 * rows + k]];
      h[x + c] = sum;
    }
  },
);
