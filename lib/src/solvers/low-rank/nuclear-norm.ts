import type { Iterates } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { svd } from "../../linalg/factor/svd.js";
import { expand } from "../../linalg/low-rank.js";
import { norm, type Vector } from "../../linalg/vector.js";
import type { Prox } from "../../prox/prox.js";
import { SetFamily, type SplittingIterate } from "../../sets/family.js";
import { checkMatrixSet, type MatrixSet } from "../../sets/matrix-set.js";
import { RestartedSplitting } from "../over-sets/restarted-splitting.js";

/** The prox of Σwᵢσᵢ, for weights that do not fall. They are read at every call. */
export function shrinkSingularValues(rows: number, columns: number, weights?: Vector): Prox {
  return (v, step, out) => {
    const { U, values, V } = svd(new DenseMatrix(rows, columns, v));
    const shrunk = values.map((value, i) => Math.max(0, value - step * (weights ? weights[i] : 1)));
    expand({ U, values: shrunk, V }, new DenseMatrix(rows, columns, out));
  };
}

/** A splitting over `set` from its point nearest to zero, with a step of that point's size. */
export function matrixSplitting(set: MatrixSet): RestartedSplitting {
  checkMatrixSet("set", set);
  const near = new Float64Array(set.dimension);
  set.project(near, near);
  return new RestartedSplitting(
    new SetFamily([set]),
    near,
    norm(near) / Math.sqrt(Math.min(set.rows, set.columns)) || 1,
  );
}

export function nuclearNormSteps(set: MatrixSet): Iterates<SplittingIterate> {
  return matrixSplitting(set).minimize(shrinkSingularValues(set.rows, set.columns));
}

/** The least nuclear norm over a set. x has exact rank, and is feasible in the limit. */
export function nuclearNormSplitting(set: MatrixSet): Iterates {
  return nuclearNormSteps(set);
}
