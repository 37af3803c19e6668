/** The subset of a given size that leaves the least residual. */

import type { Budget } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { ascending, upTo } from "../../numeric/indices.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { branchAndBound, fitsInMemory, subsetCount } from "./branch-and-bound.js";
import { Exchanges, type SubsetRules } from "./exchange.js";
import { type Quadratic, TIE } from "./quadratic.js";
import type { Tableau } from "./tableau.js";

/** Starts after the first end with this much work, and so does a proof that nobody asked for. */
const SEARCH_WORK = SECOND_OF_WORK / 5;
const PROOF_WORK = SECOND_OF_WORK / 20;
/** Random starts in a row that may bring nothing: while every start has ended at one subset, once any has ended higher, and once any has ended lower. */
const PATIENCE = { unanimous: 6, confirmed: 60, beaten: 200 };
/** Among many columns, the first end is taken if swaps lose the first times what one more column gains, and the second many starts for each rival bring nothing. */
const [CLEAR_CUT, RIVAL_TRIES] = [1.5, 3];
/** With fewer rows for each column than this, a subset and its rivals fit so much noise that their gains mislead. */
const AMPLE_ROWS = 10;
/** Up to this many unknowns, backward selection is one of the starts, and bounds may well cut a proof short. */
const FEW = 150;
/** How long a proof may take, in seconds, where the caller sets no limit. */
export const PROOF_SECONDS = 60;

export interface SubsetOptions extends SubsetRules {
  /** Subsets of any size to start from as well. They are asked for only while there is work to spare. */
  readonly starts?: Iterable<readonly number[]>;
  readonly certify?: boolean;
  readonly seed?: number;
  /** Of the data. Without them the search looks for no rivals, and so ends early less often. */
  readonly rows?: number;
}

export interface Subset {
  /** Ascending. */
  readonly groups: number[];
  readonly optimal: boolean;
  /** No subset of this size has a lower value. */
  readonly lowerBound: number;
  /** Why a proof could not be tried. */
  readonly fault?: string;
}

/** Each start overwrites `trial`. */
function* startsFor(
  exchanges: Exchanges,
  trial: Tableau,
  size: number,
  given: Iterable<readonly number[]>,
): Generator<Tableau> {
  const { quadratic } = exchanges;
  for (const groups of given) yield exchanges.start(groups, trial);
  exchanges.start([], trial);
  for (let k = trial.chosen.length + 1; k < size; k++)
    exchanges.descend(exchanges.resize(trial, k), SEARCH_WORK);
  yield trial;
  if (quadratic.size <= FEW) yield exchanges.start([...upTo(quadratic.groups)], trial);
}

/** Exchanges from several starts. The first is forward selection, and is always followed to its end. */
function searchSubsets(exchanges: Exchanges, size: number, options: SubsetOptions, budget: Budget): Tableau {
  const { quadratic } = exchanges;
  const [best, trial] = [exchanges.start(), exchanges.start()];
  // A fresh tableau has none of the rounding that swaps pile up.
  exchanges.start(exchanges.descend(exchanges.resize(trial, size)).chosen, best);
  const limit = 2 * quadratic.work + SEARCH_WORK;
  const isLower = ({ value }: Tableau): boolean => value < best.value - TIE * quadratic.base;
  let x = best.solution();
  let patience = PATIENCE.unanimous;
  const improves = (start: Tableau): boolean => {
    const end = exchanges.descend(exchanges.resize(start, size), limit);
    const isBetter = isLower(end) && isLower(exchanges.start(end.chosen, end));
    if (isBetter) x = best.copyFrom(end).solution();
    budget.spend({ x, residual: Math.sqrt(Math.max(best.value, 0) / quadratic.base) });
    if (isBetter) patience = PATIENCE.beaten;
    else if (end.chosen.some((group) => !best.chosen.includes(group)))
      patience = Math.max(patience, PATIENCE.confirmed);
    return isBetter;
  };
  const goesOn = (): boolean =>
    budget.remains() && quadratic.work < limit && best.value > TIE * quadratic.base;
  // Where a few rivals are all that could matter, starts among those need no new column of H.
  const isClearCut = (): boolean => {
    const most = Math.min(size, Math.max(0, Math.floor((options.rows ?? 0) / AMPLE_ROWS) - size));
    const rivals = quadratic.size > FEW && exchanges.rivals(trial.copyFrom(best), most, CLEAR_CUT);
    if (!rivals || (rivals.length > 0 && improves(trial))) return false;
    const random = new Random(options.seed);
    for (let tries = 0; tries < RIVAL_TRIES * rivals.length && goesOn(); tries++)
      if (improves(exchanges.shake(trial.copyFrom(best), random, rivals))) return false;
    return true;
  };
  if (size > exchanges.fixed.length + 1 && goesOn() && !isClearCut()) {
    for (const start of startsFor(exchanges, trial, size, options.starts ?? [])) {
      improves(start);
      if (!goesOn()) break;
    }
    const random = new Random(options.seed);
    for (let idle = 0; idle < patience && goesOn(); idle++)
      if (improves(exchanges.shake(trial.copyFrom(best), random))) idle = 0;
  }
  trial.discard();
  best.discard();
  return best;
}

/** @param size Counts the fixed groups. */
export function bestSubset(
  quadratic: Quadratic,
  size: number,
  options: SubsetOptions,
  budget: Budget,
): Subset {
  const exchanges = new Exchanges(quadratic, options, budget);
  const best = searchSubsets(exchanges, size, options, budget);
  const [free, wanted] = [quadratic.groups - exchanges.fixed.length, size - exchanges.fixed.length];
  const groups = ascending(best.chosen);
  if (best.value <= TIE * quadratic.base || (wanted <= 1 && budget.remains()))
    return { groups, optimal: true, lowerBound: best.value };
  const unproved = { groups, optimal: false, lowerBound: 0 };
  if (options.nonNegative || !budget.remains()) return unproved;
  if (!fitsInMemory(quadratic.size, wanted))
    return { ...unproved, fault: `a proof for ${wanted} of ${free} columns would take too much memory` };
  const isQuick =
    quadratic.workToComplete < SEARCH_WORK &&
    (quadratic.size <= FEW || subsetCount(free, wanted) < PROOF_WORK);
  if (!options.certify && !isQuick) return unproved;
  const fixed = exchanges.start();
  const proof = branchAndBound(fixed, best, wanted, budget, options.certify ? Infinity : PROOF_WORK);
  fixed.discard();
  return { ...proof, groups: ascending(proof.groups) };
}
