import type { LinearOperator } from "../linalg/operator.js";
import { planeOperator, planeTransform } from "./plane.js";

/** The orthonormal DCT-II of a row-major image, with its coefficients as an image too. Its transpose is its inverse. */
export function dct2d(rows: number, columns: number): LinearOperator {
  return planeOperator(planeTransform("cosine", rows, columns));
}

/** A basis in which the Laplacian with reflecting edges is diagonal. Callers may not rely on its order. */
export function cosineBasis(rows: number, columns: number): LinearOperator {
  return dct2d(rows, columns);
}
