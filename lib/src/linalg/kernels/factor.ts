/** The kernels of the factorisations, with their plain twins. */
import { kernel } from "./heap.js";

/** A ← A + alpha·x·yᵀ */
export const addOuterKernel = kernel(
  "addOuter",
  (
    h,
    rows: number,
    columns: number,
    alpha: number,
    x: number,
    y: number,
    a: number,
    stride: number,
  ): void => {
    for (let i = 0; i < rows; i++) {
      const weight = alpha * h[x + i];
      for (let j = 0, row = a + i * stride; j < columns; j++) h[row + j] += weight * h[y + j];
    }
  },
);

/** A ← A·(I − tau·v·vᵀ). `work` is four doubles, left undefined. */
export const reflectRowsKernel = kernel(
  "reflectRows",
  (
    h,
    rows: number,
    columns: number,
    tau: number,
    v: number,
    a: number,
    stride: number,
    _work: number,
  ): void => {
    for (let i = 0; i < rows; i++) {
      const row = a + i * stride;
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += h[row + j] * h[v + j];
      sum *= tau;
      for (let j = 0; j < columns; j++) h[row + j] -= sum * h[v + j];
    }
  },
);

/** Rotates rows i and i + 1, for i = 0 to `count` − 1 in turn, by the (cosine, sine) pairs at `angles`. */
export const rotateRowsKernel = kernel(
  "rotateRows",
  (h, count: number, columns: number, angles: number, a: number): void => {
    for (let i = 0; i < count; i++) {
      const c = h[angles + 2 * i];
      const s = h[angles + 2 * i + 1];
      for (let x = a + i * columns, end = x + columns; x < end; x++) {
        const u = h[x];
        const v = h[x + columns];
        h[x] = c * u + s * v;
        h[x + columns] = c * v - s * u;
      }
    }
  },
);

/** x ← (L·Lᵀ)⁻¹·x, for L in the lower triangle at `l`. */
export const choleskySolveKernel = kernel("choleskySolve", (h, n: number, l: number, x: number): void => {
  for (let i = 0; i < n; i++) {
    const row = l + i * n;
    let sum = 0;
    for (let j = 0; j < i; j++) sum += h[row + j] * h[x + j];
    h[x + i] = (h[x + i] - sum) / h[row + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    const row = l + i * n;
    const value = h[x + i] / h[row + i];
    h[x + i] = value;
    for (let j = 0; j < i; j++) h[x + j] -= value * h[row + j];
  }
});

/** [A B] ← [A⁻¹ A⁻¹·B], for a positive definite A, which needs no pivoting. `work` is size + width doubles. */
export const gaussJordanKernel = kernel(
  "gaussJordan",
  (h, size: number, width: number, a: number, work: number): void => {
    const pivotRow = work + size;
    for (let p = 0, row = a; p < size; p++, row += width) {
      const reciprocal = 1 / h[row + p];
      h[row + p] = 1;
      for (let j = 0; j < width; j++) h[pivotRow + j] = reciprocal * h[row + j];
      for (let i = 0, at = a; i < size; i++, at += width) {
        h[work + i] = h[at + p];
        h[at + p] = 0;
        for (let j = 0; j < width; j++) h[at + j] -= h[work + i] * h[pivotRow + j];
      }
      h.copyWithin(row, pivotRow, pivotRow + width);
    }
  },
);
