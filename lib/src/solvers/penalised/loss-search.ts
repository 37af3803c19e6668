import { type Budget, drive, type Iterates } from "../../core/driver.js";
import type { Fit } from "../../core/fit.js";
import { copy, maxAbs, supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/index.js";
import { largestIndices } from "../../numeric/select.js";
import { apg } from "../papers/sleem/apg.js";
import { type LpPenalty, penaltyAt } from "../shared/proximal-step.js";
import { balancedUnits, inUnits, LossDescent } from "./smooth-gradient.js";

const LOOSE = 0.03;
const MEDIUM = 1e-4;
const STAGE_ITERATIONS = 500;
/** Continuation lowers the threshold by this at each stage. */
const CONTINUATION = 0.4;
/** The entries that one pass of the local search tries to add, and to drop. */
const MOVES = 8;
const PASSES = 5;
const PROHIBITIVE = 1e100;

/** Descends from several starts, in balanced units, and keeps the lowest objective. */
class LossSearch {
  private readonly units: Vector;
  private readonly descent: LossDescent;
  private readonly penalty: Required<LpPenalty>;
  private readonly lasso: Required<LpPenalty>;
  /** Every penalised entry is zero, and the others are fitted. */
  private readonly origin: Vector;
  private best: Vector;
  private lowest = Infinity;

  constructor(
    private readonly loss: SmoothLoss,
    private readonly given: LpPenalty,
    start: Vector,
    private readonly budget: Budget,
  ) {
    const zero = zerosLike(start);
    const base = loss.value(zero) < Infinity ? zero : start;
    this.units = balancedUnits(loss, base);
    const penaltyFor = (p: number) => ({
      p,
      lambda: given.lambda,
      weights: this.units.map((unit, j) => (given.weights?.[j] ?? 1) * unit ** p),
    });
    [this.penalty, this.lasso] = [penaltyFor(given.p), penaltyFor(1)];
    this.descent = new LossDescent(inUnits(loss, this.units), this.scaled(base));
    this.best = this.scaled(start);
    this.consider(this.best);
    if (base === zero && given.weights?.includes(0))
      this.solve({ ...this.lasso, lambda: PROHIBITIVE }, MEDIUM);
    this.origin = copy(this.descent.x);
    this.consider(this.origin);
  }

  private scaled(x: Vector): Vector {
    return x.map((entry, j) => entry / this.units[j]);
  }

  private unscaled(u: Vector): Vector {
    return u.map((entry, j) => entry * this.units[j]);
  }

  /** Callers' `onIteration` sees x in their own units. */
  private *reported(iterates: Iterates): Iterates {
    const x = zerosLike(this.units);
    for (const iterate of iterates) {
      for (let j = 0; j < x.length; j++) x[j] = iterate.x[j] * this.units[j];
      yield { x, residual: iterate.residual };
    }
  }

  private solve(penalty: Required<LpPenalty>, tolerance: number, limit = STAGE_ITERATIONS): boolean {
    const { budget, descent } = this;
    return (
      budget.remains() &&
      drive(this.reported(descent.minimize(penalty)), tolerance, budget, limit).status === "converged"
    );
  }

  /** True if `u` is clearly the best yet. */
  private consider(u: Vector): boolean {
    const value = this.descent.loss.value(u) + penaltyAt(u, this.penalty);
    const better = value < this.lowest - 1e-7 * Math.abs(value);
    if (value < this.lowest) [this.lowest, this.best] = [value, copy(u)];
    return better;
  }

  private descend(from: Vector = this.descent.x): boolean {
    this.descent.x.set(from);
    this.solve(this.penalty, MEDIUM);
    return this.consider(this.descent.x);
  }

  /** For each penalised zero entry of `u`, the gradient's size over the threshold's, up to a common factor. */
  private eagerness(u: Vector, { p, weights }: Required<LpPenalty>): Vector {
    const gradient = zerosLike(u);
    this.descent.loss.gradient(u, gradient);
    return gradient.map((pull, j) =>
      u[j] === 0 && weights[j] > 0 ? Math.abs(pull) / weights[j] ** (1 / (2 - p)) : 0,
    );
  }

  /** From the origin, through ever smaller λ, to a loose solution. */
  private continueTo(penalty: Required<LpPenalty>): void {
    const { p, lambda } = penalty;
    const first =
      maxAbs(this.eagerness(this.origin, penalty)) ** (2 - p) * this.descent.step.curvature ** (p - 1);
    const shrink = CONTINUATION ** (2 - p);
    this.descent.x.set(this.origin);
    for (let stage = first * shrink; stage > Math.max(lambda, 1e-12 * first); stage *= shrink)
      this.solve({ ...penalty, lambda: stage }, LOOSE);
    this.solve(penalty, LOOSE);
  }

  /** Reweighted ℓ1 on (|x| + δ)ᵖ as δ shrinks, which carries the ℓ1 solution towards ℓp without fixing its support. */
  private reweight(): void {
    const { x } = this.descent;
    const { p, lambda, weights } = this.penalty;
    const largest = maxAbs(x.map((entry, j) => (weights[j] > 0 ? entry : 0)));
    for (let delta = largest / 4; delta > 1e-3 * largest; delta /= 3) {
      const slopes = weights.map((weight, j) => weight * p * (Math.abs(x[j]) + delta) ** (p - 1));
      this.solve({ p: 1, lambda, weights: slopes }, LOOSE, 200);
    }
  }

  private fromLasso(): void {
    this.continueTo(this.lasso);
    this.solve(this.lasso, 1e-6, 4 * STAGE_ITERATIONS);
    const solution = copy(this.descent.x);
    this.reweight();
    this.descend();
    if (!this.budget.remains()) return;
    const published = apg(this.loss, { ...this.given, start: this.unscaled(solution) });
    this.descend(this.scaled(drive(published, 1e-5, this.budget, 4 * STAGE_ITERATIONS).last.x));
  }

  /** Zero is a local minimum for every λ, so the points of the ℓ1 path are tried in turn until one leads lower. */
  private leaveZero(): void {
    const first = maxAbs(this.eagerness(this.origin, this.lasso));
    const onPath = copy(this.origin);
    for (
      let lambda = first / 2;
      lambda > 1e-4 * first && penaltyAt(this.best, this.penalty) === 0;
      lambda /= 2
    ) {
      this.descent.x.set(onPath);
      this.solve({ ...this.lasso, lambda }, LOOSE);
      onPath.set(this.descent.x);
      this.descend();
    }
  }

  /** Lets the best point adapt to another penalty, then descends on the true one. */
  private detour(change: Partial<LpPenalty>): boolean {
    this.descent.x.set(this.best);
    this.solve({ ...this.penalty, ...change }, LOOSE, 100);
    return this.descend();
  }

  /** Frees one zero entry of its penalty, or bars one nonzero entry; true if any such move paid. */
  private moveEntries(): boolean {
    const { best, penalty } = this;
    const eager = new Int32Array(MOVES);
    const additions = eager.subarray(0, largestIndices(this.eagerness(best, penalty), MOVES, eager));
    const drops = supportOf(best)
      .filter((j) => penalty.weights[j] > 0)
      .sort((i, j) => Math.abs(best[i]) - Math.abs(best[j]));
    let improved = false;
    for (const j of [...additions, ...drops.slice(0, MOVES)]) {
      const without = copy(this.best).fill(0, j, j + 1);
      if (!this.budget.remains() || this.descent.loss.value(without) === Infinity) continue;
      const weights = copy(penalty.weights).fill(this.best[j] === 0 ? 0 : PROHIBITIVE, j, j + 1);
      improved = this.detour({ weights }) || improved;
    }
    return improved;
  }

  fit(hasStart: boolean, tolerance: number): Fit {
    const { p, lambda } = this.penalty;
    if (hasStart) this.descend(this.best);
    const convex = p === 1 || lambda === 0;
    if (!convex || !hasStart) {
      this.continueTo(this.penalty);
      this.descend();
    }
    if (!convex) {
      this.fromLasso();
      this.leaveZero();
      this.detour({ lambda: lambda / 5 });
      for (let pass = 0; pass < PASSES && this.moveEntries(); ) pass++;
    }
    this.descent.x.set(this.best);
    const finished = this.solve(this.penalty, tolerance, Infinity);
    return { x: this.unscaled(this.descent.x), finished };
  }
}

/** The default for min loss(x) + λΣwⱼ|xⱼ|ᵖ. */
export function searchLoss(
  loss: SmoothLoss,
  options: LpPenalty & { tolerance?: number; start?: Vector },
  budget: Budget,
): Fit {
  const { p, lambda, weights, start, tolerance = 1e-7 } = options;
  const search = new LossSearch(
    loss,
    { p, lambda, weights },
    start ?? new Float64Array(loss.dimension),
    budget,
  );
  return search.fit(start !== undefined, tolerance);
}
