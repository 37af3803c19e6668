/** The rule by which a model is chosen on held-out rows. */
import type { Vector } from "../../linalg/vector.js";

/**
 * An error may exceed the least by the share `always`, or by so many paired standard errors, but by no more than the share `most`
 * plus `mostEach` a row. Wider margins give smaller models that predict worse. Those of classes are wider, as accuracy is guarded apart.
 */
const MARGINS = {
  numbers: { always: 0.01, standardErrors: 1, most: 0.03, mostEach: 0 },
  classes: { always: 0.05, standardErrors: 2, most: 0.03, mostEach: 0.005 },
};
/** Nor may it give up more than this share of the rows to wrong classes, or of what the best gains over no model. */
const [MOST_MISSES, MOST_OF_GAIN] = [0.0075, 0.25];
/** For a target of unit variance, exact fits differ by less. */
const ROUNDING = 1e-10;

/** Summed over each batch of held-out rows. */
export interface Errors {
  /** Of the predictions, or for classes of the probabilities. */
  readonly squares: Vector;
  /** For classes: the rows that were given a wrong one. */
  readonly misses?: Vector;
}

const totalOf = (errors: Vector, batches: readonly number[]): number =>
  batches.reduce((total, b) => total + errors[b], 0);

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
  const { always, standardErrors, most, mostEach } = best.misses ? MARGINS.classes : MARGINS.numbers;
  const limit = Math.min(
    most * least + mostEach * weight,
    MOST_OF_GAIN * (totalOf(candidates[0].squares, batches) - least),
  );
  const missesOf = ({ misses }: Errors): number => (misses ? totalOf(misses, batches) : 0);
  const asGood = ranked.filter(({ each, error }) => {
    const excess = error - least - ROUNDING * weight;
    if (excess > limit || missesOf(each) - missesOf(best) > MOST_MISSES * weight) return false;
    return (
      excess <= always * least || excess <= standardErrors * pairedError(each.squares, best.squares, batches)
    );
  });
  return asGood.sort((a, b) => a.each.size - b.each.size)[0].each;
}
