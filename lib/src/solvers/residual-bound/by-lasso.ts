import type { Budget } from "../../core/driver.js";
import { unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { lsqr } from "../../linalg/iterative.js";
import { onColumns, residualOf } from "../../linalg/operator.js";
import { addScaled, lpSum, maxAbs, norm, scatter, supportOf, type Vector } from "../../linalg/vector.js";
import { LOOSE, solveAt, startAtZero } from "../penalised/auto.js";
import type { PenalisedSolver } from "../penalised/least-squares.js";

const SHRINK = 0.3;
/** λ is not lowered below this share of its first value: the residual there is the least there is. */
const LEAST_LAMBDA = 1e-13;
/** Reweighting for Ax = b works in a ball of this share of ‖b‖. */
const REWEIGHTING_RADIUS = 1e-4;
const SMOOTHINGS = [2, 0.7, 0.25, 0.08, 0.02, 1e-3, 1e-6];

/**
 * min Σcⱼ|xⱼ| subject to ‖Ax − b‖ ≤ ε, as the lasso at the right λ. It needs only products, so it serves large
 * sparse and matrix-free problems. Between two changes of the support the squared residual is linear in λ².
 */
class BoundedLasso {
  private lambda: number;
  private readonly leastLambda: number;
  private readonly size: number;

  constructor(
    private readonly solver: PenalisedSolver,
    private readonly epsilon: number,
    private readonly budget: Budget,
  ) {
    this.lambda = startAtZero(solver, budget);
    this.leastLambda = LEAST_LAMBDA * this.lambda;
    this.size = norm(solver.design.target);
  }

  get residual(): number {
    return norm(this.solver.residual);
  }

  /** Keeps the price of the current entries as the costs change. */
  setCosts(costs: Vector): void {
    const before = this.solver.penalty();
    this.solver.setPenalty(1, costs);
    if (before > 0) this.lambda *= before / this.solver.penalty();
  }

  /** Moves λ until the residual is within `accuracy` of `radius`; false if it cannot get there. */
  approach(radius: number, accuracy: number): boolean {
    const { solver, budget } = this;
    let [low, high] = [0, Infinity];
    let last: { lambda: number; residual: number } | undefined;
    for (let tolerance = LOOSE; budget.remains(); ) {
      solveAt(solver, this.lambda, tolerance, budget, tolerance < LOOSE ? undefined : 300);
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
      this.lambda =
        next > low && next < high ? next : low > 0 && high < Infinity ? Math.sqrt(low * high) : next;
      if (high < low * (1 + accuracy)) [low, high] = [0, Infinity];
      last = { lambda, residual };
      tolerance = Math.min(tolerance, Math.max(accuracy, 0.03 * miss));
    }
    return false;
  }

  /** The least-squares fit on the support of x. */
  private refit(x: Vector): Vector {
    const { design } = this.solver;
    const support = supportOf(x);
    const scales = Float64Array.from(support, (j) => 1 / Math.sqrt(design.squares[j]));
    const error = residualOf(design, x, design.target);
    const tolerance = Math.min(1e-3, (1e-11 * this.size) / norm(error));
    const correction = lsqr(onColumns(design, support, scales), error, { tolerance, maxIterations: 300 }).x;
    const fit = scatter(
      correction.map((entry, k) => -entry * scales[k]),
      support,
      x.length,
    );
    addScaled(1, x, fit);
    return fit;
  }

  private meetsBound(x: Vector): boolean {
    const { design, nonNegative } = this.solver;
    const inside = norm(residualOf(design, x, design.target)) <= allowedResidual(this.epsilon, this.size);
    return inside && !(nonNegative && x.some((entry) => entry < 0));
  }

  /** For Ax = b: once the refit on the lasso's support fits and keeps its signs, the lasso's residual certifies it. */
  private solveExactly(): Vector | undefined {
    const { solver, budget } = this;
    for (
      let before = this.residual;
      this.lambda > this.leastLambda && budget.remains();
      before = this.residual
    ) {
      this.lambda *= SHRINK;
      solveAt(solver, this.lambda, LOOSE, budget);
      if (this.residual > Math.min(1.1 * SHRINK * before, 1e-3 * this.size)) continue;
      const fit = this.refit(solver.x);
      const negligible = 1e-8 * maxAbs(fit);
      const pruned = fit.map((entry) => (Math.abs(entry) > negligible ? entry : 0));
      const settled =
        this.residual < 1e-7 * this.size || pruned.every((entry, j) => entry * solver.x[j] >= 0);
      if (!settled || !this.meetsBound(fit)) continue;
      const again = this.refit(pruned);
      return this.meetsBound(again) ? again : fit;
    }
    solveAt(solver, this.lambda, 1e-7, budget);
    return undefined;
  }

  /** The optimum for the current costs, or the point so far if the budget ends. */
  solve(accuracy: number): Fit {
    const { solver, epsilon, budget } = this;
    if (epsilon <= 1e-10 * this.size) {
      const x = this.solveExactly();
      if (x) return { x, finished: true };
    } else this.approach(epsilon * (1 - accuracy), accuracy);
    const x = solver.x.slice();
    if (!budget.remains()) return { x, finished: false };
    if (!this.meetsBound(x)) throw unreachableEpsilon(epsilon, this.residual, "residual");
    return { x, finished: true };
  }
}

/** The default for min Σcⱼ|xⱼ|ᵖ subject to ‖Ax − b‖ ≤ ε without a factorisation: ℓ1, then reweighting. */
export function boundByPenalty(
  solver: PenalisedSolver,
  epsilon: number,
  options: FitOptions & { costs: Vector },
  budget: Budget,
): Fit {
  const { p, costs, tolerance = 2e-7, start } = options;
  const size = norm(solver.design.target);
  solver.setPenalty(1, costs);
  const lasso = new BoundedLasso(solver, epsilon, budget);
  if (lasso.residual <= allowedResidual(epsilon, size))
    return { x: solver.x.slice(), finished: budget.remains() };
  const convex = lasso.solve(tolerance);
  if (p === 1 || !convex.finished) return convex;

  const objective = (x: Vector): number =>
    x.reduce((total, entry, j) => (entry === 0 ? total : total + costs[j] * Math.abs(entry) ** p), 0);
  // In these units every entry has the same cost.
  const scales = costs.map((cost) => cost ** (1 / p));
  const scaled = (x: Vector): Vector => x.map((entry, j) => Math.abs(entry) * scales[j]);
  const typical = lpSum(scaled(convex.x), 1) / supportOf(convex.x).length;
  const reweight = (x: Vector, share: number, exponent: number): void =>
    lasso.setCosts(
      scaled(x).map((entry, j) =>
        entry === 0 ? scales[j] : scales[j] * (1 + entry / (share * typical)) ** (exponent - 1),
      ),
    );
  const radius = Math.max(epsilon, REWEIGHTING_RADIUS * size);
  let best = convex.x;
  for (const from of start ? [undefined, start] : [undefined]) {
    for (const share of from ? SMOOTHINGS.slice(-1) : SMOOTHINGS) {
      reweight(from ?? solver.x, share, share > 0.01 ? Math.max(0, 2 * p - 1) : p);
      lasso.approach(radius, 0.01);
    }
    const fit = lasso.solve(Math.max(tolerance, 1e-5));
    if (fit.finished && objective(fit.x) < objective(best)) best = fit.x;
  }
  return { x: best, finished: budget.interruption === undefined };
}
