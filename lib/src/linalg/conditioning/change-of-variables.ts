/**
 * The door of every linear model. Unpenalised coefficients can make up for any multiple of their columns that is taken out
 * of another column. So with their span taken out, the loss and the penalty are the same, and offsets are gone.
 */
import { Random } from "../../core/random.js";
import { ExactSum } from "../../numeric/exact-sum.js";
import { largestIndices } from "../../numeric/select.js";
import { DenseMatrix } from "../dense.js";
import { isMatrix } from "../input.js";
import { type LinearOperator, transposedTimes } from "../operator.js";
import { columnNorms } from "../pinned/unit-columns.js";
import { SparseMatrix } from "../sparse.js";
import { addScaled, dot, norm, supportOf, type Vector, zerosLike } from "../vector.js";
import { FreeBasis, type Split } from "./free-basis.js";
import { columnOf, replaceColumns } from "./replace-columns.js";

/** A column with less than this share of its length outside the span loses digits there, and is split exactly. */
const CANCELS = 0.1;
/** Dense vectors, for the basis and for split columns, may take this many entries (32 MiB) beside a sparse matrix or an operator. */
const DENSE_ENTRIES = 2 ** 22;
/** Past this many, projecting costs more than the solve. The other unpenalised columns are left to the solver. */
const MOST_VECTORS = 256;
const PROBES = 4;
/** The neighbouring doubles that are tried for a coefficient. Each tenfold takes a digit off the intercept's rounding. */
const NEIGHBOURS = 2 ** 18;
const CANDIDATES = 3;
/** An intercept may be off by this share of what one coefficient adds to a row. */
const HARMLESS = 1e-10;

export interface Unpenalised {
  /** Whether there is a constant term beside the columns. It is the last of the unknowns. */
  readonly intercept?: boolean;
  readonly columns?: readonly number[];
  /** Given for least squares, where the unpenalised part needs no solver once it is orthogonal to the rest. */
  readonly target?: Vector;
}

const isConstant = (column: Vector): boolean => column.every((entry) => entry === column[0]);

/** Constant columns, then indicators, then the rest: multiples of the first two are exact. */
function exactFirst(A: LinearOperator, indices: readonly number[]): [number, Vector][] {
  const rank = (column: Vector): number => {
    const level = column.find((entry) => entry !== 0);
    return isConstant(column) ? 0 : column.every((entry) => entry === 0 || entry === level) ? 1 : 2;
  };
  return indices
    .map((j): [number, Vector] => [j, columnOf(A, j)])
    .sort(([, first], [, second]) => rank(first) - rank(second));
}

export class ChangeOfVariables {
  /** Of the same kind as A. */
  readonly matrix: LinearOperator;
  readonly basis = new FreeBasis();
  /** The target's part outside the span. */
  readonly target: Vector | undefined;
  /** Whether the basis starts with a constant that is still to be taken out of some columns, to keep them sparse. */
  readonly needsCentring: boolean;
  /** The columns that were read and split exactly. */
  readonly split: number[] = [];
  /** The unknown that each basis vector came from. */
  private readonly sources: number[] = [];
  /** For each basis vector, what was taken out of each column. */
  private readonly taken: { high: Vector; low: Vector }[] = [];
  /** The multiple of the first basis vector that is left in each column. */
  private readonly leftIn: Vector;
  private readonly targetSplit: Split | undefined;
  private readonly columns: number;
  private readonly constant: boolean;

  constructor(A: LinearOperator, { intercept, columns: free = [], target }: Unpenalised) {
    const { basis } = this;
    this.columns = A.columns;
    const dense = A instanceof DenseMatrix;
    const room = Math.max(1, Math.floor(DENSE_ENTRIES / A.rows));
    const replaced = new Map<number, Vector>();
    if (intercept) this.adopt(A.columns, new Float64Array(A.rows).fill(1));
    const affordable = free.length <= Math.min(MOST_VECTORS, dense ? Infinity : room);
    for (const [j, column] of exactFirst(A, affordable ? free : []))
      replaced.set(j, this.adopt(j, this.splitColumn(j, column)));
    this.constant = basis.size > 0 && isConstant(basis.vectors[0]);
    this.needsCentring = this.constant && !dense;
    this.targetSplit = target && basis.split(target);
    this.target = this.targetSplit?.rest;
    this.matrix = A;
    this.leftIn = new Float64Array(basis.size && A.columns);
    if (basis.size === 0) return;

    if (target)
      for (const j of dense ? this.sources : this.sources.slice(0, +this.constant))
        if (j < A.columns) replaced.set(j, zerosLike(target));
    const shares = basis.vectors.map((u, m) =>
      transposedTimes(A, u).map((product) => basis.share(m, product)),
    );
    const exact = this.cancelling(A, shares).filter((j) => !replaced.has(j));
    for (const j of dense ? exact : exact.slice(0, room))
      replaced.set(j, this.splitColumn(j, columnOf(A, j)));
    this.split = [...replaced.keys()];
    for (const share of shares) for (const j of replaced.keys()) share[j] = 0;
    if (!dense) this.leftIn = shares[0];
    this.matrix = replaceColumns(dense ? this.projected(A, shares) : A, replaced);
  }

