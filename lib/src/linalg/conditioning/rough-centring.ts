import { DenseMatrix } from "../dense.js";
import type { Matrix } from "../input.js";
import { dot, type Vector } from "../vector.js";

/** Up to this many entries, the exact door costs little. */
const SMALL = 2 ** 14;
/** The rows whose mean is taken. It is then off by about an eighth of a column's spread. */
const SAMPLE = 64;
/** An offset of more than this many spreads needs the exact door, to keep the digits of the constant term. */
const LARGEST_OFFSET = 1e3;
/** A sparse column that is no fuller than this has a tenth of its length outside the constant's span. */
const FULLEST = 0.99;

/**
 * A door that copies nothing, for one unpenalised column that is constant. It serves a solver that only needs large
 * offsets gone, and takes `shifts` from the columns as it reads them.
 */
export class RoughCentring {
  private constructor(
    readonly matrix: Matrix,
    private readonly constant: number,
    readonly shifts?: Vector,
  ) {}

  /** Undefined where the exact door is called for. */
  static of(A: Matrix, free: readonly number[]): RoughCentring | undefined {
    if (free.length !== 1 || A.rows * A.columns <= SMALL) return undefined;
    const [constant, column] = [free[0], A.column(free[0])];
    for (let i = 0; i < A.rows; i++) if (column[i] === 0 || column[i] !== column[0]) return undefined;
    if (A instanceof DenseMatrix) {
      const shifts = sampleMeans(A, constant);
      return shifts && new RoughCentring(A, constant, shifts);
    }
    for (let j = 0; j < A.columns; j++)
      if (j !== constant && A.columnStarts[j + 1] - A.columnStarts[j] > FULLEST * A.rows) return undefined;
    return new RoughCentring(A, constant);
  }

  private shifted(x: Vector, sign: number): Vector {
    const { matrix, constant, shifts } = this;
    return shifts ? x.with(constant, x[constant] + (sign * dot(shifts, x)) / matrix.get(0, constant)) : x;
  }

  enter(x: Vector): Vector {
    return this.shifted(x, 1);
  }

  restore(z: Vector): Vector {
    return this.shifted(z, -1);
  }
}

/** Zero for the column `constant`. Undefined if another's offset is too large. */
function sampleMeans({ rows, columns, data }: DenseMatrix, constant: number): Vector | undefined {
  const count = Math.min(rows, SAMPLE);
  const [means, squares] = [new Float64Array(columns), new Float64Array(columns)];
  for (let k = 0; k < count; k++) {
    for (let j = 0, at = Math.floor((k * rows) / count) * columns; j < columns; j++, at++) {
      means[j] += data[at];
      squares[j] += data[at] * data[at];
    }
  }
  means[constant] = 0;
  for (let j = 0; j < columns; j++) {
    means[j] /= count;
    if (!(means[j] ** 2 <= LARGEST_OFFSET ** 2 * (squares[j] / count - means[j] ** 2))) return undefined;
  }
  return means;
}
