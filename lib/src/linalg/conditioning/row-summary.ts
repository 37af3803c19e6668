/** A tall least-squares problem needs only the products of its columns, and their Cholesky factor is a square problem with the same loss. */
import { upTo } from "../../numeric/indices.js";
import { DenseMatrix } from "../dense.js";
import { upperRoot } from "../factor/cholesky.js";
import { transposedTimes } from "../operator.js";
import { PinnedMatrix } from "../pinned/dense.js";
import { gramOfRows } from "../pinned/gram-rows.js";
import { addScaled, dot, type Vector } from "../vector.js";

/** The rows that a column's shift is chosen from. */
const SAMPLE = 15;
/** Centring may leave no less than this share of a shifted column's squares. */
const LEAST_SPREAD = 1e-2;
/** Dependent columns have a factor once this share is added to their squares. */
const RIDGE = 1e-13;
/** Products of columns with squares beyond this, or its inverse, may over- or underflow. */
const EXTREME = 1e250;

/** A problem of one more row than columns, whose ‖Ax − b‖ is that of the rows it stands for, with the intercept fitted if there is one. */
export interface Summary {
  readonly A: DenseMatrix;
  readonly b: Vector;
  readonly rows: number;
  /** Of the columns and then the target; zeros without an intercept. */
  readonly means: Vector;
  /** The least share of a column's length that lies outside the span of those before it. */
  readonly independence: number;
  /** About the most that rounding adds to the squared residual at x. */
  rounding(x: Vector): number;
}

/** A typical entry of each column and of the target. Taking it out removes an offset, and leaves a constant column exactly zero. */
function typicalRow(A: DenseMatrix, b: Vector): Vector {
  const sample = new Float64Array(SAMPLE);
  return Float64Array.from({ length: A.columns + 1 }, (_, j) => {
    for (let k = 0; k < SAMPLE; k++) {
      const i = Math.floor(((k + 0.5) * A.rows) / SAMPLE);
      sample[k] = j < A.columns ? A.get(i, j) : b[i];
    }
    return sample.sort()[SAMPLE >> 1];
  });
}

/** The products, over some rows, of the columns and the target. For an intercept, those are shifted, and a column of ones follows. */
export class RowProducts {
  /** Of the shifted columns and target. */
  private readonly lengths: Vector;
  private pinned: PinnedMatrix | undefined;

  private constructor(
    private readonly gram: DenseMatrix,
    readonly rows: number,
    private readonly shifts: Vector,
  ) {
    this.lengths = shifts.map((_, j) => Math.sqrt(gram.get(j, j)));
  }

  /** One for each part of the rows; `undefined` stands for them all. They are of no use once `goesOn` has said no. */
  static of(
    A: DenseMatrix,
    b: Vector,
    intercept: boolean,
    parts: readonly (Int32Array | undefined)[],
    goesOn: () => boolean,
  ): RowProducts[] {
    const shifts = intercept ? typicalRow(A, b) : new Float64Array(A.columns + 1);
    const options = intercept
      ? { beside: [b, b.slice().fill(1)], shifts: Float64Array.of(...shifts, 0) }
      : { beside: [b] };
    return parts.map(
      (rows) => new RowProducts(gramOfRows(A, { ...options, rows, goesOn }), rows?.length ?? A.rows, shifts),
    );
  }

  /** Those of several parts together. Adding the others up loses no digits, where taking one from the whole could. */
  static joined(parts: readonly RowProducts[]): RowProducts {
    if (parts.length === 1) return parts[0];
    const gram = parts[0].gram.clone();
    for (const part of parts.slice(1)) addScaled(1, part.gram.data, gram.data);
    return new RowProducts(
      gram,
      parts.reduce((rows, part) => rows + part.rows, 0),
      parts[0].shifts,
    );
  }

  private get hasOnes(): boolean {
    return this.gram.rows > this.shifts.length;
  }

  /**
   * About the most that rounding adds to the squared residual at x: that of the products, and that of an intercept.
   * @param ridge A further share of error in each product.
   */
  rounding(x: Vector, ridge = 0): number {
    const { lengths, shifts, rows } = this;
    const last = shifts.length - 1;
    let [terms, offsets] = [lengths[last], Math.abs(shifts[last])];
    for (let j = 0; j < last; j++) {
      terms += Math.abs(x[j]) * lengths[j];
      offsets += Math.abs(x[j] * shifts[j]);
    }
    const share = Number.EPSILON * (32 + Math.sqrt(rows) / 8);
    return (share + ridge) * terms ** 2 + rows * (share * offsets) ** 2;
  }

  /** ‖Ax + intercept − b‖², for x followed by the intercept. */
  squaredResidual(unknowns: Vector): number {
    const { gram, shifts } = this;
    const weights = new Float64Array(gram.rows);
    const last = shifts.length - 1;
    weights.set(unknowns);
    weights[last] = -1;
    if (this.hasOnes) weights[last + 1] = unknowns[last] + dot(shifts, weights);
    this.pinned ??= new PinnedMatrix(gram);
    // This way round, the rows of zero weights are passed over.
    return dot(weights, transposedTimes(this.pinned, weights));
  }

  /** Undefined where the products have lost too many digits. */
  summary(): Summary | undefined {
    const { gram, shifts, rows } = this;
    const size = shifts.length;
    const sums = this.hasOnes ? gram.row(size) : new Float64Array(size);
    const centred = new DenseMatrix(size, size);
    for (let j = 0; j < size; j++) {
      const row = centred.row(j);
      row.set(gram.row(j).subarray(0, size));
      addScaled(-sums[j] / rows, sums, row);
    }
    const squares = shifts.map((_, j) => centred.get(j, j));
    const isSound = (value: number, j: number): boolean =>
      gram.get(j, j) === 0 ||
      (value >= LEAST_SPREAD * gram.get(j, j) && value < EXTREME && value > 1 / EXTREME);
    if (!squares.every(isSound)) return undefined;
    const rootWith = (share: number): DenseMatrix | undefined => {
      // A column of zeros has a 1 for its squares while the factor is made.
      for (let j = 0; j < size; j++) centred.set(j, j, (1 + share) * squares[j] || 1);
      return upperRoot(centred);
    };
    const plain = rootWith(0);
    const [R, ridge] = plain ? [plain, 0] : [rootWith(RIDGE), RIDGE];
    if (!R) return undefined;
    let independence = 1;
    for (let j = 0; j < size; j++) {
      if (squares[j] === 0) R.set(j, j, 0);
      else if (j < size - 1) independence = Math.min(independence, R.get(j, j) / Math.sqrt(squares[j]));
    }
    return {
      A: R.selectColumns(upTo(size - 1)),
      b: R.column(size - 1),
      rows,
      means: shifts.map((shift, j) => shift + sums[j] / rows),
      independence,
      rounding: (x) => this.rounding(x, ridge),
    };
  }
}
