import type { Iterates } from "../../core/driver.js";
import { TERMS } from "../../linalg/kernels/coordinate.js";
import { heap, reserve } from "../../linalg/kernels/heap.js";
import { DEPTH, extrapolate } from "../../linalg/pinned/anderson.js";
import type { PinnedMatrix } from "../../linalg/pinned/dense.js";
import { GramCache } from "../../linalg/pinned/gram-cache.js";
import { ScreenedCorrelations } from "../../linalg/pinned/screened-correlations.js";
import { gramForm, residualForm, type SweepForm } from "../../linalg/pinned/sweeps.js";
import type { Vector } from "../../linalg/vector.js";
import { kthLargest } from "../../numeric/select.js";
import { proxLpScalar } from "../../prox/prox-lp.js";
import { PenalisedSolver } from "./least-squares.js";
import { SupportNewton } from "./support-newton.js";

/** Zero entries within this share of their threshold may join the working set. */
const NEAR = 0.85;
const LEAST_NEWCOMERS = 20;
/** Multiply-adds on one working set before the next check, so that limits and callbacks get their turn. */
const ROUND_WORK = 5e8;
const ROUND_SWEEPS = 3000;
const ROUGH_PRODUCTS = 4;
/** At p = 1, sweeps that have not finished quickly go this far past each coordinate's minimum. */
const OVER_RELAXATION = 1.25;
/** Exact products that go by before a 16-bit copy of the matrix is worth making. */
const EXACT_PRODUCTS = 12;
/** Looser solves take only a few sweeps. */
const NEWTON_TOLERANCE = 1e-2;
/** The sweeps that a Newton step is taken to save. */
const SAVED_SWEEPS = 20;
/** A factor is charged this many times its work, since a single solve may have only a few sweeps to go. */
const NEWTON_MARGIN = 2;

/** Coordinate descent on a working set, with Anderson's extrapolation, for explicit matrices. A dense lasso also takes Newton steps. */
export class CoordinateDescent extends PenalisedSolver {
  private readonly chosen = new Int32Array(this.x.length);
  private readonly scores = new Float64Array(this.x.length);
  private count = 0;
  /** Whether the working set holds an entry that wants to come in. */
  private growing = false;
  private exactProducts = 0;
  private screen: ScreenedCorrelations | undefined;
  /** Whether the screen's estimates belong to the current point. */
  private screened = false;
  private newton: SupportNewton | undefined;
  private gram: GramCache | undefined;
  /** The work of sweeps done or saved, less what the factor and the Gram matrix have cost. */
  private credit = 0;

  override moveTo(x: Vector): void {
    super.moveTo(x);
    this.screened = false;
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    while (true) {
      const correlations = this.correlationsAt(lambda);
      const violation = this.select(lambda, correlations);
      if (violation <= tolerance) return yield { x: this.x, residual: violation };
      if (tolerance > NEWTON_TOLERANCE || !this.newtonStep(lambda, correlations))
        this.descend(
          this.sweepForm(correlations),
          lambda,
          0.3 * tolerance,
          (this.growing ? 0.03 : 1e-4) * Math.min(violation, 1),
        );
      yield { x: this.x, residual: violation };
    }
  }

  /** Aᵀ·residual, exact at least for the entries that may join the working set at `lambda`. */
  private correlationsAt(lambda: number): Vector {
    const { design, residual } = this;
    if (!this.correlated && this.exactProducts++ === EXACT_PRODUCTS && ScreenedCorrelations.suits(design))
      this.screen = new ScreenedCorrelations(design);
    if (this.correlated || !this.screen || 2 * this.count > design.columns) {
      this.correlate();
      return this.correlations;
    }
    if (!this.screened) {
      this.screen.estimate(residual);
      this.screened = true;
      this.work += design.productWork;
    }
    this.screen.refine(residual, this.x, NEAR * lambda ** (1 / (2 - this.p)), this.thresholds);
    return this.screen.values;
  }

  /** Whether products of columns are worth `work`: a short solve is over before they pay. */
  private affords(work: number): boolean {
    if (work > this.credit) return false;
    this.credit -= work;
    return true;
  }

  private sweepForm(correlations: Vector): SweepForm {
    const chosen = this.chosen.subarray(0, this.count);
    if (this.design.dense) this.gram ??= new GramCache(this.design.storage as PinnedMatrix);
    return this.gram && this.affords(this.gram.coverWork(chosen))
      ? gramForm(this, chosen, this.gram, correlations)
      : residualForm(this, chosen);
  }

  /** Tries a Newton step on the entries that would move, where that is cheaper than sweeps; true if the objective fell. */
  private newtonStep(lambda: number, correlations: Vector): boolean {
    const { design, x, costs, nonNegative } = this;
    if (this.p !== 1 || !design.dense) return false;
    this.newton ??= new SupportNewton(design, nonNegative);
    const wanted = this.newton.entriesToMove(
      x,
      this.chosen.subarray(0, this.count),
      correlations,
      lambda,
      costs,
    );
    if (wanted.length > this.newton.capacity) return false;
    const work = this.newton.updateWork(wanted);
    if (!this.affords(NEWTON_MARGIN * work)) return false;
    this.work += work;
    const start = x.slice();
    const objective = this.objective(lambda);
    if (!this.newton.step(x, wanted, correlations, lambda, costs)) return false;
    this.moveTo(x);
    if (this.objective(lambda) < objective) {
      this.credit += SAVED_SWEEPS * 2 * design.rows * this.count;
      return true;
    }
    this.moveTo(start);
    return false;
  }

