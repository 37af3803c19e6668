/** The rule by which a model is chosen on held-out rows. */
import type { Vector } from "../../linalg/vector.js";

// Wider margins give smaller models that predict worse.
/** A squared error may exceed the least by the first share, or up to the second while that is within a paired standard error. */
const [ALWAYS, AT_MOST] = [0.01, 0.03];
/** A classifier's Brier score may exceed the least by the first, and its share of wrong classes by the second. */
const [BRIER_MARGIN, MISS_MARGIN] = [0.01, 0.0075];
/** Neither may give up more than this share of what the best gains over no model. */
const MOST_OF_GAIN = 0.25;
/** For a target of unit variance, exact fits differ by less. */
const ROUNDING = 1e-10;

/** Summed over each batch of held-out rows. */
export interface Errors {
  /** Of the predictions, or for classes of the probabilities. */
  readonly squares: Vector;
  /** For classes: the rows that were given a wrong one. */
  readonly misses?: Vector;
}

function totalOf(errors: Vector, batches: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < batches.length; k++) total += errors[batches[k]];
  return total;
}

/** The standard error of the difference between two totals. Rows that are hard for both models add nothing to it. */
export function pairedError(a: Vector, b: Vector, batches: readonly number[]): number {
  const { length } = batches;
  const mean = (totalOf(a, batches) - totalOf(b, batches)) / length;
  return Math.sqrt(
    (batches.reduce((total, k) => total + (a[k] - b[k] - mean) ** 2, 0) * length) / Math.max(1, length - 1),
  );
}

/**
 * The smallest candidate that predicts about as well as the best; of equal sizes, the better.
 * @param candidates The first is the model of no columns.
 * @param weight That of the rows in these batches.
 */
export function smallestAsGood<T extends Errors & { size: number }>(
  candidates: readonly T[],
  batches: readonly number[],
  weight: number,
): T {
  const ranked = candidates
    .map((each) => ({ each, error: totalOf(each.squares, batches) }))
    .sort((a, b) => a.error - b.error);
  const [{ each: best, error: least }] = ranked;
  const gain = totalOf(candidates[0].squares, batches) - least;
  const asGood = ranked.filter(({ each: { squares, misses }, error }) => {
    const excess = error - least - ROUNDING * weight;
    if (excess > MOST_OF_GAIN * gain) return false;
    if (misses && best.misses)
      return (
        excess <= BRIER_MARGIN * weight &&
        totalOf(misses, batches) - totalOf(best.misses, batches) <= MISS_MARGIN * weight
      );
    return (
      excess <= ALWAYS * least ||
      (excess <= AT_MOST * least && excess <= pairedError(squares, best.squares, batches))
    );
  });
  return asGood.sort((a, b) => a.each.size - b.each.size)[0].each;
}
