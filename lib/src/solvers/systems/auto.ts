/** Method "auto" for p < 1, and the choice of ε for the nuclear norm and the ADMM. */
import type { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { EXACT_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import { dot, norm, type Vector } from "../../linalg/vector.js";
import { nextOrder, OrderSearch } from "./order-search.js";
import { modulus, polesOf } from "./pole-cascade.js";
import type { PoleFit } from "./pole-fit.js";
import { CompressedRecord } from "./record.js";

/** On the fall of the error in a step. Tighter costs steps, and moves the poles far less than noise does. */
export const FIT_TOLERANCE = 1e-6;
export const FEWEST_SAMPLES = 8;
/** One block in `FOLDS` is held out. Blocks keep correlated noise from leaking into the held-out samples. */
const FOLDS = 4;
const BLOCKS = 20;
/** The held-out blocks must have between this share of the input's energy and the rest; a pulse fails that. */
const LEAST_ENERGY = 0.1;
/** The scan ends after this many orders that do not predict better. */
const PATIENCE = 3;
/** Squared held-out errors tie within this share, plus one standard error of their difference. */
const NEGLIGIBLE_GAIN = 0.01;
/** A mode that doubles within the response is kept only if the error is this much larger without it. */
const GAIN_OF_GROWTH = 1.25;
/** Without a bound, the ridge start leaves this share of what can be explained unexplained. */
const RIDGE_SHARE = 0.05;

export interface SearchOptions {
  readonly seed: number;
  readonly stable: boolean;
  readonly tolerance?: number;
  readonly start?: Vector;
}

export function searchOn(
  record: CompressedRecord,
  epsilon: number | undefined,
  options: SearchOptions,
  budget: Budget,
): OrderSearch {
  const { seed, stable, tolerance = FIT_TOLERANCE, start } = options;
  const bound = epsilon ?? Math.hypot(record.leastError, RIDGE_SHARE * norm(record.b));
  const guesses = [record.smallestWithin(bound), record.unstructured, ...(start ? [start] : [])];
  return new OrderSearch(record, { guesses, random: new Random(seed), stable, tolerance }, budget);
}

function heldOutSamples(u: Vector): (t: number) => boolean {
  const inBlocksOf = (size: number) => (t: number) => Math.floor(t / size) % FOLDS === FOLDS - 1;
  const blocks = inBlocksOf(Math.max(1, Math.floor(u.length / BLOCKS)));
  const held = u.filter((_, t) => blocks(t));
  const share = dot(held, held) / dot(u, u);
  return share > LEAST_ENERGY && share < 1 - LEAST_ENERGY ? blocks : inBlocksOf(1);
}

/** The lowest order that predicts held-out samples as well as any, fitted to three quarters of the record. */
function validatedFit(u: Vector, y: Vector, length: number, options: SearchOptions, budget: Budget): PoleFit {
  const isHeld = heldOutSamples(u);
  const training = new CompressedRecord(u, y, length, (t) => !isHeld(t));
  const held = new CompressedRecord(u, y, length, isHeld);
  const search = searchOn(training, undefined, options, budget);
  const tie = Math.sqrt(1 + NEGLIGIBLE_GAIN + (4 * FOLDS) / y.length);
  const exact = EXACT_SLACK * norm(y);
  const unstructured = held.errorOf(training.response(training.unstructured));
  const scored: { fit: PoleFit; score: number }[] = [];
  let best = Infinity;
  for (let order = 0, idle = 0; order <= search.maxOrder; order = nextOrder(order)) {
    const fit = search.fit(order, exact);
    // Held-out samples can miss a short transient, so no fit is trusted beyond its training error.
    const score = Math.max(exact, held.errorOf(training.response(fit.x)), fit.error / Math.sqrt(FOLDS));
    scored.push({ fit, score });
    // A long delay explains nothing until the order reaches it, which the unstructured fit shows.
    const farBehind = Math.min(best, score) > 2 * tie * unstructured;
    idle = score * tie < best || farBehind ? 0 : idle + 1;
    best = Math.min(best, score);
    if (idle >= PATIENCE || best <= exact || !budget.remains()) break;
  }
  return scored.filter(({ score }) => score <= tie * best)[0].fit;
}

/** Cut off at `length`, a growing mode can mimic a slow drift, and then explodes in a simulation. */
function withoutNeedlessGrowth(search: OrderSearch, poles: readonly Complex[], length: number): PoleFit {
  const grows = (fit: PoleFit) => polesOf(fit.sections).some((pole) => modulus(pole) ** length > 2);
  const chosen = search.fit(poles.length, 0, poles);
  for (let order = poles.length; order >= 0; order--) {
    const fit = search.fit(order);
    if (fit.error > GAIN_OF_GROWTH * chosen.error) break;
    if (!grows(fit)) return fit;
  }
  return chosen;
}

/** ε is the whole record's error at the order that held-out samples choose. */
export function chooseEpsilon(
  u: Vector,
  y: Vector,
  record: CompressedRecord,
  options: SearchOptions,
  budget: Budget,
): number {
  if (y.length < FEWEST_SAMPLES) {
    throw new InputError("epsilon", `"auto" needs at least ${FEWEST_SAMPLES} samples, but y has ${y.length}`);
  }
  const length = record.A.columns + 1;
  const poles = polesOf(validatedFit(u, y, length, options, budget).sections);
  const search = searchOn(record, undefined, options, budget);
  const { error } = withoutNeedlessGrowth(search, poles, length);
  return Math.max(error, EXACT_SLACK * norm(y));
}