  /** Chooses the support and the most eager of the rest, and returns the largest relative step that a coordinate would take. */
  private select(lambda: number, correlations: Vector): number {
    const { x, p, thresholds, costs, scores, chosen, nonNegative } = this;
    const { squares } = this.design;
    const level = lambda ** (1 / (2 - p));
    const floor = this.noiseFloor();
    let [violation, active, near] = [0, 0, 0];
    this.growing = false;
    for (let j = 0; j < x.length; j++) {
      const threshold = level * thresholds[j];
      if (Math.abs(correlations[j]) <= NEAR * threshold * squares[j] && x[j] === 0) continue;
      const z = x[j] + correlations[j] / squares[j];
      const size = nonNegative ? z : Math.abs(z);
      if (x[j] !== 0) chosen[active++] = j;
      else if (size > NEAR * threshold) {
        scores[near] = size / threshold;
        chosen[x.length - ++near] = j;
      }
      if (x[j] === 0 && !(size > threshold)) continue;
      const next = size > threshold * (1 + 1e-12) ? proxLpScalar(z, p, (lambda * costs[j]) / squares[j]) : 0;
      violation = Math.max(
        violation,
        Math.abs(next - x[j]) / Math.max(threshold, floor / Math.sqrt(squares[j])),
      );
      this.growing ||= x[j] === 0;
    }
    const wanted = LEAST_NEWCOMERS + active;
    const least = near > wanted ? kthLargest(scores.slice(0, near), wanted) : 0;
    const newcomers = chosen
      .slice(x.length - near)
      .reverse()
      .filter((_, k) => scores[k] >= least);
    chosen.set(newcomers, active);
    this.count = active + newcomers.length;
    chosen.subarray(0, this.count).sort();
    return violation;
  }

  /** The objective of a state in kernel memory, up to a constant. */
  private objectiveAt(form: SweepForm, state: number, terms: number): number {
    const { count, p } = this;
    const h = heap();
    let value = form.loss(state);
    for (let c = 0, term = terms; c < count; c++, term += TERMS) {
      const size = Math.abs(h[state + c]);
      if (this.nonNegative && h[state + c] < 0) return Infinity;
      if (size > 0)
        value += h[term] * h[term + 2] * (p === 1 ? size : p === 0.5 ? Math.sqrt(size) : size ** p);
    }
    return value;
  }

  private writeTerms(lambda: number, terms: number, reach: number): void {
    const { squares, means, dense } = this.design;
    const level = lambda ** (1 / (2 - this.p));
    const floor = this.noiseFloor();
    const h = heap();
    for (let c = 0, term = terms; c < this.count; c++, term += TERMS) {
      const j = this.chosen[c];
      h[term] = squares[j] / reach;
      h[term + 1] = dense ? 0 : means[j];
      h[term + 2] = (lambda * this.costs[j]) / h[term];
      h[term + 3] = reach * level * this.thresholds[j] * (1 + 1e-12);
      h[term + 4] = 1 / Math.max(h[term + 3], floor / Math.sqrt(squares[j]));
    }
  }

  /** A set that may change again is solved only to `rough`, once that has cost more than a few checks of all columns. */
  private descend(form: SweepForm, lambda: number, tolerance: number, rough: number): void {
    const { count, design, x, chosen } = this;
    const length = count + form.tracked;
    const terms = reserve(TERMS * count);
    const history = reserve((DEPTH + 1) * length);
    const scratch = reserve(DEPTH * (count + DEPTH));
    const h = heap();
    this.writeTerms(lambda, terms, 1);
    for (let c = 0; c < count; c++) h[history + c] = x[chosen[c]];
    form.start(history + count);

    const sweepWork = (2 * design.productWork * count) / design.columns + 51 * count + design.rows + 1;
    let state = history;
    const mostSweeps = Math.max(1, Math.min(ROUND_SWEEPS, ROUND_WORK / sweepWork));
    for (let sweeps = 1, settled = false; sweeps <= mostSweeps; sweeps++) {
      if (sweeps === 3 && this.p === 1) this.writeTerms(lambda, terms, OVER_RELAXATION);
      if (state === history + DEPTH * length) {
        const better =
          extrapolate(history, length, count, scratch) &&
          this.objectiveAt(form, history, terms) < this.objectiveAt(form, state, terms);
        if (!better) h.copyWithin(history, state, state + length);
        state = history;
      }
      // Zeros mostly stay zero, so they are looked at only at the start, after an extrapolation, and before stopping.
      const skipZeros: boolean = sweeps > 2 && state !== history && !settled;
      h.copyWithin(state + length, state, state + length);
      state += length;
      const change = form.sweep(terms, state, skipZeros);
      this.work += sweepWork;
      this.credit += sweepWork;
      settled =
        !(change > tolerance) ||
        (change <= rough && sweeps * sweepWork > ROUGH_PRODUCTS * design.productWork);
      if (settled && !skipZeros) break;
    }
    for (let c = 0; c < count; c++) x[chosen[c]] = h[state + c];
    // Extrapolation lets the stored residual drift from the true one.
    this.moveTo(x);
  }
}
