import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";

/** Correlations below this share of the residual are rounding. */
const CORRELATION_NOISE = 1e-14;
/** Old estimates serve while they clear all but this share of the columns. */
const MOST_DOUBTFUL = 0.02;

/**
 * Finds the inactive columns that break |aⱼᵀr| ≤ λwⱼ. It works from estimates of the correlations,
 * and computes exactly those whose error could change the verdict.
 */
export class Pricing {
  /** The estimates are within `error` of the correlations with `reference`. */
  private readonly estimates: Vector;
  private readonly reference: Vector;
  private error = 0;
  private readonly exact: Vector;
  private violators: number[] = [];
  /** How far each violator is past its limit, and on which side. */
  private readonly excess: Vector;
  private readonly signs: Int8Array;

  /** `costs` and `isActive` are read at every scan. */
  constructor(
    private readonly A: UnitColumns,
    private readonly costs: Vector,
    private readonly isActive: Uint8Array,
    private readonly nonNegative: boolean,
  ) {
    this.estimates = new Float64Array(A.columns);
    this.reference = new Float64Array(A.rows);
    this.exact = new Float64Array(A.columns);
    this.excess = new Float64Array(A.columns);
    this.signs = new Int8Array(A.columns);
  }

  private pull(correlation: number): number {
    return this.nonNegative ? correlation : Math.abs(correlation);
  }

  /** The inactive columns whose estimate is within `margin` of the limit or past it, unless there are more than `most`. */
  private suspects(limit: number, margin: number, most: number): number[] | undefined {
    const { estimates, costs, isActive, nonNegative } = this;
    const found: number[] = [];
    for (let j = 0; j < costs.length; j++) {
      const pull = nonNegative ? estimates[j] : Math.abs(estimates[j]);
      if (pull + margin > limit * costs[j] && !isActive[j] && found.push(j) > most) return undefined;
    }
    return found;
  }

  /** Lists the violators, and returns a bound on their largest relative excess. */
  scan(residual: Vector, lambda: number): number {
    const { A, costs, estimates, exact } = this;
    const noise = CORRELATION_NOISE * norm(residual);
    const limit = lambda * (1 + 1e-11);
    const over = (correlations: Vector, j: number): number =>
      this.pull(correlations[j]) - limit * costs[j] - noise;
    let violation = 0;
    const judge = (correlations: Vector, j: number, error: number): void => {
      const excess = over(correlations, j);
      if (excess <= 0) return;
      this.excess[this.violators.length] = excess;
      this.signs[j] = Math.sign(correlations[j]);
      this.violators.push(j);
      violation = Math.max(violation, (excess + error) / (lambda * costs[j]));
    };
    this.violators = [];

    // The correlation of a unit column moves no further than the residual does.
    const drift = this.error + distance(residual, this.reference);
    let doubtful = this.error > 0 ? this.suspects(limit, drift, MOST_DOUBTFUL * A.columns) : undefined;
    if (!doubtful) {
      this.error = A.estimate(residual, estimates);
      this.reference.set(residual);
      doubtful = [];
      for (const j of this.suspects(limit, this.error, Infinity) ?? []) {
        if (this.error === 0 || over(estimates, j) > this.error) judge(estimates, j, this.error);
        else doubtful.push(j);
      }
    }
    if (doubtful.length > 0) A.refine(residual, doubtful, exact);
    for (const j of doubtful) judge(exact, j, 0);
    return violation;
  }

  /** Takes up to `wanted` of the worst violators off the list. */
  takeWorst(wanted: number): { indices: number[]; signs: number[] } {
    const places = largestIndices(this.excess.subarray(0, this.violators.length), wanted);
    const indices = Array.from(places, (place) => this.violators[place]);
    for (const place of places) this.excess[place] = 0;
    return { indices, signs: indices.map((j) => this.signs[j]) };
  }

  /** About the largest λ at which an inactive column breaks its limit; 0 if every correlation is rounding. */
  firstToEnter(residual: Vector): number {
    const noise = 2 * CORRELATION_NOISE * norm(residual);
    const { A, costs, isActive, exact: correlations } = this;
    const largestAbove = (least: number): number => {
      let largest = 0;
      for (let j = 0; j < costs.length; j++) {
        const size = this.pull(correlations[j]);
        if (size > least && !isActive[j]) largest = Math.max(largest, size / costs[j]);
      }
      return largest;
    };
    const error = A.estimate(residual, correlations);
    const entering = largestAbove(Math.max(2 * error, noise));
    if (entering > 0 || error === 0) return entering;
    A.correlate(residual, correlations);
    return largestAbove(noise);
  }
}
