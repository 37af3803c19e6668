import { addRowsKernel, axpyKernel, gemvKernel } from "../kernels/blas.js";
import { heap } from "../kernels/heap.js";

/** The steps that one extrapolation draws on. More give a longer jump, later, from a worse-conditioned system. */
export const DEPTH = 5;

/** Solves the small system in place by elimination; `Cholesky` would move the kernel memory that the caller holds. */
function solveForOnes(gram: Float64Array, weights: Float64Array): void {
  weights.fill(1);
  for (let i = 0; i < DEPTH; i++) gram[i * DEPTH + i] *= 1 + 1e-12;
  for (let i = 0; i < DEPTH; i++) {
    for (let k = 0; k < DEPTH; k++) {
      if (k === i) continue;
      const factor = gram[k * DEPTH + i] / gram[i * DEPTH + i];
      for (let l = i; l < DEPTH; l++) gram[k * DEPTH + l] -= factor * gram[i * DEPTH + l];
      weights[k] -= factor * weights[i];
    }
  }
  for (let i = 0; i < DEPTH; i++) weights[i] /= gram[i * DEPTH + i];
}

const gram = new Float64Array(DEPTH * DEPTH);
const weights = new Float64Array(DEPTH);

/**
 * Anderson's extrapolation, in kernel memory. `history` holds DEPTH + 1 states of `length` doubles, of which the first
 * `measured` decide the weights. The result replaces the first state; false if there is none.
 * @param scratch Room for DEPTH·(measured + DEPTH) doubles.
 */
export function anderson(history: number, length: number, measured: number, scratch: number): boolean {
  const h = heap();
  const products = scratch + DEPTH * measured;
  for (let k = 0; k < DEPTH; k++) {
    const next = history + (k + 1) * length;
    h.copyWithin(scratch + k * measured, next, next + measured);
    axpyKernel(measured, -1, next - length, scratch + k * measured);
  }
  for (let k = 0; k < DEPTH; k++)
    gemvKernel(DEPTH, measured, scratch, measured, scratch + k * measured, products + k * DEPTH);
  for (let k = 0; k < gram.length; k++) gram[k] = h[products + k];
  solveForOnes(gram, weights);
  const total = weights.reduce((sum, weight) => sum + weight);
  if (!weights.every((weight) => Math.abs(weight / total) < 1e5)) return false;
  h.set(weights, products);
  h.fill(0, history, history + length);
  addRowsKernel(DEPTH, length, 1 / total, history + length, length, products, history);
  return true;
}
