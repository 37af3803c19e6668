import { traitsOf } from "../../linalg/check-operator.js";
import { isMatrix, toDense } from "../../linalg/input.js";
import type { LinearOperator } from "../../linalg/operator.js";
import { compact } from "../../linalg/pinned/unit-columns.js";

/** Up to this many entries (½ MiB), reading a matrix whole costs less than a solve. */
export const SMALL = 2 ** 16;
/** Up to this many (8 MiB), an operator is read too, since nothing is known of its columns and products stall on collinear ones. */
export const OPERATOR_ENTRIES = 2 ** 20;

/**
 * A in the form that its size and its zeros call for, so that a small problem has one answer however it was given.
 * @param fills Whether unpenalised columns are to be projected out, which a small matrix is made dense for.
 */
export function bestForm(A: LinearOperator, fills: boolean): LinearOperator {
  const entries = A.rows * A.columns;
  if (entries > SMALL && isMatrix(A)) return compact(A);
  if (entries > (traitsOf(A) ? SMALL : OPERATOR_ENTRIES)) return A;
  return fills ? toDense(A) : compact(toDense(A));
}
