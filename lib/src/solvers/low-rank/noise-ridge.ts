/**
 * The ridge of a fit at a fixed rank. A row's coefficient on a component varies as that component does over all rows, and
 * the entries carry noise of some variance. The likeliest coefficients then have a ridge of the noise over that variation.
 */
import type { SparseMatrix } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";

/** The largest weight, as a multiple of the density. A component that is only noise shrinks by this factor, and keeps the rank. */
const STIFFEST = 30;

/**
 * The weight of each component: the slope in σ² of w·log(σ² + δ²), with w = (1 − density)·v·n and δ² = v·n / (30·density),
 * for n the longer side and v the variance. A matrix with no gaps has nothing to predict, and gets no ridge.
 */
export function noiseWeights(
  { rows, columns, values }: SparseMatrix,
  variance: number,
  singular: Vector,
): Vector {
  const density = values.length / (rows * columns);
  const noise = variance * Math.max(rows, columns);
  return singular.map((value) => noise && (1 - density) / (value ** 2 / noise + 1 / (STIFFEST * density)));
}
