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
/** Random starts in a row that may bring nothing. */
const PATIENCE = 60;
/** Up to this many unknowns, backward selection is one of the starts, and bounds may well cut a proof short. */
const FEW = 150;
/** How long a proof may take, in seconds, where the caller sets no limit. */
export const PROOF_SECONDS = 60;

export interface SubsetOptions extends SubsetRules {
  /** Subsets of any size to start from as well. They are asked for only while there is work to spare. */
  readonly starts?: Iterable<readonly number[]>;
  readonly certify?: boolean;
  readonly seed?: number;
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

function* startsFor(
  exchanges: Exchanges,
  size: number,
  given: Iterable<readonly number[]>,
): Generator<Tableau> {
  const { quadratic } = exchanges;
  for (const groups of given) yield exchanges.start(groups);
  let stepwise = exchanges.start();
  for (let k = stepwise.chosen.length + 1; k < size; k++)
    stepwise = exchanges.descend(exchanges.resize(stepwise, k), SEARCH_WORK);
  yield stepwise;
  if (quadratic.size <= FEW) yield exchanges.start([...upTo(quadratic.groups)]);
}

/** Exchanges from several starts. The first is forward selection, and is always followed to its end. */
function searchSubsets(exchanges: Exchanges, size: number, options: SubsetOptions, budget: Budget): Tableau {
  const { quadratic } = exchanges;
  // A fresh tableau has none of the rounding that swaps pile up.
  const endOf = (start: Tableau, workLimit?: number): Tableau =>
    exchanges.start(exchanges.descend(exchanges.resize(start, size), workLimit).chosen);
  let best = endOf(exchanges.start());
  const limit = 2 * quadratic.work + SEARCH_WORK;
  const improves = (start: Tableau): boolean => {
    const end = endOf(start, limit);
    const isLower = end.value < best.value - TIE * quadratic.base;
    if (isLower) best = end;
    budget.spend({ x: best.solution(), residual: Math.sqrt(Math.max(best.value, 0) / quadratic.base) });
    return isLower;
  };
  const goesOn = (): boolean =>
    budget.remains() && quadratic.work < limit && best.value > TIE * quadratic.base;
  if (size <= exchanges.fixed.length + 1 || !goesOn()) return best;
  for (const start of startsFor(exchanges, size, options.starts ?? [])) {
    improves(start);
    if (!goesOn()) break;
  }
  const random = new Random(options.seed);
  for (let idle = 0; idle < PATIENCE && goesOn(); idle++)
    if (improves(exchanges.start(exchanges.shaken(best, random)))) idle = 0;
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
  const proof = branchAndBound(
    exchanges.start(),
    best,
    wanted,
    budget,
    options.certify ? Infinity : PROOF_WORK,
  );
  return { ...proof, groups: ascending(proof.groups) };
}
