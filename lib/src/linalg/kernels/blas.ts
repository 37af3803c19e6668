/** The basic kernels with their plain twins. Matrices are row-major, with `stride` doubles from row to row. */
import { kernel } from "./heap.js";

/** ⟨x, y⟩ */
export const dotKernel = kernel("dot", (h, n: number, x: number, y: number): number => {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += h[x + i] * h[y + i];
  return sum;
});

/** y ← y + a·x */
export const axpyKernel = kernel("axpy", (h, n: number, a: number, x: number, y: number): void => {
  for (let i = 0; i < n; i++) h[y + i] += a * h[x + i];
});

/** (x, y) ← (c·x + s·y, c·y − s·x) */
export const rotateKernel = kernel(
  "rotate",
  (h, n: number, c: number, s: number, x: number, y: number): void => {
    for (let i = 0; i < n; i++) {
      const u = h[x + i];
      h[x + i] = c * u + s * h[y + i];
      h[y + i] = c * h[y + i] - s * u;
    }
  },
);

/** y ← A·x */
export const gemvKernel = kernel(
  "gemv",
  (h, rows: number, columns: number, a: number, stride: number, x: number, y: number): void => {
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let j = 0, row = a + i * stride; j < columns; j++) sum += h[row + j] * h[x + j];
      h[y + i] = sum;
    }
  },
);

/** x ← x + alpha·Aᵀ·y */
export const addRowsKernel = kernel(
  "addRows",
  (
    h,
    rows: number,
    columns: number,
    alpha: number,
    a: number,
    stride: number,
    y: number,
    x: number,
  ): void => {
    for (let i = 0; i < rows; i++) {
      const weight = alpha * h[y + i];
      for (let j = 0, row = a + i * stride; j < columns; j++) h[x + j] += weight * h[row + j];
    }
  },
);

/** The doubles to `reserve` for `gemmKernel`'s workspace. */
export const GEMM_WORKSPACE = 16 + (64 + 512) * 256;

/**
 * C ← C + alpha·A·B, for A of m × k and B of k × n with any strides.
 * With `lowerOnly` = 1, what lies above C's diagonal is left undefined.
 */
export const gemmKernel = kernel(
  "gemm",
  (
    h,
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: number,
    aRowStride: number,
    aColumnStride: number,
    b: number,
    bRowStride: number,
    bColumnStride: number,
    c: number,
    cStride: number,
    lowerOnly: number,
    _workspace: number,
  ): void => {
    for (let i = 0; i < m; i++) {
      const end = lowerOnly ? Math.min(i + 1, n) : n;
      for (let l = 0; l < k; l++) {
        const weight = alpha * h[a + i * aRowStride + l * aColumnStride];
        for (let j = 0; j < end; j++)
          h[c + i * cStride + j] += weight * h[b + l * bRowStride + j * bColumnStride];
      }
    }
  },
);
