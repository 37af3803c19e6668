import type { Budget, Fit, SolveOptions } from "../../core/driver.js";
import { unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual, EXACT_RADIUS } from "../../core/feasibility.js";
import { lsqr } from "../../linalg/iterative.js";
import { adjointOf, onColumns, residualOf, transposedTimes } from "../../linalg/operator.js";
import type { Design } from "../../linalg/pinned/design.js";
import { norm, scale, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { LOOSE, solveAt, startAtZero } from "../penalised/continuation.js";
import type { LeastSquaresEngine } from "../penalised/least-squares.js";
import { slopeOf } from "../shared/duality-gap.js";
import { anneal, annealLoosely, follow, majorise, SCHEDULES, typicalSize } from "../shared/reweighting.js";
import { isCrowded } from "./crowded.js";
import { SteeredLasso } from "./steered-lasso.js";

/** The most that λ falls in a step. Further takes fewer solves, each from a poorer start. */
const SHRINK = 0.3;
/** λ is not lowered further than to where every column pulls with this share of ‖b‖. */
const LEAST_LAMBDA = 1e-13;
/** Reweighting for Ax = b works in a ball of this share of ‖b‖. */
const REWEIGHTING_RADIUS = 1e-4;
/** Reweighting meets its radius only to within this share, which spares solves that the next weights would undo. */
const ROUGH = 0.01;
/** The tolerance of a lasso whose residual has to vouch for a solution of Ax = b. */
const DUAL_TOLERANCE = 3e-5;
/** An entry of a refit that adds less than this share of ‖b‖ is rounding. */
const NEGLIGIBLE = 1e-9;
/** A residual is the least there is if its cosine with every column is below this. */
const ORTHOGONAL = 1e-10;

/** A rough stage's threshold, over its smoothing. A higher one is quicker, and hides entries that the weights need. */
const ROUGH_THRESHOLD = 0.1;
/** A rough stage is cut off here, and the next carries on from it. */
const ROUGH_ITERATIONS = 50;
/** Rough stages end at a residual of this share of ‖b‖, which leaves λ room to fall above the engines' noise floor. */
const ROUGH_RADIUS = 1e-5;
/** Below this share of smoothing, a crowded stage only trades the entries that fit the remainder. */
const LATE = 0.1;

/** The duality gap that ends a steered run, over the accuracy asked of its residual, which itself costs about as much. */
const GAP = 2;
/** The gap that ends a stage of reweighting. */
const ROUGH_GAP = 0.03;
/** A steered run has stalled after this many steps, and this many times the steps that it took to last halve its gap. */
const [STALLED, PERSISTENCE] = [400, 8];

/** A point under a residual bound, with the residual of the weighted lasso that vouches for it. */
export interface BoundFit extends Fit {
  dual?: Vector;
}

interface Bound {
  readonly epsilon: number;
  /** What the residual is judged against if ε is 0. */
  readonly size: number;
  /** The iterations after which the ℓ1 solve is given up. */
  readonly patience: number;
}

/**
 * min Σcⱼ|xⱼ| subject to ‖Ax − b‖ ≤ ε, as the lasso at the right λ. It needs only products, so it serves large
 * sparse and matrix-free problems. Between two changes of the support the squared residual is linear in λ².
 */
class BoundedLasso {
  private lambda: number;
  private readonly epsilon: number;
  private readonly size: number;
  lastIteration: number;
  /** Whether a steered run has stalled, so that no more are tried. */
  private stalled = false;

  constructor(
    private readonly engine: LeastSquaresEngine,
    { epsilon, size, patience }: Bound,
    private readonly budget: Budget,
  ) {
    [this.epsilon, this.size, this.lastIteration] = [epsilon, size, budget.iterations + patience];
    this.lambda = startAtZero(engine, budget);
  }

  /** It follows the dearest column, since costs and units may lie many powers of ten apart. */
  private get leastLambda(): number {
    const { squares, terms } = this.engine;
    let dearest = 0;
    for (let j = 0; j < squares.length; j++)
      if (squares[j] > 0) dearest = Math.max(dearest, terms.costs[j] ** 2 / squares[j]);
    return (LEAST_LAMBDA * this.size) / Math.sqrt(dearest);
  }

  get goesOn(): boolean {
    return this.budget.remains() && this.budget.iterations < this.lastIteration;
  }

  private solveAt(tolerance: number, stageLimit = Infinity, lambda = this.lambda): void {
    const { engine, budget } = this;
    solveAt(engine, lambda, tolerance, budget, Math.min(stageLimit, this.lastIteration - budget.iterations));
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

  /** From a crowded ℓ1 solution: a few steps at each stage, at a λ that falls with the smoothing, while that sheds entries. */
  annealRoughly(terms: Terms, start: Vector): void {
    const { engine } = this;
    const { rows } = engine.design;
    const support = supportOf(start);
    // Nonzeros past the rows' count are dust, which must not lower the means.
    const count = Math.min(support.length, rows);
    const typical = (typicalSize(terms, start) * support.length) / count;
    const lengths = support.reduce(
      (total, j) => total + Math.abs(start[j]) * Math.sqrt(engine.squares[j]),
      0,
    );
    // The λ whose threshold is the typical entry, in whatever units the columns have.
    const typicalLambda = (lengths / count) * (lengths / engine.terms.total(start));
    engine.moveTo(start);
    for (const { weights, share } of annealLoosely(terms, () => engine.x, SCHEDULES.rough, typical)) {
      engine.terms = Terms.l1(weights);
      this.lambda = ROUGH_THRESHOLD * share * typicalLambda;
      this.solveAt(LOOSE, ROUGH_ITERATIONS);
      if (!this.goesOn || this.residual <= ROUGH_RADIUS * this.size) return;
      if (share < LATE && isCrowded(engine.x, rows)) return;
    }
  }

  /** Moves λ until the residual is within `accuracy` of `radius`; false if it cannot get there. */
  approach(radius: number, accuracy: number): boolean {
    const { leastLambda } = this;
    let [low, high] = [0, Infinity];
    let last: { lambda: number; residual: number } | undefined;
    for (let tolerance = LOOSE; this.goesOn; ) {
      this.solveAt(tolerance, tolerance < LOOSE ? undefined : 300);
      const { lambda, residual } = this;
      const miss = Math.abs(residual / radius - 1);
      if (miss <= accuracy && tolerance <= 10 * accuracy) return true;
      if (residual > radius && lambda <= leastLambda) {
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

  /** For an operator: goes to the bound in one run, and returns the residual that vouches for the point. A run that stalls is undone. */
  steer(radius: number, gap: number, rough = false): Vector | undefined {
    const { engine, budget, leastLambda } = this;
    const { design, terms, squares, x } = engine;
    if (this.stalled || design.storage || !this.goesOn) return undefined;
    if (terms.costs.some((cost, j) => cost === 0 && squares[j] > 0)) return undefined;
    const [start, run] = [x.slice(), new SteeredLasso(engine, radius, this.lambda)];
    let [steps, gainedAt, mark, settled] = [0, 0, Infinity, false];
    for (const iterate of run.steps(rough)) {
      budget.spend(iterate);
      if (iterate.residual < mark / 2) [gainedAt, mark] = [steps, iterate.residual];
      settled = iterate.residual <= gap;
      if (settled || !this.goesOn) break;
      this.stalled = run.lambda <= leastLambda || ++steps > Math.max(STALLED, PERSISTENCE * gainedAt);
      if (this.stalled) break;
    }
    if (settled && !rough) scale(run.stretch, x);
    if (!this.stalled) this.lambda = run.lambda;
    engine.moveTo(this.stalled ? start : x);
    return settled ? run.dual : undefined;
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

  /** The refit on the lasso's support, without the entries that it takes to zero, if that meets the bound. */
  private exactFit(): Vector | undefined {
    const { squares, nonNegative } = this.engine;
    const counts = (entry: number, j: number): boolean =>
      (nonNegative ? entry : Math.abs(entry)) * Math.sqrt(squares[j]) > NEGLIGIBLE * this.size;
    let fit = this.refit(this.engine.x);
    let feasible = this.meetsBound(fit) ? fit : undefined;
    const hasDust = (): boolean => fit.some((entry, j) => entry !== 0 && !counts(entry, j));
    // A second refit also gains the last digits.
    for (let round = 0; round < 3 && (hasDust() || (round === 0 && feasible)); round++) {
      fit = this.refit(fit.map((entry, j) => (counts(entry, j) ? entry : 0)));
      if (this.meetsBound(fit)) feasible = fit;
      else if (!nonNegative) break;
    }
    return feasible;
  }

  /** For Ax = b: once the refit on the lasso's support fits and keeps its signs, the lasso's residual certifies it. */
  private solveExactly(needsDual: boolean): Vector | undefined {
    const { engine, leastLambda } = this;
    let feasible: Vector | undefined;
    for (let before = this.residual; this.lambda > leastLambda && this.goesOn; before = this.residual) {
      this.lambda *= SHRINK;
      this.solveAt(LOOSE);
      if (this.residual > Math.min(1.1 * SHRINK * before, 1e-3 * this.size)) continue;
      const fit = this.exactFit();
      if (!fit) continue;
      feasible = fit;
      const keepsSigns = (): boolean => fit.every((entry, j) => entry === 0 || entry * engine.x[j] > 0);
      // No dual vouches for more nonzeros than rows, however well the lasso is solved.
      if (needsDual && keepsSigns() && supportOf(fit).length <= engine.design.rows)
        this.solveAt(DUAL_TOLERANCE);
      if (keepsSigns() || this.residual < 1e-7 * this.size) break;
    }
    return feasible;
  }

  /** Throws if least squares shows that no point meets the bound. */
  private checkReachable(): void {
    const { engine } = this;
    this.solveAt(1e-7, Infinity, 0);
    const pulls = transposedTimes(engine.design, engine.residual);
    const limit = ORTHOGONAL * this.residual + 1e-14 * this.size;
    const isLeast = pulls.every(
      (pull, j) =>
        (engine.nonNegative && engine.x[j] === 0 ? pull : Math.abs(pull)) <=
          limit * Math.sqrt(engine.squares[j]) || engine.squares[j] === 0,
    );
    if (isLeast && !this.meetsBound(engine.x))
      throw unreachableEpsilon(this.epsilon, this.residual, "residual");
  }

  /** The optimum for the current costs, or the point so far if the solve is cut short. */
  solve(accuracy: number, needsDual = false): BoundFit & { feasible: boolean } {
    const { engine, epsilon } = this;
    let x: Vector | undefined;
    const radius = epsilon * (1 - accuracy);
    if (epsilon <= EXACT_RADIUS * this.size) x = this.solveExactly(needsDual);
    else {
      const dual = this.steer(radius, Math.min(GAP * accuracy, Math.sqrt(accuracy) / 2));
      if (dual && this.meetsBound(engine.x))
        return { x: engine.x.slice(), dual, finished: this.goesOn, feasible: true };
      this.approach(radius, accuracy);
    }
    if (!x && this.goesOn && !this.meetsBound(engine.x)) this.checkReachable();
    x ??= engine.x.slice();
    return { x, dual: engine.residual.slice(), finished: this.goesOn, feasible: this.meetsBound(x) };
  }
}

/** The y whose correlations with the columns of x's support are the penalty's slopes there, as nearly as can be. */
function dualOnSupport(design: Design, terms: Terms, x: Vector): Vector | undefined {
  const support = supportOf(x);
  if (support.length > design.rows) return undefined;
  const scales = Float64Array.from(support, (j) => 1 / Math.sqrt(design.squares[j]));
  const slopes = scales.map(
    (scale, k) => scale * Math.sign(x[support[k]]) * slopeOf(terms, support[k], x[support[k]]),
  );
  return lsqr(adjointOf(onColumns(design, support, scales)), slopes, { tolerance: 1e-8, maxIterations: 300 })
    .x;
}

/** The default for min terms(x) subject to ‖Ax − b‖ ≤ ε without a factorisation: ℓ1, then reweighting. */
export function boundByPenalty(
  engine: LeastSquaresEngine,
  bound: Bound,
  options: Omit<SolveOptions, "p">,
  budget: Budget,
): BoundFit {
  const { tolerance = 2e-7, start } = options;
  const { epsilon, size } = bound;
  const { terms } = engine;
  engine.terms = terms.lasso();
  const lasso = new BoundedLasso(engine, bound, budget);
  if (lasso.residual <= allowedResidual(epsilon, size))
    return { x: engine.x.slice(), finished: budget.remains() };
  const convex = lasso.solve(tolerance, terms.p === 1);
  if (terms.p === 1 || !convex.finished || !convex.feasible) return convex;

  lasso.lastIteration = Infinity;
  const point = (): Vector => engine.x;
  const solve = (weights: Vector): void => {
    lasso.setCosts(weights);
    const radius = Math.max(epsilon, REWEIGHTING_RADIUS * size);
    if (!lasso.steer(radius, ROUGH_GAP, true)) lasso.approach(radius, ROUGH);
  };
  let best = convex;
  const finish = (): void => {
    const fit = lasso.solve(Math.max(tolerance, 1e-5));
    // A tie goes to the later point, whose dual is for the true penalty.
    if (fit.finished && fit.feasible && terms.total(fit.x) < (1 + 1e-9) * terms.total(best.x)) best = fit;
  };
  const descend = (from: Vector): void => {
    follow(majorise(terms, from, point, ROUGH / 10), budget, solve);
    finish();
  };
  if (epsilon <= EXACT_RADIUS * size && isCrowded(convex.x, engine.design.rows)) {
    // For ℓp every vertex of Ax = b is a local solution, so no descent on the true penalty follows.
    lasso.annealRoughly(terms, convex.x);
    finish();
  } else {
    follow(anneal(terms, point, SCHEDULES.quick), budget, solve);
    descend(engine.x);
  }
  if (start) descend(start);
  if (best === convex && epsilon > EXACT_RADIUS * size) descend(convex.x);
  const dual = epsilon <= EXACT_RADIUS * size ? dualOnSupport(engine.design, terms, best.x) : best.dual;
  return { x: best.x, dual, finished: lasso.goesOn };
}
