import { type Budget, drive } from "../../core/driver.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { Random } from "../../core/random.js";
import { combine, lpSum, maxAbs, relativeChange, supportOf, type Vector } from "../../linalg/vector.js";
import type { Prox } from "../../prox/prox.js";
import type { SetFamily } from "../../sets/family.js";
import { consensusAdmm } from "../papers/ashour/intersection-admm.js";
import { tangentWeights } from "../shared/reweighting.js";
import { enterSets } from "./enter-sets.js";
import { RestartedSplitting } from "./restarted-splitting.js";

const LOOSE = 1e-4;
const STAGE_ITERATIONS = 300;
/** A local solution on a nearly square support is approached slowly: after this many iterations, `LOOSE` will do. */
const PATIENCE = 3000;
const NEGLIGIBLE = 1e-5;
const MAX_DESCENT_STEPS = 50;
/** Relative to the largest entry, when descending to a stationary point. */
const FINAL_SMOOTHING = 1e-8;
/** Breaks ties between equal entries, at which reweighting would stall. */
const JITTER = 0.02;

/** Weighted ℓ1 problems over sets that are known only by their projections. */
export class SparsestPoint {
  private readonly splitting: RestartedSplitting;
  private readonly weights: Vector;
  private readonly prox: Prox;

  /** @param near A point near the sets, which gives the problem's scale. */
  constructor(
    private readonly sets: SetFamily,
    near: Vector,
    private readonly budget: Budget,
  ) {
    const weights = new Float64Array(near.length).fill(1);
    this.weights = weights;
    this.splitting = new RestartedSplitting(sets, near, lpSum(near, 1) / near.length);
    this.prox = (v, step, out) => {
      for (let i = 0; i < v.length; i++) {
        const size = Math.abs(v[i]) - step * weights[i];
        out[i] = size <= 0 ? 0 : Math.sign(v[i]) * size;
      }
    };
  }

  private approach(tolerance: number, stageLimit?: number): boolean {
    if (!this.budget.remains()) return false;
    return (
      drive(this.splitting.minimize(this.prox), tolerance, this.budget, stageLimit).status === "converged"
    );
  }

  /** Solves until the iterate's support holds a feasible point, and returns that point. */
  solve(tolerance: number, patience: number = Infinity): Fit {
    for (let wanted = tolerance; ; wanted /= 30) {
      const reached =
        this.approach(wanted, patience) ||
        (patience < Infinity && this.approach(Math.max(wanted, LOOSE), patience));
      // Entries on their way to zero are dropped first, in case the rest can do without them.
      for (const negligible of [Math.min(100 * wanted, NEGLIGIBLE) * maxAbs(this.splitting.x), 0]) {
        const x = this.splitting.x.map((entry) => (Math.abs(entry) > negligible ? entry : 0));
        if (enterSets(this.sets, x, this.budget)) return { x, finished: reached };
      }
      if (!reached) return { x: this.splitting.x.slice(), finished: false };
    }
  }

  /** A feasible minimiser for these weights, if one is found. The least is scaled to 1, so that the dual keeps its size. */
  solveWeighted(weights: Vector): Vector | undefined {
    const least = weights.reduce((a, b) => Math.min(a, b));
    combine(1 / least, weights, 0, weights, this.weights);
    const { x, finished } = this.solve(this.sets.tolerance, least < 1 ? PATIENCE : Infinity);
    return finished ? x : undefined;
  }

  anneal(p: number, random: Random): Vector {
    const { x } = this.splitting;
    const typical = lpSum(x, 1) / supportOf(x).length;
    for (let share = 3; share > 0.01; share *= 0.7) {
      tangentWeights(x, Math.max(0, 2 * p - 1), share * typical, this.weights);
      for (let i = 0; i < x.length; i++) this.weights[i] *= 1 + JITTER * random.uniform();
      this.approach(LOOSE, STAGE_ITERATIONS);
    }
    return x.slice();
  }

  /** The tangent at `x`, scaled so that its largest entry has weight 1 and the dual keeps its size. */
  private reweight(x: Vector, p: number): void {
    tangentWeights(x, p, FINAL_SMOOTHING * maxAbs(x), this.weights);
    for (let i = 0; i < x.length; i++) this.weights[i] *= FINAL_SMOOTHING ** (p - 1);
  }

  /** Majorise-minimise on the true objective. */
  descend(start: Vector, p: number, tolerance: number): Fit {
    const previous = start.slice();
    for (let step = 0; step < MAX_DESCENT_STEPS && maxAbs(previous) > 0; step++) {
      this.reweight(previous, p);
      const reached = this.approach(Math.max(tolerance, 1e-7), STAGE_ITERATIONS);
      if (!reached && step > 0 && lpSum(this.splitting.x, p) > (1 - LOOSE) * lpSum(previous, p)) break;
      if (relativeChange(this.splitting.x, previous) <= Math.max(tolerance, 1e-6)) break;
      previous.set(this.splitting.x);
    }
    return this.solve(tolerance, PATIENCE);
  }
}

/** The default for min Σ|x|ᵖ, p ≤ 1, over any sets: the ℓ1 solution, then reweighting and pQN-ADMM from it, keeping the best feasible point. */
export function sparsestPoint(
  sets: SetFamily,
  near: Vector,
  options: FitOptions & { seed?: number },
  budget: Budget,
): Fit {
  const { p, tolerance = sets.tolerance, start, seed } = options;
  const solver = new SparsestPoint(sets, near, budget);
  let best = solver.solve(tolerance);
  if (p === 1 || !best.finished) return best;
  const convex = best.x;
  const descendFrom = (point: Vector): void => {
    const fit = solver.descend(point, p, tolerance);
    if (fit.finished && lpSum(fit.x, p) < lpSum(best.x, p)) best = fit;
  };
  descendFrom(solver.anneal(p, new Random(seed)));
  if (budget.remains())
    descendFrom(drive(consensusAdmm(sets, { p, start: convex }), LOOSE, budget, STAGE_ITERATIONS).last.x);
  if (best.x === convex) descendFrom(convex);
  if (start) descendFrom(start);
  return { x: best.x, finished: budget.interruption === undefined };
}
