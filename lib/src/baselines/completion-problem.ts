import { InputError } from "../core/errors.js";
import { checkInteger, checkNonNegative } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { type ObservationsInput, toObservations } from "../linalg/observations.js";
import { entryColumns, type SparseMatrix } from "../linalg/sparse.js";

/** The observations, in the forms that the dense completion baselines share. */
export class CompletionProblem {
  readonly observed: SparseMatrix;
  /** The observations, with zeros in the gaps. */
  readonly filled: DenseMatrix;
  /** Where each observation lies in a row-major matrix. */
  readonly places: Int32Array;
  readonly shorterSide: number;

  constructor(M: ObservationsInput) {
    this.observed = toObservations("M", M);
    const { rows, columns, columnStarts, rowIndices } = this.observed;
    this.shorterSide = Math.min(rows, columns);
    this.filled = new DenseMatrix(rows, columns);
    this.places = entryColumns(columnStarts).map((j, k) => rowIndices[k] * columns + j);
    this.restore(this.filled);
  }

  /** Moves the observed entries of X a `share` of the way back to their observations. */
  restore({ data }: DenseMatrix, share = 1): void {
    const { places } = this;
    const { values } = this.observed;
    for (let k = 0; k < places.length; k++)
      data[places[k]] = share * values[k] + (1 - share) * data[places[k]];
  }

  /** Every method smooths by the singular value after the rank, so there must be one. */
  checkRank(rank: unknown): number {
    const checked = checkInteger("rank", rank, 1);
    if (checked < this.shorterSide) return checked;
    throw new InputError(
      "rank",
      `must be below the shorter side of M, ${this.shorterSide}, but is ${checked}`,
    );
  }

  /** Kümmerle's smoothing level, from the first singular value past the rank. */
  smoothingFor(tail: number, p: number): number {
    return tail / this.shorterSide ** (p / (2 - p));
  }
}

/** An exponent in [0, 1], where 0 stands for the log-determinant. */
export function checkExponentOrZero(p: unknown): number {
  const checked = checkNonNegative("p", p);
  if (checked > 1) throw new InputError("p", `must be a number in [0, 1], but is ${checked}`);
  return checked;
}
