import type { Iterates } from "../core/driver.js";
import { dotKernel } from "../linalg/kernels/blas.js";
import { coordinateSweepKernel, TERMS } from "../linalg/kernels/coordinate.js";
import { heap, open, reserve, stageIndices } from "../linalg/kernels/heap.js";
import { PinnedSparse } from "../linalg/pinned-sparse.js";
import type { PinnedMatrix } from "../linalg/products.js";
import { kthLargest } from "../linalg/select.js";
import { proxLpScalar } from "../prox/prox-lp.js";
import { DEPTH, extrapolate } from "./anderson.js";
import { PenalisedSolver } from "./penalised-solver.js";

/** Zero entries within this share of their threshold may join the working set. */
const NEAR = 0.85;
const LEAST_NEWCOMERS = 20;
/** Multiply-adds on one working set before the next check, so that limits and callbacks get their turn. */
const ROUND_WORK = 5e8;
const ROUND_SWEEPS = 3000;
const ROUGH_PRODUCTS = 4;
/** At p = 1, sweeps that have not finished quickly go this far past each coordinate's minimum. */
const OVER_RELAXATION = 1.25;

/** Coordinate descent on a working set, with Anderson's extrapolation, for explicit matrices. */
export class CoordinateDescent extends PenalisedSolver {
  private readonly chosen = new Int32Array(this.x.length);
  private readonly scores = new Float64Array(this.x.length);
  private count = 0;
  /** Whether the working set holds an entry that wants to come in. */
  private growing = false;

  *minimize(lambda: number, tolerance: number): Iterates {
    while (true) {
      const violation = this.select(lambda);
      if (violation <= tolerance) return yield { x: this.x, residual: violation };
      this.descend(lambda, 0.3 * tolerance, (this.growing ? 0.03 : 1e-4) * Math.min(violation, 1));
      yield { x: this.x, residual: violation };
    }
  }

  /** Chooses the support and the most eager of the rest, and returns the largest relative step that a coordinate would take. */
  private select(lambda: number): number {
    this.correlate();
    const { x, p, correlations, thresholds, costs, scores, chosen, nonNegative } = this;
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

  /** The objective of a state in kernel memory: the working set's entries, then the residual and its sum. */
  private objectiveAt(state: number, terms: number): number {
    const { count, p } = this;
    const { rows } = this.design;
    const h = heap();
    let value = (dotKernel(rows, state + count, state + count) - h[state + count + rows] ** 2 / rows) / 2;
    for (let c = 0, term = terms; c < count; c++, term += TERMS) {
      const size = Math.abs(h[state + c]);
      if (this.nonNegative && h[state + c] < 0) return Infinity;
      if (size > 0)
        value += h[term] * h[term + 2] * (p === 1 ? size : p === 0.5 ? Math.sqrt(size) : size ** p);
    }
    return value;
  }

  private writeTerms(lambda: number, terms: number, sparse: boolean, reach: number): void {
    const { squares, means } = this.design;
    const level = lambda ** (1 / (2 - this.p));
    const floor = this.noiseFloor();
    const h = heap();
    for (let c = 0, term = terms; c < this.count; c++, term += TERMS) {
      const j = this.chosen[c];
      h[term] = squares[j] / reach;
      h[term + 1] = sparse ? means[j] : 0;
      h[term + 2] = (lambda * this.costs[j]) / h[term];
      h[term + 3] = reach * level * this.thresholds[j] * (1 + 1e-12);
      h[term + 4] = 1 / Math.max(h[term + 3], floor / Math.sqrt(squares[j]));
    }
  }

  /** A set that may change again is solved only to `rough`, once that has cost more than a few checks of all columns. */
  private descend(lambda: number, tolerance: number, rough: number): void {
    const { count, design, x, chosen, residual } = this;
    const { rows } = design;
    const storage = design.storage as PinnedMatrix | PinnedSparse;
    const sparse = storage instanceof PinnedSparse;
    const length = count + rows + 1;
    open(storage.block);
    const values = storage.block.address;
    const [starts, rowIndices] = sparse
      ? [values + storage.startsOffset, values + storage.rowsOffset]
      : [-1, 0];
    const indices = stageIndices(chosen.subarray(0, count));
    const terms = reserve(TERMS * count);
    const history = reserve((DEPTH + 1) * length);
    const scratch = reserve(DEPTH * (count + DEPTH));
    const h = heap();
    this.writeTerms(lambda, terms, sparse, 1);
    for (let c = 0; c < count; c++) h[history + c] = x[chosen[c]];
    h.set(residual, history + count);
    h[history + length - 1] = 0;

    const sweepWork = (2 * design.productWork * count) / design.columns + 50 * count + length;
    let state = history;
    const mostSweeps = Math.max(1, Math.min(ROUND_SWEEPS, ROUND_WORK / sweepWork));
    for (let sweeps = 1, settled = false; sweeps <= mostSweeps; sweeps++) {
      if (sweeps === 3 && this.p === 1) this.writeTerms(lambda, terms, sparse, OVER_RELAXATION);
      if (state === history + DEPTH * length) {
        const better =
          extrapolate(history, length, count, scratch) &&
          this.objectiveAt(history, terms) < this.objectiveAt(state, terms);
        if (!better) h.copyWithin(history, state, state + length);
        state = history;
      }
      // Zeros mostly stay zero, so they are looked at only at the start, after an extrapolation, and before stopping.
      const skipZeros: boolean = sweeps > 2 && state !== history && !settled;
      h.copyWithin(state + length, state, state + length);
      state += length;
      // biome-ignore format: the working set, then the matrix
      const change = coordinateSweepKernel(
        count, indices, terms, state, this.p, Number(this.nonNegative), Number(skipZeros),
        rows, starts, rowIndices, values, state + count,
      );
      this.work += sweepWork;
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
