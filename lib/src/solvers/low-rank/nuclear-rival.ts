/** Whether a completion at p < 1 has to be compared with the nuclear norm's, which is far dearer to find. */
import type { Budget } from "../../core/driver.js";
import { lpSum, norm } from "../../linalg/vector.js";
import { FactoredFit } from "./alternating-ridge.js";
import { LowestRankFit } from "./auto-completion.js";

/** The path is followed down to this share of the data's norm. */
const NEARLY_EXACT = 3e-3;
/** On its way, the nuclear norm's path may pass its final Σσᵖ by this factor. */
const OVERSHOOT = 1.15;

/** The unknowns of a matrix of the fit's rank, over the observed entries. */
export function unknownsPerEntry({ observed: { rows, columns, values }, rank }: FactoredFit): number {
  return (rank * (rows + columns - rank)) / values.length;
}

/** Whether there are twice as many entries as unknowns, in all and for each row and column. */
export function isDetermined(fit: FactoredFit): boolean {
  const { observed, rank } = fit;
  const { rows, columns, columnStarts, rowIndices } = observed;
  const counts = new Int32Array(rows);
  for (const i of rowIndices) counts[i]++;
  return (
    unknownsPerEntry(fit) <= 0.5 &&
    counts.every((count) => count >= 2 * rank) &&
    columnStarts.every((start, j) => j === columns || columnStarts[j + 1] - start >= 2 * rank)
  );
}

/** Follows the nuclear norm's path, along which Σσᵖ grows. False once that is well past the rival's. */
export function mayLoseToNuclearNorm(rival: FactoredFit, epsilon: number, budget: Budget): boolean {
  const fit = new FactoredFit(rival.observed, 1);
  const isPast = (): boolean =>
    lpSum(fit.model.values, rival.p) > OVERSHOOT * lpSum(rival.model.values, rival.p);
  new LowestRankFit(fit, budget).reach(Math.max(epsilon, NEARLY_EXACT * norm(fit.observed.values)), isPast);
  return !isPast();
}
