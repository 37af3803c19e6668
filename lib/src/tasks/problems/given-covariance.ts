/** A covariance or correlation matrix in the place of samples: its checks, which allow for rounding. */
import { InputError } from "../../core/errors.js";
import { checkDenseSize, describe } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import type { Matrix } from "../../linalg/input.js";

/** Entries may be rounded to three significant digits, which errs by about this share. */
const RELATIVE_ROUNDING = 2e-3;
/** Entries such as 1 and 0.5 are more likely exact than rounded, so no rounding counts for more of the largest variance. */
const COARSEST_ROUNDING = 5e-3;
const MOST_DECIMALS = 8;

/** Of the lower triangle of the leading block. */
export function everyEntry(
  S: Matrix,
  size: number,
  holds: (entry: number, i: number, j: number) => boolean,
): boolean {
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) if (!holds(S.get(i, j), i, j)) return false;
  return true;
}

/** Half a unit of the last decimal that the entries were written with. */
function roundingOf(S: Matrix, size: number): number {
  let largest = 0;
  for (let j = 0; j < size; j++) largest = Math.max(largest, S.get(j, j));
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const unit = 10 ** decimals;
    if (everyEntry(S, size, (entry) => Math.round(entry * unit) / unit === entry))
      return Math.min(0.5 / unit, COARSEST_ROUNDING * largest);
  }
  return 0;
}

/** Of the leading block. Independent errors in the entries move an eigenvalue by up to about √size times their own. */
export function isSemidefinite(S: Matrix, size: number, rounding = roundingOf(S, size)): boolean {
  const shifted = DenseMatrix.from(size, size, (i, j) => {
    const entry = S.get(i, j);
    if (i !== j) return entry;
    return entry + Math.sqrt(size) * (2 * rounding + RELATIVE_ROUNDING * entry) || Number.MIN_VALUE;
  });
  const factor = new Cholesky(size);
  const isDefinite = factor.factor(shifted);
  factor.discard();
  return isDefinite;
}

/** X, made exactly symmetric, if it is a covariance matrix up to the rounding of its entries. */
export function checkCovariance(X: Matrix, names: readonly string[] | undefined): DenseMatrix {
  const { rows, columns: size } = X;
  if (rows !== size) throw new InputError("X", `is ${rows} × ${size}, but a covariance matrix is square`);
  checkDenseSize("X", size, size);
  const nameOf = (j: number): string => (names ? describe(names[j]) : `${j}`);
  const deviations = new Float64Array(size).map((_, j) => Math.sqrt(X.get(j, j)));
  const negative = deviations.findIndex(Number.isNaN);
  if (negative >= 0) {
    const variance = X.get(negative, negative);
    throw new InputError(
      "X",
      `is no covariance matrix: it gives column ${nameOf(negative)} a variance of ${variance}`,
    );
  }
  const rounding = roundingOf(X, size);
  const S = DenseMatrix.from(size, size, (i, j) => {
    const [entry, mirrored] = [X.get(i, j), X.get(j, i)];
    if (Math.abs(entry - mirrored) <= 2 * rounding + RELATIVE_ROUNDING * deviations[i] * deviations[j])
      return entry / 2 + mirrored / 2;
    throw new InputError(
      "X",
      `is not symmetric, as a covariance matrix is: for columns ${nameOf(i)} and ${nameOf(j)} it has ${entry} above the diagonal and ${mirrored} below`,
    );
  });
  if (isSemidefinite(S, size, rounding)) return S;
  throw new InputError(
    "X",
    "is no covariance matrix: it is further from positive semidefinite than rounding explains, so it gives some combination of the columns a negative variance. A mistyped entry can cause that, or entries that were computed from different rows",
  );
}
