import type { Budget } from "../../core/driver.js";
import { EXACT_SLACK } from "../../core/feasibility.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { truncate } from "../../linalg/low-rank.js";
import { lpSum, norm } from "../../linalg/vector.js";
import { proxLpScalar, proxLpThreshold } from "../../prox/prox-lp.js";
import type { FactoredFit } from "./alternating-ridge.js";

/** How λ falls at each stage. Faster takes fewer sweeps, and lets in components that must leave again. */
const LAMBDA_SHRINK = 0.6;
const FASTEST_SHRINK = 0.1;
/** A stage of the path ends when a sweep changes the residual by less than this share. */
const SETTLED = 0.01;
const STAGE_SWEEPS = 12;
/** Where the unknowns use up more than this share of the entries, a stage that has not settled by then goes on. */
const SCARCE = 0.4;
const PATIENT = { settled: 3e-3, sweeps: 200 };
/** It goes on for longer still once the error is below this share of the smallest component. */
const NEARLY_FITTED = { share: 0.01, settled: 3e-4, sweeps: 300 };
/** Nearer to 2, the slowest errors fade sooner and all others later. */
const MOST_RELAXATION = 1.85;
/** When the residual stalls, λ jumps to where components of this share of the largest unexplained one enter. */
const ENTERING = 0.85;
const STALLED = 0.97;
/** On the path, how closely the unexplained components are measured. */
const ROUGH_ENTRY = 0.03;
/** What a search for components costs, in sweeps. */
const ADMISSION_SWEEPS = 4;
/** The final descent's limits. At p = 1 there is an optimum to match, so it goes further. */
const MAX_DESCENT_SWEEPS = 1000;
const DEFAULT_TOLERANCE = 1e-7;
const CONVEX_TOLERANCE = 1e-9;
/** At p = 1, a component stays out only if it would enter by less than this share. It bounds the duality gap. */
export const CONVEX_ENTRY = 2e-5;

/** The default for matrix completion: follow the penalised problem down in λ, adding components until the bound is met. */
export class LowestRankFit {
  /** Multiply-adds so far, roughly. */
  work = 0;
  readonly mostRank: number;

  constructor(
    readonly fit: FactoredFit,
    private readonly budget: Budget,
    maxRank = Infinity,
  ) {
    this.mostRank = Math.min(maxRank, fit.observed.rows, fit.observed.columns);
  }

  private sweep(bound?: number, relaxation?: number): boolean {
    this.fit.sweep(bound, relaxation);
    this.work += this.fit.sweepWork();
    this.budget.charge(this.fit.sweepWork());
    return this.budget.spend({ x: this.fit.model.values, residual: this.fit.residual });
  }

  /** Sweeps at a fixed λ until the residual settles or is at most `enough`; false if it does neither. */
  settle(tolerance: number, sweeps: number, enough = 0): boolean {
    for (let count = 0, before = Infinity; count < sweeps && this.budget.remains(); count++) {
      this.sweep();
      if (
        this.fit.residual <= enough ||
        Math.abs(before - this.fit.residual) <= tolerance * this.fit.residual
      )
        return true;
      before = this.fit.residual;
    }
    return false;
  }

  /** As `settle`, for a slow descent: the longer it lasts, the further each step is stretched. */
  hasten(tolerance: number, sweeps: number, enough = 0): void {
    const { fit, budget } = this;
    let [count, calm, before] = [0, 0, Infinity];
    // A stretched descent swings, so one small change is not yet its end.
    for (; count < sweeps && calm < 3 && before > enough && budget.remains(); count++) {
      this.sweep(undefined, Math.min(MOST_RELAXATION, 2 - 1 / (1 + count / 4)));
      calm = Math.abs(before - fit.residual) <= tolerance * fit.residual ? calm + 1 : 0;
      before = fit.residual;
    }
    if (count > 1) fit.sweep();
  }

  /** Sweeps at a stage's λ. With few entries to spare they are slow, and the error that they leave would pass for new components. */
  private settleStage(enough: number): void {
    const { fit } = this;
    const settled = this.settle(SETTLED, STAGE_SWEEPS, enough);
    const used = fit.unknowns.usedShare(fit.rank);
    if (fit.p === 1 || fit.residual <= enough || used <= SCARCE || used >= 1) return;
    if (fit.residual < NEARLY_FITTED.share * Math.sqrt(fit.density) * fit.model.values[fit.rank - 1])
      this.hasten(NEARLY_FITTED.settled, NEARLY_FITTED.sweeps, enough);
    else if (!settled) this.hasten(PATIENT.settled, PATIENT.sweeps, enough);
  }

  /** Adds the unexplained components that lower the penalised objective; `force` first lowers λ until one does. */
  admit(force: boolean, tolerance = ROUGH_ENTRY, most = Infinity): boolean {
    const { fit } = this;
    const { p, density } = fit;
    const count = Math.min(this.mostRank - fit.rank, 3 + (fit.rank >> 1), most);
    if (count <= 0) return false;
    const found = fit.unexplained(count, tolerance);
    this.budget.charge(ADMISSION_SWEEPS * fit.sweepWork());
    const entering = density * ((ENTERING * found.values[0]) / (density * proxLpThreshold(p, 1))) ** (2 - p);
    if (force && entering > 0) fit.lambda = Math.min(fit.lambda || Infinity, entering);
    const values = found.values.map((value) =>
      proxLpScalar(value / density, p, (fit.lambda * (1 + tolerance)) / density),
    );
    if (values[0] > 0)
      fit.extend(
        found,
        values.filter((value) => value > 0),
      );
    return values[0] > 0;
  }

