import { leastSquares } from "../../linalg/factor/qr.js";
import { toDense } from "../../linalg/input.js";
import { residualOf, times } from "../../linalg/operator.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { gather, norm, supportOf, type Vector } from "../../linalg/vector.js";

/**
 * Mends what rounding did to the constraint: moves x, on its support, towards the least-squares fit
 * until ‖Ax − b‖ ≤ ε, or all the way if that is not enough.
 */
export function pullInside(A: UnitColumns, b: Vector, epsilon: number, x: Vector): void {
  const support = supportOf(x);
  const scales = gather(A.inverseNorms, support);
  const active = toDense(A.matrix.selectColumns(support));
  for (let k = 0; k < active.data.length; k++) active.data[k] *= scales[k % support.length];
  const residual = residualOf(A.operator, x, b);
  const correction = leastSquares(active, residual);
  const removable = norm(times(active, correction)) / norm(residual);
  const wanted = (0.999 * epsilon) / norm(residual);
  const kept = Math.sqrt(Math.max(0, wanted ** 2 - 1 + removable ** 2)) / removable;
  if (!(kept < 1)) return;
  for (const [k, j] of support.entries()) x[j] += (kept - 1) * (correction[k] * scales[k]);
}
