/** The inner loops of the group lasso on a Gram matrix. */
import { kernel } from "./heap.js";

/**
 * A proximal gradient step on each group in turn, which keeps `pulls` at minus the gradient. Group k is the unknowns from
 * `offsets[k]`, which are packed 32-bit integers. Returns about twice the gain.
 */
export const sweepGroupsKernel = kernel(
  "sweepGroups",
  (
    h,
    groups: number,
    offsets: number,
    levels: number,
    curvatures: number,
    size: number,
    gram: number,
    x: number,
    pulls: number,
    changes: number,
  ): number => {
    const starts = new Int32Array(h.buffer, 8 * offsets, groups + 1);
    let gain = 0;
    for (let k = 0; k < groups; k++) {
      const curvature = h[curvatures + k];
      if (!(curvature > 0)) continue;
      const threshold = h[levels + k] / curvature;
      let squares = 0;
      for (let i = starts[k]; i < starts[k + 1]; i++) {
        h[changes + i] = h[x + i] + h[pulls + i] / curvature;
        squares += h[changes + i] ** 2;
      }
      const length = Math.sqrt(squares);
      const factor = threshold === 0 ? 1 : length > threshold * (1 + 1e-12) ? 1 - threshold / length : 0;
      for (let i = starts[k]; i < starts[k + 1]; i++) {
        const next = factor && factor * h[changes + i];
        const change = next - h[x + i];
        h[changes + i] = change;
        h[x + i] = next;
        gain += curvature * change * change;
        if (change !== 0) for (let j = 0; j < size; j++) h[pulls + j] -= change * h[gram + i * size + j];
      }
    }
    return gain;
  },
);

/**
 * Cholesky's factor, over the lower triangle at `a`. A pivot below the share `least` of its entry becomes infinite,
 * so that a solve leaves that dependent unknown at 0.
 */
export const factorIndependentKernel = kernel(
  "factorIndependent",
  (h, n: number, a: number, least: number, work: number): void => {
    for (let j = 0, row = a; j < n; j++, row += n) {
      for (let i = 0; i < n - j; i++) {
        let sum = 0;
        for (let k = 0; k < j; k++) sum += h[row + i * n + k] * h[row + k];
        h[work + i] = sum;
      }
      const pivot = h[row + j] - h[work];
      h[row + j] = pivot > least * h[row + j] ? Math.sqrt(pivot) : Infinity;
      for (let i = 1, at = row + n + j; i < n - j; i++, at += n) h[at] = (h[at] - h[work + i]) / h[row + j];
    }
  },
);

/**
 * Coordinate descent on listed columns of a compressed sparse matrix, under row weights and a ridge on all but column 0.
 * Minus the gradient is `pulls` less the products with `bent`, which holds the weighted change in the scores. Returns about twice the gain.
 */
export const sweepColumnsKernel = kernel(
  "sweepColumns",
  (
    h,
    count: number,
    list: number,
    levels: number,
    curvatures: number,
    ridge: number,
    x: number,
    pulls: number,
    starts: number,
    rows: number,
    values: number,
    weights: number,
    bent: number,
  ): number => {
    const ints = new Int32Array(h.buffer);
    let gain = 0;
    for (let c = 0; c < count; c++) {
      const j = ints[2 * list + c];
      const [first, end, own] = [ints[2 * starts + j], ints[2 * starts + j + 1], j && ridge];
      const curvature = h[curvatures + c] + own;
      if (!(curvature > 0)) continue;
      let pull = h[pulls + c];
      for (let k = first; k < end; k++) pull -= h[values + k] * h[bent + ints[2 * rows + k]];
      const trial = h[x + c] + pull / curvature;
      const next = Math.sign(trial) * Math.max(0, Math.abs(trial) - h[levels + c] / curvature);
      const change = next - h[x + c];
      h[x + c] = next;
      h[pulls + c] -= own * change;
      for (let k = first; k < end; k++)
        h[bent + ints[2 * rows + k]] += change * h[values + k] * h[weights + ints[2 * rows + k]];
      gain += curvature * change * change;
    }
    return gain;
  },
);
