/** The certificate of `shared/duality-gap`, for singular values in place of entries. */
import type { Certificate } from "../../core/certificate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, singularValues } from "../../linalg/factor/svd.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { expand } from "../../linalg/low-rank.js";
import { type LinearOperator, times, transposedTimes } from "../../linalg/operator.js";
import { combine, dot, lpSum, norm, type Vector } from "../../linalg/vector.js";
import { SetFamily } from "../../sets/family.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import { witnessIn } from "../over-sets/witness.js";

/**
 * Given that ⟨H, Z⟩ ≥ ⟨H, X⟩ − slack for every feasible Z. At p = 1, the duality gap over the objective. Below, the share of
 * the objective that could be gained, to first order, by multiplying X from one side by I + E with ‖E‖ ≤ 1.
 */
export function spectralCertificate(
  { U, values, V }: Svd,
  p: number,
  H: LinearOperator,
  slack: number,
): Certificate {
  const [convex, objective] = [p === 1, lpSum(values, p)];
  if (objective === 0) return { optimality: 0, convex };
  const sides = [...values.keys()].map((k) => {
    const [u, v] = [U.column(k), V.column(k)];
    return { u, v, right: times(H, v), left: transposedTimes(H, u) };
  });
  const along = sides.reduce((total, { u, right }, k) => total + values[k] * dot(u, right), 0);
  if (!(along > 0)) return { optimality: 1, convex };
  if (convex) {
    const steepest = H instanceof DenseMatrix ? singularValues(H)[0] : operatorNorm(H);
    return { optimality: Math.min(1, Math.max(0, 1 - (along - slack) / steepest / objective)), convex };
  }
  const multiplier = along / (p * objective);
  let [ofRows, ofColumns] = [0, 0];
  for (const [k, { u, v, left, right }] of sides.entries()) {
    const [wanted, given] = [(p * values[k] ** p) / objective, values[k] / multiplier / objective];
    combine(wanted, u, -given, right, right);
    combine(wanted, v, -given, left, left);
    [ofRows, ofColumns] = [Math.hypot(ofRows, norm(right)), Math.hypot(ofColumns, norm(left))];
  }
  return {
    optimality: Math.min(1, Math.max(ofRows, ofColumns) + Math.max(0, slack) / multiplier / objective),
    convex,
  };
}

/** From a guess at the set's normal at the model. */
export function certifyInSet(set: MatrixSet, model: Svd, p: number, guess: Vector): Certificate {
  const { normal, slack } = witnessIn(new SetFamily([set]), expand(model).data, guess);
  return spectralCertificate(model, p, new DenseMatrix(set.rows, set.columns, normal), slack);
}
