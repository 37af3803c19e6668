/** Inner products of columns with a weight for each row. A dense matrix is stored by columns whose `height` is a multiple of 8. */
import { kernel } from "./heap.js";

/** As in lib/kernels: the rows that are rounded together, and the length that they are scaled to. */
const [DEPTH, LENGTH] = [512, 32767];

/** The doubles to `reserve` for `roundedGramKernel`'s workspace. */
export const roundedGramWorkspace = (stride: number): number => 2 * DEPTH + stride * (DEPTH / 4 + 1);

/** Moves pairs of rows from `band`, less `shifts`, into the columns at `values`, and adds their squares to each column's. */
export const storeBandKernel = kernel(
  "storeBand",
  (
    h,
    pairs: number,
    columns: number,
    band: number,
    shifts: number,
    values: number,
    height: number,
    squares: number,
  ): void => {
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < 2 * pairs; i++) {
        h[values + j * height + i] = h[band + i * columns + j] - h[shifts + j];
        h[squares + j] += h[values + j * height + i] ** 2;
      }
    }
  },
);

/** Each listed column's product with `y`, and its weighted one with itself. */
export type Moments = [
  count: number,
  list: number,
  y: number,
  weights: number,
  products: number,
  squares: number,
];

export const denseMomentsKernel = kernel<[...Moments, height: number, values: number], void>(
  "denseMoments",
  (h, count, list, y, weights, products, squares, height, values) => {
    for (const [c, j] of new Int32Array(h.buffer, 8 * list, count).entries()) {
      let [product, square] = [0, 0];
      for (let i = 0, k = values + j * height; i < height; i++, k++) {
        product += h[k] * h[y + i];
        square += h[k] * h[k] * h[weights + i];
      }
      [h[products + c], h[squares + c]] = [product, square];
    }
  },
);

export const sparseMomentsKernel = kernel<[...Moments, starts: number, rows: number, values: number], void>(
  "sparseMoments",
  (h, count, list, y, weights, products, squares, starts, rows, values) => {
    const ints = new Int32Array(h.buffer);
    for (const [c, j] of ints.subarray(2 * list, 2 * list + count).entries()) {
      let [product, square] = [0, 0];
      for (let k = ints[2 * starts + j]; k < ints[2 * starts + j + 1]; k++) {
        product += h[values + k] * h[y + ints[2 * rows + k]];
        square += h[values + k] * h[values + k] * h[weights + ints[2 * rows + k]];
      }
      [h[products + c], h[squares + c]] = [product, square];
    }
  },
);

/**
 * Coordinate descent on a quadratic in the rows' scores plus Σ pricesₐ·|xₐ|, at the places `order` of a list of sparse columns.
 * `pulls`, minus the rows' derivatives, is kept up to date. Returns the largest change of an entry's own pull, over its unit.
 */
export const weightedSweepKernel = kernel(
  "weightedSweep",
  (
    h,
    count: number,
    order: number,
    list: number,
    x: number,
    prices: number,
    curvatures: number,
    units: number,
    pulls: number,
    weights: number,
    starts: number,
    rows: number,
    values: number,
  ): number => {
    const ints = new Int32Array(h.buffer);
    let largest = 0;
    for (const a of ints.subarray(2 * order, 2 * order + count)) {
      const [j, curvature] = [2 * starts + ints[2 * list + a], h[curvatures + a]];
      if (!(curvature > 0)) continue;
      let free = curvature * h[x + a];
      for (let k = ints[j]; k < ints[j + 1]; k++) free += h[values + k] * h[pulls + ints[2 * rows + k]];
      const next = (Math.sign(free) * Math.max(Math.abs(free) - h[prices + a], 0)) / curvature;
      const fall = h[x + a] - next;
      h[x + a] = next;
      largest = Math.max(largest, (Math.abs(fall) * curvature) / h[units + a]);
      for (let k = ints[j]; k < ints[j + 1]; k++)
        h[pulls + ints[2 * rows + k]] += fall * h[values + k] * h[weights + ints[2 * rows + k]];
    }
    return largest;
  },
);

/**
 * The products of `lefts` listed columns, from place `from` on, with those up to their own place, into zeros at `out`.
 * They go in strips, so `lefts` is a multiple of 8 and some products lie past the diagonal. The list is `stride` long, which is even.
 */
type Gram = [
  list: number,
  from: number,
  lefts: number,
  weights: number,
  out: number,
  stride: number,
  workspace: number,
];

/** The weighted columns are rounded to 16 bits, each run of rows in a unit of its own. The result is exact for those. */
export const roundedGramKernel = kernel<[...Gram, height: number, values: number], void>(
  "roundedGram",
  (h, list, from, lefts, weights, out, stride, _workspace, height, values) => {
    const listed = new Int32Array(h.buffer, 8 * list, stride);
    for (let top = 0; top < height; top += DEPTH) {
      const roots = h.slice(weights + top, weights + Math.min(top + DEPTH, height)).map(Math.sqrt);
      const rounded = Array.from(listed, (j) => {
        const column = roots.map((root, i) => root * h[values + j * height + top + i]);
        const unit = Math.sqrt(column.reduce((sum, entry) => sum + entry * entry, 0)) / LENGTH;
        return column.map((entry) => unit && unit * Math.round(entry / unit));
      });
      for (let l = 0; l < lefts; l++) {
        for (let r = 0; r < from + (from % 2) + l - (l % 4) + 4; r++) {
          const [a, b] = [rounded[from + l], rounded[r]];
          let sum = 0;
          for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
          h[out + l * stride + r] += sum;
        }
      }
    }
  },
);

/** The workspace holds eight zeros for each row, before and after. */
export const sparseWeightedGramKernel = kernel<[...Gram, starts: number, rows: number, values: number], void>(
  "sparseWeightedGram",
  (h, list, from, lefts, weights, out, stride, workspace, starts, rows, values) => {
    const ints = new Int32Array(h.buffer);
    const rowOf = (k: number): number => ints[2 * rows + k];
    for (let l = 0; l < lefts; l++) {
      const a = 2 * starts + ints[2 * list + from + l];
      for (let k = ints[a]; k < ints[a + 1]; k++)
        h[workspace + rowOf(k)] = h[values + k] * h[weights + rowOf(k)];
      for (let r = 0; r < from + l - (l % 8) + 8; r++) {
        const b = 2 * starts + ints[2 * list + r];
        let sum = 0;
        for (let k = ints[b]; k < ints[b + 1]; k++) sum += h[values + k] * h[workspace + rowOf(k)];
        h[out + l * stride + r] = sum;
      }
      for (let k = ints[a]; k < ints[a + 1]; k++) h[workspace + rowOf(k)] = 0;
    }
  },
);
