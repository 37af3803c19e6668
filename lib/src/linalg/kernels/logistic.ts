import { kernel } from "./heap.js";

/** So many factors of up to 2 do not overflow. */
export const MOST_PAIRS = 256;

/**
 * For pairs of rows, minus the first derivative of log(1 + exp(−sign·score)), and the second. The sum of those losses is
 * log(1 + sums₀) + sums₁: one logarithm serves all, of the product of the 1 + exp(−|score|).
 */
export const logisticRowsKernel = kernel(
  "logisticRows",
  (
    h,
    pairs: number,
    signs: number,
    scores: number,
    pulls: number,
    curvatures: number,
    sums: number,
  ): void => {
    let [excess, wrong] = [0, 0];
    for (let i = 0; i < 2 * pairs; i++) {
      const margin = h[signs + i] * h[scores + i];
      const odds = Math.exp(-Math.min(Math.abs(h[scores + i]), 700));
      h[pulls + i] = (h[signs + i] * (margin > 0 ? odds : 1)) / (1 + odds);
      h[curvatures + i] = odds / (1 + odds) ** 2;
      excess = odds + excess * (1 + odds);
      wrong += Math.max(-margin, 0);
    }
    [h[sums], h[sums + 1]] = [excess, wrong];
  },
);
