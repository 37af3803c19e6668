import type { Iterates } from "../../../core/driver.js";
import { checkExponent, checkLength, checkPositive } from "../../../core/validate.js";
import { DenseMatrix } from "../../../linalg/dense.js";
import { singularValues, svd } from "../../../linalg/factor/svd.js";
import { expand } from "../../../linalg/low-rank.js";
import type { Vector } from "../../../linalg/vector.js";
import { projectEpigraphInto } from "../../../prox/epigraph.js";
import { checkMatrixSet, type MatrixSet } from "../../../sets/matrix-set.js";
import { type AdmmIterate, type Epigraph, epigraphAdmm } from "../ashour/pqn-admm.js";

/** pQN-ADMM for min Σσᵖ over a convex set of matrices (Sleem §4): the singular values take the entries' place. */
export function schattenAdmm(
  set: MatrixSet,
  options: { p?: number; rho: number; start?: Vector },
): Iterates<AdmmIterate> {
  checkMatrixSet("set", set);
  const { rows, columns, dimension } = set;
  const { rho, start = new Float64Array(dimension) } = options;
  const p = checkExponent(options.p);
  checkLength("start", start.length, dimension, `the set has dimension ${dimension}`);
  const epigraph: Epigraph = {
    heights: singularValues(new DenseMatrix(rows, columns, start)).map((value) => value ** p),
    project(x, t) {
      const X = new DenseMatrix(rows, columns, x);
      const decomposition = svd(X);
      projectEpigraphInto(decomposition.values, t, p, decomposition.values, t);
      expand(decomposition, X);
    },
  };
  return epigraphAdmm(epigraph, set, checkPositive("rho", rho), start);
}
