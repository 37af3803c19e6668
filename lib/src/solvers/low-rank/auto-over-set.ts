import { type Budget, drive } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, singularValues, svd } from "../../linalg/factor/svd.js";
import { expand, svdAtRank, truncate, truncateAt } from "../../linalg/low-rank.js";
import { multiply } from "../../linalg/products.js";
import { addScaled, combine, dot, lpSum, norm, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { isInside } from "../../sets/convex-set.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import { anneal, follow, majorise, SCHEDULES, withLeastOne } from "../shared/reweighting.js";
import { matrixSplitting, shrinkSingularValues } from "./nuclear-norm.js";

/** Each step costs an SVD. Fewer end a stage, or raise the rank, sooner and on less evidence. */
const STAGE_ITERATIONS = 100;
const STEPS_PER_CHECK = 50;

export interface MatrixFit {
  model: Svd;
  finished: boolean;
}

/** D − (I − UUᵀ)·D·(I − VVᵀ): the part of D that keeps the rank, to first order. */
function tangentPart({ U, V }: Svd, D: DenseMatrix): Vector {
  const part = multiply(U, multiply(U, D, { transposeLeft: true }));
  const rest = D.clone();
  addScaled(-1, part.data, rest.data);
  addScaled(1, multiply(multiply(rest, V), V, { transposeRight: true }).data, part.data);
  return part.data;
}

/**
 * Moves a model into the set at its own rank, by steps along the tangent space to the half-space that separates it from
 * the set. Where that stops gaining, the rank rises by one; at full rank the projection itself is the answer.
 */
export function enterAtRank(set: MatrixSet, start: Svd, budget: Budget): MatrixFit {
  const { rows, columns } = set;
  const move = new DenseMatrix(rows, columns);
  let [model, nearest, nearestGap, checkedGap] = [start, start, Infinity, Infinity];
  for (let step = 1; ; step++) {
    const X = expand(model);
    if (isInside(set, X.data, move.data)) return { model, finished: true };
    const rank = model.values.length;
    if (!budget.remains() || (rank === Math.min(rows, columns) && step > STEPS_PER_CHECK))
      return { model, finished: false };
    set.project(X.data, move.data);
    addScaled(-1, X.data, move.data);
    const gap = norm(move.data);
    if (gap < nearestGap) [nearest, nearestGap] = [model, gap];
    const along = rank > 0 ? tangentPart(model, move) : new Float64Array(0);
    const stretch = (gap * gap) / dot(along, along);
    const stuck = !(stretch < 1e8) || (step % STEPS_PER_CHECK === 0 && nearestGap > 0.7 * checkedGap);
    if (step % STEPS_PER_CHECK === 0) checkedGap = nearestGap;
    if (stuck) set.project(expand(nearest).data, X.data);
    else combine(1, X.data, stretch, along, X.data);
    model = truncate(svd(X), stuck ? Math.min(rank + 1, rows, columns) : rank);
    if (stuck) [step, nearestGap, checkedGap] = [0, Infinity, Infinity];
  }
}

/**
 * The default for min Σσᵖ over any set: the nuclear norm, then reweighting, keeping the better feasible point.
 * A feasible `incumbent` that is no worse than the nuclear norm's solution is returned as it is.
 */
export function lowestRankPoint(
  set: MatrixSet,
  { p, tolerance = 1e-8, incumbent }: { p: number; tolerance?: number; incumbent?: Svd },
  budget: Budget,
): MatrixFit {
  const { rows, columns } = set;
  const splitting = matrixSplitting(set);
  const X = new DenseMatrix(rows, columns, splitting.x);
  const weights = new Float64Array(Math.min(rows, columns)).fill(1);
  const prox = shrinkSingularValues(rows, columns, weights);
  const finish = (accuracy: number): MatrixFit => {
    const model = svdAtRank(X);
    return enterAtRank(set, truncateAt(model, 100 * accuracy * model.values[0]), budget);
  };
  const accuracy = p === 1 ? tolerance : Math.max(tolerance, 1e-5);
  const { status } = drive(splitting.minimize(prox), accuracy, budget);
  const convex = status === "converged" ? finish(accuracy) : { model: svdAtRank(X), finished: false };
  if (incumbent && !(convex.finished && lpSum(convex.model.values, p) < lpSum(incumbent.values, p)))
    return { model: incumbent, finished: convex.finished };
  if (p === 1 || !convex.finished) return convex;

  const terms = Terms.lp(p, weights.length);
  const values = (): Vector => singularValues(X).map((value, _, all) => (value > 1e-12 * all[0] ? value : 0));
  const solve = (tangent: Vector): void => {
    weights.set(withLeastOne(tangent));
    drive(splitting.minimize(prox), Math.max(tolerance, 1e-6), budget, STAGE_ITERATIONS);
  };
  follow(anneal(terms, values, SCHEDULES.spectral), budget, solve);
  follow(majorise(terms, values(), values, 1e-4), budget, solve);
  const reweighted = finish(1e-7);
  const better = reweighted.finished && lpSum(reweighted.model.values, p) < lpSum(convex.model.values, p);
  return { model: better ? reweighted.model : convex.model, finished: budget.interruption === undefined };
}
