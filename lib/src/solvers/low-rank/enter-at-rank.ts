import type { Budget } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, svd } from "../../linalg/factor/svd.js";
import { expand, truncate } from "../../linalg/low-rank.js";
import { multiply } from "../../linalg/products.js";
import { addScaled, combine, dot, norm, type Vector } from "../../linalg/vector.js";
import { isInside } from "../../sets/convex-set.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import { svdWork } from "../shared/effort.js";

/** Each step costs an SVD. Fewer raise the rank sooner, and on less evidence. */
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
    budget.charge(svdWork(rows, columns));
    model = truncate(svd(X), stuck ? Math.min(rank + 1, rows, columns) : rank);
    if (stuck) [step, nearestGap, checkedGap] = [0, Infinity, Infinity];
  }
}
