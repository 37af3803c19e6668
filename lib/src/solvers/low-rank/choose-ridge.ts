import type { Budget } from "../../core/driver.js";
import { EXACT_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { holdOut } from "../../linalg/hold-out.js";
import { errorOnEntries } from "../../linalg/low-rank.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { norm } from "../../linalg/vector.js";
import { FactoredFit } from "./alternating-ridge.js";
import { LowestRankFit } from "./auto-completion.js";
import { HELD_OUT } from "./choose-epsilon.js";
import { noiseWeights } from "./noise-ridge.js";

/** The sweeps at each variance that is tried. */
export const ROUND = { settled: 1e-3, sweeps: 30 };
/** The estimate from the errors is renewed after each round, until it changes by less than this share. */
const AGREED = 0.03;
const MAX_ROUNDS = 60;
/** A fit that uses up more than this share of the entries leaves errors that say little of the noise. */
const SATURATED = 0.9;
/** The variances tried on held-out entries are this factor apart, and at most this many steps above the errors' estimate. */
const STEP = 4;
const STEPS = 4;
/** With fewer entries than this beyond the unknowns of rank 1, or held out, noise cannot be told from a higher rank. */
const FEWEST = 10;

const isExact = ({ residual, observed }: FactoredFit): boolean =>
  residual <= EXACT_SLACK * norm(observed.values);

/** The squared error to expect on a new entry, by generalised cross-validation. A shrunken component counts only in part. */
function varianceOfErrors({ observed, unknowns, density, model, residual, variance }: FactoredFit): number {
  const used = noiseWeights(observed, variance, model.values).reduce(
    (total, weight, k) =>
      total + ((unknowns.usedShare(k + 1) - unknowns.usedShare(k)) * density) / (density + weight),
    0,
  );
  return residual ** 2 / (observed.values.length * (1 - Math.min(used, SATURATED)) ** 2);
}

/** Moves the fit to the variance that its own errors bear out. On exact data that falls to 0. */
function agreeWithErrors(search: LowestRankFit, budget: Budget): void {
  const { fit } = search;
  for (let round = 0; round < MAX_ROUNDS && budget.remains(); round++) {
    const estimate = isExact(fit) ? 0 : varianceOfErrors(fit);
    if (Math.abs(estimate - fit.variance) <= AGREED * estimate) return;
    fit.variance = estimate;
    search.hasten(ROUND.settled, ROUND.sweeps);
  }
}

/**
 * Raises the fit's variance if that predicts held-out entries clearly better. The errors understate the noise where a
 * component serves one column alone, as in a table of mixed units. The way is down, so the start's knowledge of those entries fades.
 */
function raiseOnHeldOut(whole: FactoredFit, [training, test]: SparseMatrix[], budget: Budget): void {
  const fit = Object.assign(new FactoredFit(training, whole.p), { model: whole.model });
  const search = new LowestRankFit(fit, budget);
  const meanSquare = norm(training.values) ** 2 / training.values.length;
  const least = whole.variance || EXACT_SLACK ** 2 * meanSquare;
  const steps = Math.min(
    whole.variance ? STEPS : Infinity,
    Math.ceil(Math.log(meanSquare / least) / Math.log(STEP)),
  );
  // Half a standard error of the held-out error.
  const margin = 1 + 0.5 / Math.sqrt(2 * test.values.length);
  let best = { error: Infinity, variance: whole.variance, model: whole.model };
  for (let step = steps, misses = 0; step >= 0 && misses < STEPS && budget.remains(); step--) {
    fit.variance = least * STEP ** step;
    search.hasten(ROUND.settled, ROUND.sweeps);
    const error = errorOnEntries(fit.model, test);
    if (step === 0 && error <= margin * best.error) return;
    misses = error < best.error ? 0 : misses + 1;
    if (misses === 0) best = { error, variance: fit.variance, model: fit.model };
  }
  if (budget.remains()) [whole.variance, whole.model] = [best.variance, best.model];
}

/** Sets the variance of a fit at its rank, and leaves its model near the solution. An exact fit that the entries determine gets none. */
export function chooseRidge(search: LowestRankFit, seed: number, budget: Budget): void {
  const { fit } = search;
  const { unknowns, rank, observed } = fit;
  if (rank === 0 || fit.density === 1) return;
  const isTiny = (1 - unknowns.usedShare(1)) * observed.values.length < FEWEST;
  if (isExact(fit) && (isTiny || unknowns.areDetermined(rank))) return;
  const parts = holdOut(observed, HELD_OUT, new Random(seed));
  const canHoldOut = parts[1].values.length >= FEWEST;
  if (!canHoldOut || unknowns.usedShare(rank) < SATURATED) {
    agreeWithErrors(search, budget);
    if (fit.variance === 0) return;
  }
  if (canHoldOut) raiseOnHeldOut(fit, parts, budget);
}
