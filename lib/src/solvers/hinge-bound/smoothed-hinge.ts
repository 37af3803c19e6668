import { DenseMatrix } from "../../linalg/dense.js";
import type { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { columnGram } from "../../linalg/products.js";
import { dot, supportOf, type Vector } from "../../linalg/vector.js";
import { withinBand } from "./kept-examples.js";
import type { Expansion } from "./quadratic-bound.js";

/** The Hessian is estimated from at most this many examples for each column. */
const SAMPLES_PER_COLUMN = 40;
/** The share added to its diagonal, for columns that are dependent. */
const RIDGE = 1e-7;

/** The hinge loss on some columns of A, with the derivatives that it has once its kink is rounded. */
export class SmoothedHinge {
  /** About the multiply-adds so far. */
  work = 0;
  /** By how much each example passes its margin, at the point last expanded. */
  private readonly offsets: Vector;
  private readonly pulls: Vector;
  private readonly lengths: Vector;
  /** What rounding the kink added to the loss there, and what the bound allows for that. */
  private surplus = 0;
  private credit = 0;

  /** @param width The kink is rounded this far to each side. */
  constructor(
    private readonly A: PinnedSparse,
    private readonly columns: Int32Array,
    private readonly allowance: number,
    private readonly width: number,
  ) {
    const { columnStarts } = A.matrix;
    [this.offsets, this.pulls] = [new Float64Array(A.rows), new Float64Array(A.rows)];
    this.lengths = Float64Array.from(columns, (j) => columnStarts[j + 1] - columnStarts[j]);
  }

  expand(w: Vector): Expansion {
    const { A, columns, offsets, pulls, width } = this;
    A.addColumns(columns, w, columns.length, offsets.fill(-1));
    let [loss, surplus] = [0, 0];
    for (let i = 0; i < offsets.length; i++) {
      // By sizes, since a branch here would be a coin toss.
      const offset = offsets[i];
      pulls[i] = (Math.abs(offset + width) - Math.abs(offset - width)) / (4 * width) - 0.5;
      surplus += (0.5 - Math.abs(pulls[i] + 0.5)) ** 2;
      loss += Math.abs(offset) - offset;
    }
    const gradient = new Float64Array(columns.length);
    A.dotColumns(columns, columns.length, pulls, gradient);
    this.work += this.lengths.reduce((work, length, c) => work + length * (w[c] === 0 ? 2 : 3), 10 * A.rows);
    this.surplus = this.width * surplus;
    return { w: w.slice(), excess: loss / 2 + this.surplus - this.credit - this.allowance, gradient };
  }

  /** Moves the bound so that the point last expanded misses it by as much as it misses the true one. Returns the move. */
  calibrate(): number {
    const move = this.surplus - this.credit;
    this.credit = this.surplus;
    return move;
  }

  /** The examples on the rounded part, at the point last expanded. */
  get bending(): Int32Array {
    return withinBand(this.offsets, this.width);
  }

  /** How many of those examples the median column of a nonzero weight has. */
  crowding(w: Vector): number {
    const { columnStarts, rowIndices } = this.A.matrix;
    if (this.A.dense) return this.bending.length;
    const counts = Float64Array.from(supportOf(w), (c) => {
      let count = 0;
      for (let k = columnStarts[this.columns[c]]; k < columnStarts[this.columns[c] + 1]; k++)
        count += Number(Math.abs(this.offsets[rowIndices[k]]) <= this.width);
      return count;
    });
    return counts.sort()[counts.length >> 1];
  }

  /** At the point last expanded. */
  hessian(): DenseMatrix {
    const { columns, bending } = this;
    const { matrix, dense } = this.A;
    const size = columns.length;
    const count = Math.max(1, Math.min(bending.length, SAMPLES_PER_COLUMN * Math.max(size, 100)));
    const rows = bending.subarray(0, count).map((_, i) => bending[Math.floor((i * bending.length) / count)]);
    const [sample, scattered] = [new DenseMatrix(count, size), new Float64Array(matrix.rows)];
    const stored = (j: number): Vector =>
      matrix.values.subarray(matrix.columnStarts[j], matrix.columnStarts[j + 1]);
    for (const [c, j] of columns.entries()) {
      const column = dense ? stored(j) : matrix.column(j, scattered);
      for (let i = 0; i < rows.length; i++) sample.data[i * size + c] = column[rows[i]];
    }
    const hessian = columnGram(sample);
    for (const [c, j] of columns.entries()) {
      // A rare column counts as if one of its examples were there.
      const some = stored(j).subarray(0, count);
      hessian.set(c, c, Math.max((1 + RIDGE) * hessian.get(c, c), dot(some, some) / some.length || 1));
    }
    const share = Math.max(1, bending.length) / count / (2 * this.width);
    for (let k = 0; k < hessian.data.length; k++) hessian.data[k] *= share;
    this.work += count * size * (size / 2 + 10);
    return hessian;
  }
}
