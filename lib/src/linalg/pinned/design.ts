import { Random } from "../../core/random.js";
import { traitsOf } from "../check-operator.js";
import { DenseMatrix } from "../dense.js";
import { isMatrix } from "../input.js";
import { axpyKernel } from "../kernels/blas.js";
import { fetch, heap, open, reserve } from "../kernels/heap.js";
import type { SparseProducts } from "../listed-products.js";
import { adjointOf, type LinearOperator, transposedTimes } from "../operator.js";
import type { SparseMatrix } from "../sparse.js";
import { dot, sum, type Vector } from "../vector.js";
import { PinnedMatrix } from "./dense.js";
import { PinnedSparse } from "./sparse.js";
import { compact } from "./unit-columns.js";

/** A column that centring leaves with less than this share of its squares is constant. */
const CONSTANT = 1e-26;
const PROBES = 8;
/** Eight probes scatter the logarithm of equal norms by about 0.53; beyond this they are really unequal. */
const UNEQUAL = 0.8;

function center(values: Vector): number {
  const mean = sum(values) / values.length;
  for (let i = 0; i < values.length; i++) values[i] -= mean;
  return mean;
}

/** A least-squares problem, with the columns and the target centred if it has an intercept. */
export class Design implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  readonly target: Vector;
  readonly means: Vector;
  /** Each centred column's squared norm: 0 for one that can fit nothing, and an estimate for an operator. */
  readonly squares: Vector;
  /** The columns, where they can be read one at a time: a dense matrix's are centred and stored as rows. */
  readonly storage: PinnedMatrix | PinnedSparse | undefined;
  /** The matrix as given, if it is solved as a dense one. */
  readonly dense: DenseMatrix | undefined;
  /** Where the operator has faster ones than its full products. */
  readonly sparseProducts: SparseProducts | undefined;
  /** About the multiply-adds of one product. */
  readonly productWork: number;
  private readonly targetMean: number;
  private readonly operator: LinearOperator;
  private readonly centered: Vector | undefined;

  constructor(
    A: LinearOperator,
    b: Vector,
    readonly intercept: boolean,
  ) {
    this.rows = A.rows;
    this.columns = A.columns;
    this.target = b.slice();
    this.targetMean = intercept ? center(this.target) : 0;
    this.means = new Float64Array(A.columns);
    this.squares = new Float64Array(A.columns);
    const matrix = isMatrix(A) ? compact(A) : undefined;
    this.centered = intercept && !(matrix instanceof DenseMatrix) ? new Float64Array(A.rows) : undefined;
    if (matrix instanceof DenseMatrix) {
      this.storage = new PinnedMatrix(this.measureDense(matrix.transposed()));
      this.dense = matrix;
      this.operator = adjointOf(this.storage);
      this.productWork = matrix.data.length;
    } else if (matrix) {
      this.measureSparse(matrix);
      this.operator = this.storage = new PinnedSparse(matrix);
      this.productWork = 4 * matrix.values.length + A.columns;
    } else {
      this.operator = A;
      const known = intercept ? undefined : traitsOf(A);
      if (known === undefined) this.probe();
      else this.squares.fill(known.columnSquares);
      this.sparseProducts = known?.sparseProducts;
      this.productWork = 100 * (A.rows + A.columns);
    }
  }

  private record(j: number, mean: number, squares: number): void {
    this.means[j] = mean;
    this.squares[j] = squares > CONSTANT * this.rows * mean * mean ? squares : 0;
  }

  private measureDense(byColumn: DenseMatrix): DenseMatrix {
    for (let j = 0; j < this.columns; j++) {
      const column = byColumn.row(j);
      const mean = this.intercept ? center(column) : 0;
      this.record(j, mean, dot(column, column));
    }
    return byColumn;
  }

  private measureSparse({ columnStarts, values }: SparseMatrix): void {
    for (let j = 0; j < this.columns; j++) {
      const [first, end] = [columnStarts[j], columnStarts[j + 1]];
      let mean = 0;
      if (this.intercept) for (let k = first; k < end; k++) mean += values[k] / this.rows;
      let squares = (this.rows - (end - first)) * mean * mean;
      for (let k = first; k < end; k++) squares += (values[k] - mean) ** 2;
      this.record(j, mean, squares);
    }
  }

  /** For a random y, the mean of (Aᵀy)ⱼ² is column j's squared norm. */
  private probe(): void {
    const { rows, columns, squares } = this;
    const random = new Random(0x9e3779);
    const means = this.intercept
      ? transposedTimes(this.operator, new Float64Array(rows).fill(1 / rows))
      : this.means;
    const back = new Float64Array(columns);
    for (let probe = 0; probe < PROBES; probe++) {
      this.applyTransposed(random.normals(rows), back);
      for (let j = 0; j < columns; j++) squares[j] += (back[j] * back[j]) / PROBES;
    }
    for (let j = 0; j < columns; j++) this.record(j, means[j], squares[j]);
    const logs = squares.filter((value) => value > 0).map(Math.log);
    center(logs);
    if (dot(logs, logs) > UNEQUAL ** 2 * logs.length) return;
    const typical = sum(squares) / logs.length;
    for (let j = 0; j < columns; j++) if (squares[j] > 0) squares[j] = typical;
  }

  /** Reads only the columns of the support, where a full product reads four at a time. False if x is too dense for that. */
  private addSupport(x: Vector, out: Vector): boolean {
    const { rows, columns } = this;
    let nonzeros = 0;
    for (let j = 0; j < columns; j++) if (x[j] !== 0) nonzeros++;
    if (2 * nonzeros > columns) return false;
    const { block } = this.storage as PinnedMatrix;
    open(block);
    const total = reserve(rows);
    heap().fill(0, total, total + rows);
    for (let j = 0; j < columns; j++) if (x[j] !== 0) axpyKernel(rows, x[j], block.address + j * rows, total);
    fetch(total, out, rows);
    return true;
  }

  apply(x: Vector, out: Vector): void {
    if (!this.dense || !this.addSupport(x, out)) this.operator.apply(x, out);
    if (this.centered) center(out);
  }

  applyTransposed(y: Vector, out: Vector): void {
    if (this.centered) {
      this.centered.set(y);
      center(this.centered);
    }
    this.operator.applyTransposed(this.centered ?? y, out);
  }

  interceptFor(x: Vector): number {
    return this.intercept ? this.targetMean - dot(this.means, x) : 0;
  }
}
