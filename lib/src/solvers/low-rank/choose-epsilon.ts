import type { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { EXACT_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { holdOut } from "../../linalg/hold-out.js";
import { errorOnEntries, truncate } from "../../linalg/low-rank.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { norm } from "../../linalg/vector.js";
import { FactoredFit } from "./alternating-ridge.js";
import { LowestRankFit } from "./auto-completion.js";

/** More entries judge the models better, and leave fewer to fit them. */
export const HELD_OUT = 0.1;
/** A larger model must predict better by more than this share. */
const NOISE = 0.005;
/** The path is left after this many stages that add components without predicting better. */
const PATIENCE = 3;

/** The model on the path that best predicts held-out entries, with its λ for all the entries. */
export function bestOnHeldOut(
  observed: SparseMatrix,
  p: number,
  seed: number,
  budget: Budget,
): { model: Svd; lambda: number } {
  const [training, test] = holdOut(observed, HELD_OUT, new Random(seed));
  if (test.values.length === 0)
    throw new InputError("epsilon", 'too few entries are observed to hold any out for "auto"');
  const fit = new FactoredFit(training, p, seed);
  let best = { model: fit.model, lambda: 0, error: norm(test.values) };
  let [misses, rank] = [0, 0];
  const search = new LowestRankFit(fit, budget);
  for (const _ of search.path((EXACT_SLACK / 2) * norm(training.values))) {
    const error = errorOnEntries(fit.model, test);
    if (error < best.error * (fit.rank > best.model.values.length ? 1 - NOISE : 1)) {
      best = { model: fit.model, lambda: fit.lambda, error };
      misses = 0;
    } else if (fit.rank > rank && ++misses >= PATIENCE) break;
    rank = fit.rank;
  }
  // The path may have let in components that later ones made needless.
  while (best.model.values.length > 1 && budget.remains()) {
    fit.model = truncate(best.model, best.model.values.length - 1);
    fit.lambda = best.lambda;
    search.settle(1e-3, 20);
    const error = errorOnEntries(fit.model, test);
    // One standard error of the held-out error is too little to tell two models apart.
    if (error > best.error * (1 + 1 / Math.sqrt(2 * test.values.length))) break;
    best = { model: fit.model, lambda: fit.lambda, error: Math.min(error, best.error) };
  }
  return { model: best.model, lambda: (best.lambda * observed.values.length) / training.values.length };
}