  private adopt(source: number, rest: Vector): Vector {
    if (!this.basis.extend(rest)) return rest;
    this.sources.push(source);
    this.taken.push({ high: new Float64Array(this.columns), low: new Float64Array(this.columns) });
    return rest;
  }

  private splitColumn(j: number, column: Vector): Vector {
    const { high, low, rest } = this.basis.split(column);
    for (const [m, taken] of this.taken.entries()) [taken.high[j], taken.low[j]] = [high[m], low[m]];
    return rest;
  }

  /** The columns that lie nearly in the span, and those of a sparse matrix that have no zeros to keep. */
  private cancelling(A: LinearOperator, shares: Vector[]): number[] {
    const inside = shares[0].map((_, j) => this.basis.lengthOf((m) => shares[m][j]));
    let outside = zerosLike(inside);
    if (isMatrix(A))
      outside = columnNorms(A).map(
        (length, j) => length * Math.sqrt(Math.max(0, 1 - (inside[j] / length) ** 2)),
      );
    else {
      // For a random y outside the span, (Aᵀy)ⱼ is about as large as column j's part there.
      const random = new Random();
      for (let probe = 0; probe < PROBES; probe++) {
        const products = transposedTimes(A, this.basis.project(random.normals(A.rows)));
        outside = outside.map((length, j) => Math.hypot(length, products[j] / Math.sqrt(PROBES)));
      }
    }
    const isFull = (j: number): boolean =>
      A instanceof SparseMatrix && A.columnStarts[j + 1] - A.columnStarts[j] === A.rows;
    const nearest = (j: number): number => outside[j] / inside[j];
    return supportOf(inside)
      .filter((j) => nearest(j) < CANCELS || isFull(j))
      .sort((i, j) => nearest(i) - nearest(j));
  }

  private projected(A: DenseMatrix, shares: Vector[]): DenseMatrix {
    const result = A.clone();
    for (const [m, u] of this.basis.vectors.entries()) {
      addScaled(1, shares[m], this.taken[m].high);
      for (let i = 0; i < A.rows; i++) addScaled(-u[i], shares[m], result.row(i));
    }
    return result;
  }

  /** With an intercept, each column's mean. */
  get means(): Vector {
    const { high, low } = this.taken[0];
    return high.map((mean, j) => mean + low[j] + this.leftIn[j]);
  }

  /** The new unknowns that stand for the caller's `x`, which ends with the intercept if there is one. Neither way copies what it does not change. */
  enter(x: Vector): Vector {
    const z = this.sources.length > 0 ? x.slice() : x;
    for (const [m, source] of this.sources.entries())
      if (source < z.length) z[source] = this.taking(m, x, 1).add(x[source]).value;
    return z;
  }

  /** The multiple of basis vector m that was taken out of A·x − target, times `sign`. */
  private taking(m: number, x: Vector, sign: number): ExactSum {
    const { high, low } = this.taken[m];
    const sum = new ExactSum();
    if (this.targetSplit) sum.add(-sign, this.targetSplit.high[m]).add(-sign, this.targetSplit.low[m]);
    for (let j = 0; j < this.columns; j++)
      if (x[j] !== 0) sum.add(sign * high[j], x[j]).add(sign * low[j], x[j]);
    return sum;
  }

  /**
   * The caller's unknowns, from the new ones.
   * @param exactly Whether to spend time on the last digits of a constant term.
   */
  restore(z: Vector, exactly = true): Vector {
    const { sources } = this;
    const x = sources.length > 0 ? z.slice() : z;
    for (let m = sources.length - 1; m >= 0; m--) {
      const sum = this.taking(m, x, -1).add(z[sources[m]]);
      if (m === 0 && this.needsCentring && this.target) sum.add(-dot(this.leftIn, z));
      if (m === 0 && this.constant && exactly) this.absorbRounding(x, sum);
      x[sources[m]] = sum.value;
    }
    return x;
  }

  /**
   * A constant term that makes up for a large offset has too few digits left for the fit. So the coefficient of that offset
   * moves among its neighbouring doubles, which hardly changes anything else, until the constant is nearly a double itself.
   */
  private absorbRounding(x: Vector, constant: ExactSum): void {
    const { high, low } = this.taken[0];
    const spacing = (value: number): number => 2 ** (Math.floor(Math.log2(Math.abs(value))) - 52);
    const offsets = high.map((mean, j) => (this.sources.includes(j) ? 0 : Math.abs(mean * x[j])));
    const grid = spacing(constant.value);
    for (const j of largestIndices(offsets, CANDIDATES)) {
      const harmless =
        (HARMLESS * Math.abs(x[j]) * norm(columnOf(this.matrix, j))) / norm(this.basis.vectors[0]);
      if (!(Math.abs(constant.remainder) > harmless)) return;
      const step = spacing(x[j]);
      const [start, rate] = [constant.remainder / grid, ((high[j] + low[j]) * step) / grid];
      let best = 0;
      for (let k = 1, least = Math.abs(start); k < NEIGHBOURS && least * grid > harmless; k++) {
        const miss = Math.abs(start - k * rate - Math.round(start - k * rate));
        if (miss >= least) continue;
        best = k;
        least = miss;
      }
      const move = x[j] + best * step - x[j];
      x[j] += move;
      constant.add(-high[j], move).add(-low[j], move);
    }
  }
}
