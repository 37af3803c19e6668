/**
 * One level of a periodic wavelet transform of a rows × columns block whose rows are `stride` apart. `filters`
 * holds `taps` low-pass weights, then as many high-pass ones. A split turns a line of n samples into ⌊n/2⌋ smooth
 * coefficients, its last sample if n is odd, and ⌊n/2⌋ details. A merge is the transpose. `from` and `to` do not overlap.
 */
import { kernel } from "./heap.js";

/** @param step The distance between neighbours in a line. */
type LinePass = (
  h: Float64Array,
  n: number,
  step: number,
  taps: number,
  filters: number,
  from: number,
  to: number,
) => void;

function wrap(index: number, period: number): number {
  return index >= 0 && index < period ? index : ((index % period) + period) % period;
}

const split: LinePass = (h, n, step, taps, filters, from, to) => {
  const half = n >> 1;
  for (let k = 0; k < half; k++) {
    let smooth = 0;
    let detail = 0;
    for (let t = 0; t < taps; t++) {
      const sample = h[from + step * wrap(2 * k + t + 1 - (taps >> 1), 2 * half)];
      smooth += h[filters + t] * sample;
      detail += h[filters + taps + t] * sample;
    }
    h[to + step * k] = smooth;
    h[to + step * (n - half + k)] = detail;
  }
  if (n % 2) h[to + step * half] = h[from + step * (n - 1)];
};

const merge: LinePass = (h, n, step, taps, filters, from, to) => {
  const half = n >> 1;
  for (let j = 0; j < n; j++) h[to + step * j] = 0;
  for (let k = 0; k < half; k++) {
    const smooth = h[from + step * k];
    const detail = h[from + step * (n - half + k)];
    for (let t = 0; t < taps; t++) {
      h[to + step * wrap(2 * k + t + 1 - (taps >> 1), 2 * half)] +=
        h[filters + t] * smooth + h[filters + taps + t] * detail;
    }
  }
  if (n % 2) h[to + step * (n - 1)] = h[from + step * half];
};

/** The SIMD kernels along rows overwrite columns + taps doubles at `line`. */
type BlockPass = (
  h: Float64Array,
  rows: number,
  columns: number,
  stride: number,
  taps: number,
  filters: number,
  from: number,
  to: number,
  line?: number,
) => void;

function alongRows(pass: LinePass): BlockPass {
  return (h, rows, columns, stride, taps, filters, from, to) => {
    for (let i = 0; i < rows; i++) pass(h, columns, 1, taps, filters, from + i * stride, to + i * stride);
  };
}

function alongColumns(pass: LinePass): BlockPass {
  return (h, rows, columns, stride, taps, filters, from, to) => {
    for (let j = 0; j < columns; j++) pass(h, rows, stride, taps, filters, from + j, to + j);
  };
}

export const splitRowsKernel = kernel("splitRows", alongRows(split));
export const mergeRowsKernel = kernel("mergeRows", alongRows(merge));
export const splitColumnsKernel = kernel("splitColumns", alongColumns(split));
export const mergeColumnsKernel = kernel("mergeColumns", alongColumns(merge));
