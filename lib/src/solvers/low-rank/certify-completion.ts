import { type Certificate, passes } from "../../core/certificate.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { lsqr } from "../../linalg/iterative.js";
import { errorsOnEntries } from "../../linalg/low-rank.js";
import type { LinearOperator } from "../../linalg/operator.js";
import { pin } from "../../linalg/pinned/dense.js";
import { type SparseMatrix, withValues } from "../../linalg/sparse.js";
import { addScaled, dot, lpSum, norm, type Vector } from "../../linalg/vector.js";
import { noiseWeights } from "./noise-ridge.js";
import { spectralCertificate } from "./spectral-gap.js";

/** The steps of each try at a normal. Well-observed matrices need only the first. */
const STEPS = [6, 30, 300];

/** Maps a matrix H on the observed entries to H·V and Hᵀ·U, each row over the root of its count of entries. */
function tangentMap({ U, V }: Svd, { rows, columns, columnStarts, rowIndices, values }: SparseMatrix) {
  const rank = U.columns;
  const scales = new Float64Array(rows + columns);
  for (const i of rowIndices) scales[i] += 1 / columns;
  for (let j = 0; j < columns; j++) scales[rows + j] = (columnStarts[j + 1] - columnStarts[j]) / rows;
  const scaled = (y: Vector, out: Vector = y): Vector => {
    for (let k = 0; k < y.length; k++) out[k] = y[k] && y[k] / Math.sqrt(scales[(k / rank) | 0] || 1);
    return out;
  };
  const [left, right, input] = [U.data, V.data, new Float64Array((rows + columns) * rank)];
  const operator: LinearOperator = {
    rows: input.length,
    columns: values.length,
    apply(h, out) {
      out.fill(0);
      for (let j = 0; j < columns; j++) {
        for (let k = columnStarts[j], own = j * rank, far = (rows + j) * rank; k < columnStarts[j + 1]; k++) {
          for (let l = 0, row = rowIndices[k] * rank, entry = h[k]; l < rank; l++) {
            out[row + l] += entry * right[own + l];
            out[far + l] += entry * left[row + l];
          }
        }
      }
      scaled(out);
    },
    applyTransposed(y, out) {
      scaled(y, input);
      for (let j = 0; j < columns; j++) {
        for (let k = columnStarts[j], own = j * rank, far = (rows + j) * rank; k < columnStarts[j + 1]; k++) {
          let total = 0;
          for (let l = 0, row = rowIndices[k] * rank; l < rank; l++)
            total += input[row + l] * right[own + l] + input[far + l] * left[row + l];
          out[k] = total;
        }
      }
    },
  };
  return { operator, scaled };
}

/** U above V, each column times its slope: the gradient of a function of the singular values, laid out as `tangentMap` does. */
function alongFactors({ U, V }: Svd, slopes: Vector): Vector {
  const stacked = new Float64Array(U.data.length + V.data.length);
  stacked.set(U.data);
  stacked.set(V.data, U.data.length);
  for (let k = 0; k < stacked.length; k++) stacked[k] *= slopes[k % slopes.length];
  return stacked;
}

/**
 * For min Σσᵖ within ε of the observed entries. Any H on those entries is the normal of a half-space that holds the set.
 * The errors are the right H where the bound is loose. For an exact fit they are rounding, so H is solved for.
 * @param guess An H to judge, in place of those.
 */
export function certifyCompletion(
  model: Svd,
  observed: SparseMatrix,
  { p, epsilon, tolerance }: { p: number; epsilon: number; tolerance?: number },
  guess?: Vector,
): Certificate {
  const errors = errorsOnEntries(model, observed);
  const judge = (h: Vector): Certificate =>
    spectralCertificate(model, p, pin(withValues(observed, h)), epsilon * norm(h) - dot(h, errors));
  let best = judge(guess ?? errors);
  if (guess || passes(best, tolerance) || epsilon > 1e-4 * norm(observed.values)) return best;

  const { values } = model;
  const { operator, scaled } = tangentMap(model, observed);
  const slopes = values.map((value) => (value / values[0]) ** (p - 1));
  const wanted = scaled(alongFactors(model, slopes));
  for (const maxIterations of STEPS) {
    const { x, converged } = lsqr(operator, wanted, { tolerance: 1e-6, maxIterations });
    const found = judge(x);
    if (found.optimality < best.optimality) best = found;
    if (converged || passes(best, tolerance)) break;
  }
  return best;
}

/** For least squares at a fixed rank, with the ridge for noise of this variance: the share of the squared error that a step on one factor would remove, about. */
export function certifyRefit(model: Svd, observed: SparseMatrix, variance: number): Certificate {
  const errors = errorsOnEntries(model, observed);
  if (lpSum(model.values, 1) === 0) return { optimality: 0, convex: false };
  const { operator, scaled } = tangentMap(model, observed);
  const gradient = new Float64Array(operator.rows);
  operator.apply(errors, gradient);
  const pulls = noiseWeights(observed, variance, model.values).map((weight, k) => weight * model.values[k]);
  addScaled(-1, scaled(alongFactors(model, pulls)), gradient);
  return { optimality: (norm(gradient) / (norm(errors) + 1e-6 * norm(observed.values))) ** 2, convex: false };
}
