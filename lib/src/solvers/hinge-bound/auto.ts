import { Budget, drive } from "../../core/driver.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { finishIterate } from "../shared/finishing.js";
import { anneal, majorise, SCHEDULES, tangentWeights, typicalSize } from "../shared/reweighting.js";
import type { WeightedHinge } from "./lambda-bracket.js";

/** The gaps to which a solve on the way is taken, and one whose point may be returned. */
const LOOSE = 1e-3;
const EXACT = 1e-10;
/** The local search may pivot this often, this often for each feature of the ℓ1 solution, and this many times what came before. */
const SEARCH_PIVOTS = 3000;
const PIVOTS_PER_FEATURE = 25;
const SEARCH_SHARE = 0.5;

/** The default for min Σ|w|ᵖ under a hinge-loss bound: reweighted ℓ1, then a local search. It keeps the best point met. */
class SparsestClassifier {
  best: Vector;
  private readonly convexFeatures: number;

  constructor(
    private readonly solver: WeightedHinge,
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {
    this.best = solver.x.slice();
    this.convexFeatures = supportOf(this.best).length;
  }

  follow(stages: Iterable<Vector>, tolerance: number): void {
    for (const weights of stages) {
      if (!this.budget.remains()) return;
      drive(this.solver.minimize(weights, this.budget), tolerance, this.budget);
    }
  }

  /** Descends on the true objective from `start`; true if that improves on the best point. */
  descend(start: Vector, tolerance: number): boolean {
    const { terms, solver } = this;
    this.follow(
      majorise(terms, start, () => solver.x, tolerance),
      Math.max(EXACT, tolerance / 100),
    );
    const gain = 1 - terms.total(solver.x) / terms.total(this.best);
    if (gain > 0) this.best = solver.x.slice();
    return gain > 1e-6;
  }

  /** Tries to do without each feature, smallest weight first, letting others in at a moderate price. */
  search(): void {
    const { solver, terms, budget } = this;
    const limit =
      SEARCH_PIVOTS + PIVOTS_PER_FEATURE * this.convexFeatures + (1 + SEARCH_SHARE) * solver.pivots;
    const tried = new Set<number>();
    while (solver.pivots < limit && budget.remains()) {
      const sizes = terms.sizes(this.best);
      const dropped = supportOf(sizes)
        .sort((i, j) => sizes[i] - sizes[j])
        .find((j) => !tried.has(j));
      if (dropped === undefined) return;
      tried.add(dropped);
      const weights = tangentWeights(terms, this.best, 0.1 * typicalSize(terms, this.best));
      this.follow([weights.with(dropped, 1e3)], LOOSE);
      if (this.descend(solver.x, 1e-2)) tried.clear();
    }
  }
}

/** The point is feasible and never worse than the ℓ1 solution, unless the budget ends before one is found. */
export function sparsestClassifier(
  solver: WeightedHinge,
  options: FitOptions & { penalized: number },
  budget: Budget,
): Fit {
  const { p, tolerance, start, penalized } = options;
  const terms = Terms.lp(p, solver.x.length, penalized);
  const { status } = drive(
    solver.minimize(terms.costs, budget),
    p === 1 ? (tolerance ?? EXACT) : EXACT,
    budget,
  );
  if (p === 1 || status !== "converged" || terms.total(solver.x) === 0) {
    return { x: solver.x.slice(), finished: status === "converged" };
  }
  const fit = new SparsestClassifier(solver, terms, budget);
  fit.follow(
    anneal(terms, () => solver.x, SCHEDULES.steady),
    LOOSE,
  );
  fit.descend(solver.x, LOOSE);
  if (start) fit.descend(start, LOOSE);
  fit.search();
  fit.descend(fit.best, tolerance ?? 1e-8);
  return { x: fit.best, finished: budget.interruption === undefined };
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