  /** There is no way back from a rank that fits any values, so below p = 1 the path enters it only once it has stalled. */
  private grow(hasStalled: boolean): boolean {
    const { p, rank, unknowns } = this.fit;
    const room = unknowns.interpolatingRank - 1 - rank;
    return this.admit(hasStalled, ROUGH_ENTRY, p === 1 || room < 0 ? Infinity : Math.max(room, +hasStalled));
  }

  /** Yields after each stage. It ends at a residual of `enough`, or when the rank can rise no more and the residual stalls. */
  *path(enough: number): Generator<void> {
    const { fit } = this;
    for (let progress = 1, shrink = LAMBDA_SHRINK; fit.residual > enough && this.budget.remains(); ) {
      const before = fit.residual;
      const negligible = fit.lambda * fit.model.values[fit.rank - 1] ** (fit.p - 2) < 1e-12 * fit.density;
      if (progress > STALLED && fit.rank === this.mostRank && negligible) return;
      // While the residual is mostly the penalty's own bias, λ may fall faster.
      shrink =
        progress < Math.sqrt(shrink) || fit.rank === this.mostRank
          ? Math.max(FASTEST_SHRINK, shrink * LAMBDA_SHRINK)
          : LAMBDA_SHRINK;
      fit.lambda *= shrink;
      if (fit.rank > 0) this.settleStage(enough);
      if (fit.residual > enough && this.grow(fit.residual > STALLED * before)) {
        this.settle(SETTLED, STAGE_SWEEPS, enough);
        shrink = 1;
      }
      progress = fit.residual / before;
      yield;
    }
  }

  /** Follows the path until the bound is met; false if the budget ends, or `givesUp`, first. */
  reach(epsilon: number, givesUp?: () => boolean): boolean {
    const enough = epsilon || (EXACT_SLACK / 2) * norm(this.fit.observed.values);
    for (const _ of this.path(enough)) if (givesUp?.()) break;
    return this.fit.residual <= enough;
  }

  /** Lowers Σσᵖ from a feasible model while the residual stays at ε, and leaves the best feasible model. */
  private descend(epsilon: number, tolerance: number): void {
    const { fit } = this;
    let best = { model: fit.model, residual: fit.residual, lambda: fit.lambda };
    for (
      let count = 0, misses = 0;
      count < MAX_DESCENT_SWEEPS && misses < 5 && this.budget.remains();
      count++
    ) {
      this.sweep(epsilon);
      const gain = 1 - lpSum(fit.model.values, fit.p) / lpSum(best.model.values, fit.p);
      const feasible = fit.residual <= epsilon;
      misses = feasible && gain > 0 ? 0 : misses + 1;
      if (misses === 0) best = { model: fit.model, residual: fit.residual, lambda: fit.lambda };
      if (feasible && Math.abs(gain) <= tolerance) break;
    }
    Object.assign(fit, best);
  }

  /** Tries to meet the bound without the smallest component, and keeps the result if its objective is lower. */
  private dropComponent(epsilon: number, tolerance: number): boolean {
    const { fit } = this;
    const kept = { model: fit.model, residual: fit.residual, lambda: fit.lambda };
    const enough = epsilon || (EXACT_SLACK / 2) * norm(fit.observed.values);
    fit.model = truncate(fit.model, fit.rank - 1);
    fit.residual = Infinity;
    fit.lambda *= 0.01;
    this.settle(0.002, 300, enough);
    if (fit.residual <= enough) {
      if (epsilon > 0) this.descend(epsilon, tolerance);
      if (lpSum(fit.model.values, fit.p) < lpSum(kept.model.values, fit.p)) return true;
    }
    Object.assign(fit, kept);
    return false;
  }

  /** From a feasible model to a local solution; at p = 1, to the optimum, as no component is left that would enter. */
  polish(epsilon: number, tolerance: number = this.fit.p === 1 ? CONVEX_TOLERANCE : DEFAULT_TOLERANCE): void {
    const { fit } = this;
    if (epsilon > 0) this.descend(epsilon, fit.p === 1 ? tolerance : Math.max(tolerance, 1e-4));
    while (
      fit.p < 1 &&
      fit.rank > 1 &&
      this.budget.remains() &&
      this.dropComponent(epsilon, Math.max(tolerance, 1e-4))
    );
    if (epsilon === 0) return;
    for (let gain = 1; fit.p === 1 && gain > tolerance && this.budget.remains(); ) {
      const kept = { model: fit.model, residual: fit.residual, lambda: fit.lambda };
      if (!this.admit(false, CONVEX_ENTRY)) break;
      for (let count = 0; count < 5; count++) this.sweep(epsilon);
      if (fit.residual <= epsilon) this.descend(epsilon, tolerance);
      gain = fit.residual <= epsilon ? 1 - lpSum(fit.model.values, 1) / lpSum(kept.model.values, 1) : 0;
      if (gain <= 0) Object.assign(fit, kept);
    }
    this.descend(epsilon, tolerance);
  }

  /** Takes `model` as it is if it fits; else refits it with a light penalty, for the path to go on from. */
  adopt(model: Svd, residual: number, epsilon: number): void {
    const { fit } = this;
    if (model.values.length === 0) return;
    fit.model = model;
    fit.residual = residual;
    const smallest = model.values[model.values.length - 1];
    fit.lambda = (0.01 * fit.density * smallest ** (2 - fit.p)) / fit.p;
    for (let count = 0; count < 3 && fit.residual > epsilon; count++) this.sweep(epsilon || undefined);
  }
}
