/** Notices a covariance or correlation matrix that was not said to be one. */
import { LIMITS } from "../../core/validate.js";
import type { Matrix } from "../../linalg/input.js";
import { everyEntry, isSemidefinite } from "./given-covariance.js";

export interface Notice {
  /** Whether to take the data for such a matrix. */
  readonly covariance: boolean;
  readonly notes: string[];
}

/** This many columns are looked at first, so that noticing adds little to a call on samples. */
const FIRST_COLUMNS = 200;
/** What single precision leaves of a symmetry. */
const PRECISION = 1e-6;
const IF_SAMPLES = "If its rows are samples, set the option covariance to false.";

function isSymmetric(X: Matrix, size: number): boolean {
  const deviations = new Float64Array(size).map((_, j) => Math.sqrt(X.get(j, j)));
  return everyEntry(
    X,
    size,
    (entry, i, j) => Math.abs(entry - X.get(j, i)) <= PRECISION * deviations[i] * deviations[j],
  );
}

function hasUnitDiagonal(X: Matrix): boolean {
  for (let j = 0; j < X.columns; j++) if (Math.abs(X.get(j, j) - 1) > PRECISION) return false;
  return true;
}

/**
 * Samples may be symmetric and semidefinite too, as a Gram matrix is. So that alone earns a note, and the data is taken
 * for such a matrix only on a further sign.
 * @param isLabelled Whether the rows have the columns' names.
 */
export function noticeCovariance(X: Matrix, isLabelled = false): Notice {
  const asSamples = (...notes: string[]): Notice => ({ covariance: false, notes });
  const { rows, columns } = X;
  const size = Math.min(columns, FIRST_COLUMNS);
  if (rows !== columns || !isSymmetric(X, size)) return asSamples();
  // Indicators make a diagonal matrix, and a few numbers, above all whole ones, are symmetric by chance.
  const isWhole = everyEntry(X, size, Number.isInteger);
  const isDiagonal = everyEntry(X, size, (entry, i, j) => i === j || entry === 0);
  if (!isLabelled && (isDiagonal || size < (isWhole ? 4 : 3))) return asSamples();

  const sign =
    (!isWhole && hasUnitDiagonal(X) && "has ones on its diagonal") ||
    (isLabelled && !isWhole && "has the same names for its rows and columns");
  const checked = sign && columns ** 2 <= LIMITS.denseEntries ? columns : size;
  if (!isSymmetric(X, checked)) return asSamples();
  if (!isSemidefinite(X, checked)) {
    const note = `The data is symmetric and ${sign}, but it is not positive semidefinite as a covariance matrix is, so its rows were taken for samples. ${IF_SAMPLES}`;
    return sign && X.get(0, 0) > 0 ? asSamples(note) : asSamples();
  }
  if (!sign || checked < columns) {
    return asSamples(
      `The data is symmetric and positive semidefinite, like a covariance matrix, but its rows were taken for samples. If it is one, these components are wrong: set the option covariance to true. ${IF_SAMPLES}`,
    );
  }
  const note = `The data is symmetric and positive semidefinite, and ${sign}, so it was taken for a covariance or correlation matrix. To confirm that, set the option covariance to true. ${IF_SAMPLES}`;
  return { covariance: true, notes: [note] };
}
