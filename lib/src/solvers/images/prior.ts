import { type LinearOperator, times } from "../../linalg/operator.js";
import type { Grid } from "../../linalg/pinned/gradient-steps.js";
import type { Vector } from "../../linalg/vector.js";

/** A prior's analysis D, in an orthonormal basis where DᵀD is diagonal. */
export interface DiagonalForm {
  /** Takes an image to its coordinates. */
  readonly basis: LinearOperator;
  readonly analysis: LinearOperator;
  /** The entries of this analysis that the prior lacks. They cost nothing. */
  readonly free: readonly number[];
  readonly eigenvalues: Vector;
  /** Given if the analysis is a gradient. */
  readonly grid?: Grid;
}

/** What is sparse in an image of n pixels: n sizes, of which size j is the length of the entries j and n + j of Dx. */
export interface Prior {
  /** D, with n or 2n rows. */
  readonly analysis: LinearOperator;
  /** Whether a constant image costs nothing. */
  readonly ignoresMean: boolean;
  /** The most sizes that matter in an image of the kind that the prior describes. */
  readonly fewSizes: number;
  cosineForm(): DiagonalForm;
  fourierForm(): DiagonalForm;
  /** The form whose basis is the cheapest. */
  plainForm(): DiagonalForm;
  /** The shortest q with Dᵀq = r. If the mean is ignored, so is r's. */
  balancing(r: Vector): Vector;
  /** Orthonormal columns that span the images whose sizes are zero wherever these are. */
  flatImages(sizes: Vector): LinearOperator;
}

export function sizesIn(coefficients: Vector, n: number): Vector {
  const sizes = new Float64Array(n);
  if (coefficients.length === n) for (let j = 0; j < n; j++) sizes[j] = Math.abs(coefficients[j]);
  else for (let j = 0; j < n; j++) sizes[j] = Math.sqrt(coefficients[j] ** 2 + coefficients[n + j] ** 2);
  return sizes;
}

export function sizesOf({ analysis }: Prior, x: Vector): Vector {
  return sizesIn(times(analysis, x), x.length);
}
