import { type CertifiedFit, passes } from "../../core/certificate.js";
import { type Budget, drive, type Fit, type SolveOptions } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { lpSum, maxAbs, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import type { Prox } from "../../prox/prox.js";
import { soft } from "../../prox/prox-lp.js";
import type { SetFamily } from "../../sets/family.js";
import { intersectionAdmm } from "../papers/ashour/intersection-admm.js";
import { anneal, majorise, SCHEDULES, tangentWeights, withLeastOne } from "../shared/reweighting.js";
import { enterSets } from "./enter-sets.js";
import { RestartedSplitting } from "./restarted-splitting.js";
import { certifyIn } from "./witness.js";

/** A solve on the way ends at this tolerance, or after this many iterations; the next carries on from it. */
const LOOSE = 1e-4;
const STAGE_ITERATIONS = 300;
/** A local solution on a nearly square support is approached slowly: after this many iterations, `LOOSE` will do. */
const PATIENCE = 3000;
/** A point that has not earned its certificate is descended from until this many solves have gained next to nothing. */
const IDLE_SOLVES = 4;
/** Of the largest entry: the most that may be dropped as still on its way to zero. */
const NEGLIGIBLE = 1e-5;
/** Breaks ties between equal entries, at which reweighting would stall. */
const JITTER = 0.02;

interface SplittingFit extends Fit {
  normals?: Vector;
}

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
      for (let i = 0; i < v.length; i++) out[i] = soft(v[i], step * weights[i]);
    };
  }

  private approach(tolerance: number, stageLimit?: number): boolean {
    if (!this.budget.remains()) return false;
    return (
      drive(this.splitting.minimize(this.prox), tolerance, this.budget, stageLimit).status === "converged"
    );
  }

  /** Solves until the iterate's support holds a feasible point, and returns that point. */
  solve(tolerance: number, patience: number = Infinity): SplittingFit {
    for (let wanted = tolerance; ; wanted /= 30) {
      const reached =
        this.approach(wanted, patience) ||
        (patience < Infinity && this.approach(Math.max(wanted, LOOSE), patience));
      // Entries on their way to zero are dropped first, in case the rest can do without them.
      for (const negligible of [Math.min(100 * wanted, NEGLIGIBLE) * maxAbs(this.splitting.x), 0]) {
        const x = this.splitting.x.map((entry) => (Math.abs(entry) > negligible ? entry : 0));
        if (enterSets(this.sets, x, this.budget))
          return { x, finished: reached, normals: this.splitting.normals.slice() };
      }
      if (!reached) return { x: this.splitting.x.slice(), finished: false };
    }
  }

  /** A feasible minimiser for these weights, if one is found. The least is scaled to 1, so that the dual keeps its size. */
  solveWeighted(weights: Vector): Vector | undefined {
    this.weights.set(withLeastOne(weights));
    const { x, finished } = this.solve(this.sets.tolerance, maxAbs(this.weights) > 1 ? PATIENCE : Infinity);
    return finished ? x : undefined;
  }

  /** The solve that found x mostly vouches for it. If not, solves at x's own weights find either its witness or a lower point. */
  certified(p: number, fit: SplittingFit): CertifiedFit {
    const { sets, splitting, budget } = this;
    const terms = Terms.lp(p, fit.x.length);
    let { x } = fit;
    let certificate = certifyIn(sets, p, x, fit.normals ?? splitting.normals);
    for (let idle = 0; idle < IDLE_SOLVES && fit.finished && budget.remains(); ) {
      if (passes(certificate, budget.tolerance ?? sets.tolerance)) break;
      this.weights.set(withLeastOne(tangentWeights(terms, x, 1e-8 * maxAbs(x))));
      const next = this.solve(Math.max(sets.tolerance, 1e-6), PATIENCE);
      const gain = next.finished ? 1 - terms.total(next.x) / terms.total(x) : 0;
      if (gain > 0) x = next.x;
      if (!(gain > 1e-5)) idle++;
      certificate = certifyIn(sets, p, x, splitting.normals);
    }
    return { x, finished: fit.finished, certificate };
  }

  anneal(terms: Terms, random: Random): Vector {
    const { x } = this.splitting;
    for (const weights of anneal(terms, () => x, SCHEDULES.steady)) {
      this.weights.set(weights.map((weight) => weight * (1 + JITTER * random.uniform())));
      this.approach(LOOSE, STAGE_ITERATIONS);
    }
    return x.slice();
  }

  descend(terms: Terms, start: Vector, tolerance: number): SplittingFit {
    const { x } = this.splitting;
    let before = Infinity;
    for (const weights of majorise(terms, start, () => x, Math.max(tolerance, 1e-6))) {
      this.weights.set(withLeastOne(weights));
      const reached = this.approach(Math.max(tolerance, 1e-7), STAGE_ITERATIONS);
      if (!reached && terms.total(x) > (1 - LOOSE) * before) break;
      before = terms.total(x);
    }
    return this.solve(tolerance, PATIENCE);
  }
}

/** The default for min Σ|x|ᵖ, p ≤ 1, over any sets: the ℓ1 solution, then reweighting and pQN-ADMM from it, keeping the best feasible point. */
export function sparsestPoint(
  sets: SetFamily,
  near: Vector,
  options: SolveOptions & { seed?: number },
  budget: Budget,
): CertifiedFit {
  const { p, tolerance = sets.tolerance, start, seed } = options;
  const solver = new SparsestPoint(sets, near, budget);
  let best = solver.solve(tolerance);
  if (p === 1 || !best.finished) return solver.certified(p, best);
  const [convex, terms] = [best.x, Terms.lp(p, near.length)];
  const descendFrom = (point: Vector): void => {
    const fit = solver.descend(terms, point, tolerance);
    if (fit.finished && terms.total(fit.x) < terms.total(best.x)) best = fit;
  };
  descendFrom(solver.anneal(terms, new Random(seed)));
  if (budget.remains())
    descendFrom(drive(intersectionAdmm(sets, { p, start: convex }), LOOSE, budget, STAGE_ITERATIONS).last.x);
  if (best.x === convex) descendFrom(convex);
  if (start) descendFrom(start);
  return solver.certified(p, { ...best, finished: budget.interruption === undefined });
}
