import type { Budget, Fit, FitOptions } from "../../core/driver.js";
import { unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { lsqr } from "../../linalg/iterative.js";
import { onColumns, residualOf } from "../../linalg/operator.js";
import { maxAbs, norm, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { LOOSE, solveAt, startAtZero } from "../penalised/continuation.js";
import type { LeastSquaresEngine } from "../penalised/least-squares.js";
import { anneal, follow, majorise, SCHEDULES } from "../shared/reweighting.js";

/** The most that λ falls in a step. Further takes fewer solves, each from a poorer start. */
const SHRINK = 0.3;
/** λ is not lowered below this share of its first value: the residual there is the least there is. */
const LEAST_LAMBDA = 1e-13;
/** Reweighting for Ax = b works in a ball of this share of ‖b‖. */
const REWEIGHTING_RADIUS = 1e-4;
/** Reweighting meets its radius only to within this share, which spares solves that the next weights would undo. */
const ROUGH = 0.01;

/**
 * min Σcⱼ|xⱼ| subject to ‖Ax − b‖ ≤ ε, as the lasso at the right λ. It needs only products, so it serves large
 * sparse and matrix-free problems. Between two changes of the support the squared residual is linear in λ².
 */
class BoundedLasso {
  private lambda: number;
  private readonly leastLambda: number;
  private readonly size: number;

  constructor(
    private readonly engine: LeastSquaresEngine,
    private readonly epsilon: number,
    private readonly budget: Budget,
  ) {
    this.lambda = startAtZero(engine, budget);
    this.leastLambda = LEAST_LAMBDA * this.lambda;
    this.size = norm(engine.design.target);
  }

  get residual(): number {
    return norm(this.engine.residual);
  }

  /** Keeps the price of the current entries as the costs change. */
  setCosts(costs: Vector): void {
    const { engine } = this;
    const before = engine.terms.total(engine.x);
    engine.terms = Terms.l1(costs);
    if (before > 0) this.lambda *= before / engine.terms.total(engine.x);
  }

  /** Moves λ until the residual is within `accuracy` of `radius`; false if it cannot get there. */
  approach(radius: number, accuracy: number): boolean {
    const { engine, budget } = this;
    let [low, high] = [0, Infinity];
    let last: { lambda: number; residual: number } | undefined;
    for (let tolerance = LOOSE; budget.remains(); ) {
      solveAt(engine, this.lambda, tolerance, budget, tolerance < LOOSE ? undefined : 300);
      const { lambda, residual } = this;
      const miss = Math.abs(residual / radius - 1);
      if (miss <= accuracy && tolerance <= 10 * accuracy) return true;
      if (residual > radius && lambda <= this.leastLambda) {
        if (tolerance <= 1e-7) return false;
        tolerance = 1e-7;
        continue;
      }
      // Only a solve that is tighter than its miss can be trusted to bracket.
      if (miss > 10 * tolerance) [low, high] = residual > radius ? [low, lambda] : [lambda, high];
      const slope = last ? (residual ** 2 - last.residual ** 2) / (lambda ** 2 - last.lambda ** 2) : 0;
      const secant =
        slope > 0 && slope < Infinity
          ? Math.sqrt(Math.max(0, lambda ** 2 + (radius ** 2 - residual ** 2) / slope))
          : (lambda * radius) / residual;
      const stalled =
        last && Math.abs(residual / last.residual - 1) < 1e-3 && miss > 0.01 && residual > radius;
      const next = stalled ? 0.1 * lambda : Math.min(lambda / SHRINK, Math.max(SHRINK * lambda, secant));
      const bisects = !(next > low && next < high) && low > 0 && high < Infinity;
      this.lambda = bisects ? Math.sqrt(low * high) : next;
      // Solves too loose to narrow the bracket would circle within it for ever.
      if (bisects) tolerance = Math.min(tolerance, Math.max(accuracy, miss) / 20);
      if (high < low * (1 + accuracy)) [low, high] = [0, Infinity];
      last = { lambda, residual };
      tolerance = Math.min(tolerance, Math.max(accuracy, 0.03 * miss));
    }
    return false;
  }

  /** The least-squares fit on the support of x. */
  private refit(x: Vector): Vector {
    const { design } = this.engine;
    const support = supportOf(x);
    const scales = Float64Array.from(support, (j) => 1 / Math.sqrt(design.squares[j]));
    const error = residualOf(design, x, design.target);
    const tolerance = Math.min(1e-3, (1e-11 * this.size) / norm(error));
    const correction = lsqr(onColumns(design, support, scales), error, { tolerance, maxIterations: 300 }).x;
    const fit = x.slice();
    for (const [k, j] of support.entries()) fit[j] -= correction[k] * scales[k];
    return fit;
  }

  private meetsBound(x: Vector): boolean {
    const { design, nonNegative } = this.engine;
    const inside = norm(residualOf(design, x, design.target)) <= allowedResidual(this.epsilon, this.size);
    return inside && !(nonNegative && x.some((entry) => entry < 0));
  }

  /** For Ax = b: once the refit on the lasso's support fits and keeps its signs, the lasso's residual certifies it. */
  private solveExactly(): Vector | undefined {
    const { engine, budget } = this;
    for (
      let before = this.residual;
      this.lambda > this.leastLambda && budget.remains();
      before = this.residual
    ) {
      this.lambda *= SHRINK;
      solveAt(engine, this.lambda, LOOSE, budget);
      if (this.residual > Math.min(1.1 * SHRINK * before, 1e-3 * this.size)) continue;
      const fit = this.refit(engine.x);
      const negligible = 1e-8 * maxAbs(fit);
      const pruned = fit.map((entry) => (Math.abs(entry) > negligible ? entry : 0));
      const settled =
        this.residual < 1e-7 * this.size || pruned.every((entry, j) => entry * engine.x[j] >= 0);
      if (!settled || !this.meetsBound(fit)) continue;
      const again = this.refit(pruned);
      return this.meetsBound(again) ? again : fit;
    }
    solveAt(engine, this.lambda, 1e-7, budget);
    return undefined;
  }

  /** The optimum for the current costs, or the point so far if the budget ends. */
  solve(accuracy: number): Fit {
    const { engine, epsilon, budget } = this;
    if (epsilon <= 1e-10 * this.size) {
      const x = this.solveExactly();
      if (x) return { x, finished: true };
    } else this.approach(epsilon * (1 - accuracy), accuracy);
    const x = engine.x.slice();
    if (!budget.remains()) return { x, finished: false };
    if (!this.meetsBound(x)) throw unreachableEpsilon(epsilon, this.residual, "residual");
    return { x, finished: true };
  }
}

/** The default for min terms(x) subject to ‖Ax − b‖ ≤ ε without a factorisation: ℓ1, then reweighting. */
export function boundByPenalty(
  engine: LeastSquaresEngine,
  epsilon: number,
  options: Omit<FitOptions, "p">,
  budget: Budget,
): Fit {
  const { tolerance = 2e-7, start } = options;
  const { terms } = engine;
  const size = norm(engine.design.target);
  engine.terms = terms.lasso();
  const lasso = new BoundedLasso(engine, epsilon, budget);
  if (lasso.residual <= allowedResidual(epsilon, size))
    return { x: engine.x.slice(), finished: budget.remains() };
  const convex = lasso.solve(tolerance);
  if (terms.p === 1 || !convex.finished) return convex;

  const point = (): Vector => engine.x;
  const solve = (weights: Vector): void => {
    lasso.setCosts(weights);
    lasso.approach(Math.max(epsilon, REWEIGHTING_RADIUS * size), ROUGH);
  };
  let best = convex.x;
  follow(anneal(terms, point, SCHEDULES.quick), budget, solve);
  for (const from of start ? [engine.x, start] : [engine.x]) {
    follow(majorise(terms, from, point, ROUGH / 10), budget, solve);
    const fit = lasso.solve(Math.max(tolerance, 1e-5));
    if (fit.finished && terms.total(fit.x) < terms.total(best)) best = fit.x;
  }
  return { x: best, finished: budget.interruption === undefined };
}
