/** Finds by probing whether AᵀA is diagonal in a basis, so that a user's own convolution is served like ours. */
import { Random } from "../../core/random.js";
import { type LinearOperator, residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { distance, maxAbs, norm, type Vector } from "../../linalg/vector.js";

const AGREEMENT = 1e-11;
/** One probe resolves the eigenvalues down to this share of the largest. A second, of the rest alone, goes as far again. */
const RESOLVED = 1e-9;

/** ‖Ax − b‖² = least² + Σ gainsₖ·(cₖ − fittedₖ)², for the coordinates c of x. */
export interface Spectrum {
  readonly gains: Vector;
  readonly fitted: Vector;
  readonly least: number;
}

export function spectrumIn(basis: LinearOperator, A: LinearOperator, b: Vector): Spectrum | undefined {
  const measure = (c: Vector): Vector => times(A, transposedTimes(basis, c));
  const pullBack = (y: Vector): Vector => times(basis, transposedTimes(A, y));
  const unresolved = new Float64Array(A.columns).fill(1);
  let found = pullBack(measure(unresolved));
  const probe = new Random(0x5bec7).normals(A.columns);
  const expected = probe.map((entry, k) => entry * found[k]);
  if (!(distance(pullBack(measure(probe)), expected) <= AGREEMENT * norm(expected))) return undefined;

  const [gains, fitted] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  const largest = maxAbs(found);
  let error: Vector = b.map((entry) => -entry);
  for (const floor of [RESOLVED, RESOLVED ** 2]) {
    if (floor < RESOLVED) found = pullBack(measure(unresolved));
    for (let k = 0; k < gains.length; k++)
      if (unresolved[k] && found[k] > floor * largest) [gains[k], unresolved[k]] = [found[k], 0];
    // The second round takes back the rounding of the first.
    for (let round = 0; round < 2; round++) {
      const slope = pullBack(error);
      for (let k = 0; k < gains.length; k++) if (gains[k] > 0) fitted[k] -= slope[k] / gains[k];
      error = residualOf(A, transposedTimes(basis, fitted), b);
    }
  }
  return { gains, fitted, least: norm(error) };
}
