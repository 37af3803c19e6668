/** Products with listed columns of a dense matrix. It is stored by columns, of a `height` that is a multiple of 4. */
import { kernel } from "./heap.js";

type Product = [count: number, list: number, x: number, height: number, values: number, y: number];

/** xᶜ ← ⟨column(listᶜ), y⟩ */
export const dotListedKernel = kernel<Product, void>("dotListed", (h, count, list, x, height, values, y) => {
  const columns = new Int32Array(h.buffer, 8 * list, count);
  for (let c = 0; c < count; c++) {
    let sum = 0;
    for (let i = 0, at = values + columns[c] * height; i < height; i++) sum += h[at + i] * h[y + i];
    h[x + c] = sum;
  }
});

/** y ← y + Σ xᶜ·column(listᶜ) */
export const addListedKernel = kernel<Product, void>("addListed", (h, count, list, x, height, values, y) => {
  const columns = new Int32Array(h.buffer, 8 * list, count);
  for (let c = 0; c < count; c++)
    for (let i = 0, at = values + columns[c] * height; i < height; i++) h[y + i] += h[x + c] * h[at + i];
});

/** xᶜ ← Σ yᵢ·column(listᶜ)ᵢ² */
export const squareListedKernel = kernel<Product, void>(
  "squareListed",
  (h, count, list, x, height, values, y) => {
    const columns = new Int32Array(h.buffer, 8 * list, count);
    for (let c = 0; c < count; c++) {
      let sum = 0;
      for (let i = 0, at = values + columns[c] * height; i < height; i++) sum += h[at + i] ** 2 * h[y + i];
      h[x + c] = sum;
    }
  },
);

/** The doubles to `reserve` for `gramOfListedKernel`'s strip. */
export const STRIP = 4 * 256;

/**
 * Adds the products, weighted by row, of the listed columns from place `from` on with all, to rows of `count` + 1 entries at `out`.
 * It needs room for three more rows. Those, and all above the diagonal, are left undefined.
 */
export const gramOfListedKernel = kernel(
  "gramOfListed",
  (
    h,
    count: number,
    list: number,
    from: number,
    height: number,
    values: number,
    weights: number,
    out: number,
    _strip: number,
  ): void => {
    const columns = new Int32Array(h.buffer, 8 * list, count);
    for (let c = from; c < count; c++)
      for (let d = 0; d <= c; d++) {
        const [left, right] = [values + columns[c] * height, values + columns[d] * height];
        let sum = 0;
        for (let i = 0; i < height; i++) sum += h[weights + i] * h[left + i] * h[right + i];
        h[out + (c - from) * (count + 1) + d] += sum;
      }
  },
);
