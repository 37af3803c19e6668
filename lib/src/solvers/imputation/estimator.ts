import type { Budget } from "../../core/driver.js";
import type { Factors } from "../../linalg/low-rank.js";
import type { SparseMatrix } from "../../linalg/sparse.js";

/** A model of scaled entries, which improves with every step. */
export interface Estimator {
  readonly rank: number;
  readonly shrinkage: number;
  /** About the multiply-adds of a step. */
  readonly stepWork: number;
  /** Returns the mean squared change of the estimate, as a share of the variance that the model leaves unexplained. */
  step(): number;
  /** Each factor has one more row than the data, for a row or a column without entries. */
  estimate(): Factors;
  /** Keeps what has been learnt so far, to go on from with other entries of the same matrix. */
  snapshot(): (data: SparseMatrix) => this;
}

/** Steps a model until it changes by at most `tolerance`, and returns its last change. It always takes one step. */
export function settle(model: Estimator, tolerance: number, steps: number, budget: Budget): number {
  let change = Infinity;
  for (let count = 0; count < steps && change > tolerance; count++) {
    change = model.step();
    if (!budget.remains() || !budget.spend({ x: Float64Array.of(model.rank), residual: change })) break;
  }
  return change;
}
