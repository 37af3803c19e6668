import { isMatrix, toDense } from "../../linalg/input.js";
import type { LinearOperator } from "../../linalg/operator.js";
import { compact } from "../../linalg/pinned/unit-columns.js";

/** Up to this many entries (½ MiB), reading a matrix whole costs less than a solve. */
const SMALL = 2 ** 16;

/**
 * A in the form that its size and its zeros call for, so that a small problem has one answer however it was given.
 * @param fills Whether unpenalised columns are to be projected out, which a small matrix is made dense for.
 */
export function bestForm(A: LinearOperator, fills: boolean): LinearOperator {
  if (A.rows * A.columns > SMALL) return isMatrix(A) ? compact(A) : A;
  return fills ? toDense(A) : compact(toDense(A));
}
