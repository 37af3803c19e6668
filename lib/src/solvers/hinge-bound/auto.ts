import { Budget, drive, type Fit, type SolveOptions } from "../../core/driver.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { finishIterate } from "../shared/finishing.js";
import { EXACT, ExactSearch, LOOSE } from "./exact-search.js";
import type { WeightedHinge } from "./lambda-bracket.js";
import { searchSmoothly } from "./smoothed-search.js";

/** The pivots of a local search that is the only one: a floor, a count for each ℓ1 feature, and a share. More drop more features. */
const SEARCH_PIVOTS = 3000;
const PIVOTS_PER_FEATURE = 25;
const SEARCH_SHARE = 0.5;
/** If smoothing changed the objective by less than this share, its search has judged the features well enough. */
const FAITHFUL = 0.005;
/** Otherwise a second one may spend these multiply-adds in vain: a floor, and a count for each entry of the data. */
const [SEARCH_WORK, WORK_PER_ENTRY] = [2e8, 50];
/** It may spend this many times as much in all. */
const MOST_ALLOWANCES = 3;

/** From the solver's ℓ1 solution: reweighting and a local search, on a smoothed loss where that suits. */
function searchFeatures(
  solver: WeightedHinge,
  terms: Terms,
  start: Vector | undefined,
  budget: Budget,
): ExactSearch {
  const search = new ExactSearch(solver, terms, budget);
  const features = supportOf(solver.x).length;
  const guess = searchSmoothly(solver, terms, budget);
  if (guess) search.descend(guess.x, LOOSE, guess);
  else search.anneal();
  const isFaithful = guess && Math.abs(terms.total(guess.x) / search.total - 1) <= FAITHFUL;
  if (start) search.descend(start, LOOSE);
  if (!guess) {
    const last = SEARCH_PIVOTS + PIVOTS_PER_FEATURE * features + (1 + SEARCH_SHARE) * solver.pivots;
    search.dropEach(() => solver.pivots < last);
  } else if (!isFaithful) {
    const [first, allowance] = [solver.work, SEARCH_WORK + WORK_PER_ENTRY * solver.A.values.length];
    const last = first + MOST_ALLOWANCES * allowance;
    search.dropEach(() => solver.work < Math.min(last, Math.max(first, search.workAtBest) + allowance));
  }
  return search;
}

/**
 * The default for min Σ|w|ᵖ under a hinge-loss bound: reweighted ℓ1, then a local search, keeping the best point met.
 * That is feasible, unless the budget ends before such a point is found. Only the first `penalized` entries count.
 */
export function sparsestClassifier(
  solver: WeightedHinge,
  options: SolveOptions & { penalized: number },
  budget: Budget,
): Fit {
  const { p, tolerance, start, penalized } = options;
  const terms = Terms.lp(p, solver.x.length, penalized);
  const { status } = drive(
    solver.minimize(terms.costs, budget),
    p === 1 ? (tolerance ?? EXACT) : EXACT,
    budget,
  );
  if (p === 1 || status !== "converged" || terms.total(solver.x) === 0)
    return { x: solver.x.slice(), finished: status === "converged" };
  const x = searchFeatures(solver, terms, start, budget).settle(tolerance ?? 1e-8);
  return { x, finished: budget.interruption === undefined };
}

/** The finishing step under a hinge-loss bound. */
export function restoreHingeBound(solver: WeightedHinge, x: Vector, p: number, penalized: number): Vector {
  const solve = (weights: Vector): Vector => {
    const budget = new Budget();
    drive(solver.minimize(weights, budget), EXACT, budget);
    return solver.x.slice();
  };
  return finishIterate(solve, x, { p, penalized }) ?? x;
}
