import { Budget, drive, type Fit, type SolveOptions } from "../../core/driver.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { finishIterate } from "../shared/finishing.js";
import { anneal, follow, majorise, SCHEDULES, tangentWeights, typicalSize } from "../shared/reweighting.js";
import type { WeightedHinge } from "./lambda-bracket.js";

/** The gaps to which a solve on the way is taken, and one whose point may be returned. */
const LOOSE = 1e-3;
const EXACT = 1e-10;
/** The local search's pivots: a floor, a count for each ℓ1 feature, and a share. More drop more features. */
const SEARCH_PIVOTS = 3000;
const PIVOTS_PER_FEATURE = 25;
const SEARCH_SHARE = 0.5;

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
  let best: Vector = solver.x.slice();
  if (p === 1 || status !== "converged" || terms.total(best) === 0)
    return { x: best, finished: status === "converged" };
  const allowance = SEARCH_PIVOTS + PIVOTS_PER_FEATURE * supportOf(best).length;
  const point = (): Vector => solver.x;
  const solveEach = (stages: Iterable<Vector>, gap: number): void =>
    follow(stages, budget, (weights) => drive(solver.minimize(weights, budget), gap, budget));
  /** True if that improves on the best point. */
  const descend = (from: Vector, change: number): boolean => {
    solveEach(majorise(terms, from, point, change), Math.max(EXACT, change / 100));
    const gain = 1 - terms.total(solver.x) / terms.total(best);
    if (gain > 0) best = solver.x.slice();
    return gain > 1e-6;
  };
  solveEach(anneal(terms, point, SCHEDULES.steady), LOOSE);
  descend(solver.x, LOOSE);
  if (start) descend(start, LOOSE);

  // Tries to do without each feature, smallest weight first, letting others in at a moderate price.
  const tried = new Set<number>();
  for (
    const limit = allowance + (1 + SEARCH_SHARE) * solver.pivots;
    solver.pivots < limit && budget.remains();
  ) {
    const sizes = terms.sizes(best);
    const [dropped] = supportOf(sizes)
      .filter((j) => !tried.has(j))
      .sort((i, j) => sizes[i] - sizes[j]);
    if (dropped === undefined) break;
    tried.add(dropped);
    solveEach([tangentWeights(terms, best, 0.1 * typicalSize(terms, best)).with(dropped, 1e3)], LOOSE);
    if (descend(solver.x, 1e-2)) tried.clear();
  }
  descend(best, tolerance ?? 1e-8);
  return { x: best, finished: budget.interruption === undefined };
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
