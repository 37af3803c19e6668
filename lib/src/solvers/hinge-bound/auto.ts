import { Budget, drive } from "../../core/driver.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { lpSum, maxAbs, relativeChange, supportOf, type Vector } from "../../linalg/vector.js";
import { finishIterate } from "../shared/finishing.js";
import { tangentWeights } from "../shared/reweighting.js";
import type { WeightedHinge } from "./lambda-bracket.js";

const LOOSE = 1e-3;
const EXACT = 1e-10;
/** Relative to the largest weight, when descending to a stationary point. */
const FINAL_SMOOTHING = 1e-8;
const MAX_DESCENT_STEPS = 50;
/** The local search may pivot this often, this often for each feature of the ℓ1 solution, and this many times what came before. */
const SEARCH_PIVOTS = 3000;
const PIVOTS_PER_FEATURE = 25;
const SEARCH_SHARE = 0.5;

/** The default for min Σ|w|ᵖ under a hinge-loss bound: reweighted ℓ1, then a local search. It keeps the best point met. */
class SparsestClassifier {
  best: Vector;
  private readonly weights: Vector;
  private readonly convexFeatures: number;

  /** @param penalized How many leading entries count in the objective. */
  constructor(
    private readonly solver: WeightedHinge,
    private readonly p: number,
    private readonly penalized: number,
    private readonly budget: Budget,
  ) {
    this.best = solver.x.slice();
    this.convexFeatures = supportOf(this.best).length;
    this.weights = new Float64Array(solver.x.length);
  }

  private counted(x: Vector): Vector {
    return x.subarray(0, this.penalized);
  }

  private objective(x: Vector): number {
    return lpSum(this.counted(x), this.p);
  }

  private solve(tolerance: number): void {
    if (this.budget.remains()) drive(this.solver.minimize(this.weights, this.budget), tolerance, this.budget);
  }

  /** Shrinks the smoothing slowly, under a penalty steeper than the true one. */
  anneal(): void {
    const x = this.counted(this.solver.x);
    const typical = lpSum(x, 1) / supportOf(x).length;
    for (let share = 4; share > 0.05; share *= 0.7) {
      tangentWeights(x, Math.max(0, 2 * this.p - 1), share * typical, this.weights);
      this.solve(LOOSE);
    }
  }

  /** Majorise-minimise on the true objective from `start`; true if that improves on the best point. */
  descend(start: Vector, tolerance: number): boolean {
    const { x } = this.solver;
    const previous = this.counted(start).slice();
    for (let step = 0; step < MAX_DESCENT_STEPS && maxAbs(previous) > 0; step++) {
      tangentWeights(previous, this.p, FINAL_SMOOTHING * maxAbs(previous), this.weights);
      this.solve(Math.max(EXACT, tolerance / 100));
      if (relativeChange(this.counted(x), previous) <= tolerance) break;
      previous.set(this.counted(x));
    }
    const gain = 1 - this.objective(x) / this.objective(this.best);
    if (gain > 0) this.best = x.slice();
    return gain > 1e-6;
  }

  /** Tries to do without each feature, smallest weight first, letting others in at a moderate price. */
  search(): void {
    const { solver, weights, budget } = this;
    const limit =
      SEARCH_PIVOTS + PIVOTS_PER_FEATURE * this.convexFeatures + (1 + SEARCH_SHARE) * solver.pivots;
    const tried = new Set<number>();
    while (solver.pivots < limit && budget.remains()) {
      const best = this.counted(this.best);
      const support = supportOf(best).sort((i, j) => Math.abs(best[i]) - Math.abs(best[j]));
      const dropped = support.find((j) => !tried.has(j));
      if (dropped === undefined) return;
      tried.add(dropped);
      tangentWeights(best, this.p, (0.1 * lpSum(best, 1)) / support.length, weights);
      weights[dropped] = 1e3;
      this.solve(LOOSE);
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
  const unit = new Float64Array(solver.x.length).fill(1, 0, penalized);
  const { status } = drive(solver.minimize(unit, budget), p === 1 ? (tolerance ?? EXACT) : EXACT, budget);
  if (p === 1 || status !== "converged" || maxAbs(solver.x.subarray(0, penalized)) === 0) {
    return { x: solver.x.slice(), finished: status === "converged" };
  }
  const fit = new SparsestClassifier(solver, p, penalized, budget);
  fit.anneal();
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
