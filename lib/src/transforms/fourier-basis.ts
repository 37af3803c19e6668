import type { LinearOperator } from "../linalg/operator.js";
import { planeOperator, planeTransform } from "./plane.js";

/**
 * The orthonormal Hartley transform of a row-major image: Re − Im of its Fourier transform, in NumPy's unshifted order.
 * It is its own inverse, and every symmetric periodic convolution is diagonal in it.
 */
export function fourierBasis(rows: number, columns: number): LinearOperator {
  return planeOperator(planeTransform("hartley", rows, columns));
}
