import { Random } from "../../core/random.js";
import { traitsOf } from "../check-operator.js";
import { DenseMatrix } from "../dense.js";
import { isMatrix } from "../input.js";
import { axpyKernel } from "../kernels/blas.js";
import { fetch, heap, open, reserve } from "../kernels/heap.js";
import type { SparseProducts } from "../listed-products.js";
import { adjointOf, type LinearOperator } from "../operator.js";
import { dot, sum, type Vector } from "../vector.js";
import { centre, centred, sparseMoments } from "./centring.js";
import { PinnedMatrix } from "./dense.js";
import { PinnedSparse } from "./sparse.js";
import { compact, type UnitColumnSource } from "./unit-columns.js";

const PROBES = 8;
/** Eight probes scatter the logarithm of equal norms by about 0.53; beyond this they are really unequal. */
const UNEQUAL = 0.8;

/** A least-squares problem, as the engines read it. */
export class Design implements LinearOperator, UnitColumnSource {
  readonly rows: number;
  readonly columns: number;
  /** What centring takes from each column of a sparse matrix. */
  readonly means: Vector;
  /** Each column's squared norm: 0 for one that can fit nothing, and an estimate for an operator. */
  readonly squares: Vector;
  /** The columns, where they can be read one at a time: a dense matrix's are stored as rows. */
  readonly storage: PinnedMatrix | PinnedSparse | undefined;
  /** The matrix as given, if it is solved as a dense one. */
  readonly dense: DenseMatrix | undefined;
  /** Where the operator has faster ones than its full products. */
  readonly sparseProducts: SparseProducts | undefined;
  /** About the multiply-adds of one product. */
  readonly productWork: number;
  private readonly operator: LinearOperator;

  /** @param centring Whether the columns of a sparse matrix or an operator are centred in each product. */
  constructor(
    A: LinearOperator,
    readonly target: Vector,
    centring = false,
  ) {
    this.rows = A.rows;
    this.columns = A.columns;
    this.means = new Float64Array(A.columns);
    this.squares = new Float64Array(A.columns);
    const matrix = isMatrix(A) ? compact(A) : undefined;
    if (matrix instanceof DenseMatrix) {
      this.storage = new PinnedMatrix(matrix, true);
      this.storage.rowSquares(this.squares);
      this.dense = matrix;
      this.operator = adjointOf(this.storage);
      this.productWork = matrix.data.length;
    } else if (matrix) {
      ({ means: this.means, squares: this.squares } = sparseMoments(matrix, centring));
      this.storage = new PinnedSparse(matrix);
      this.operator = centring ? centred(this.storage) : this.storage;
      this.productWork = 4 * matrix.values.length + A.columns;
    } else {
      this.operator = centring ? centred(A) : A;
      const known = centring ? undefined : traitsOf(A);
      if (known === undefined) this.probe();
      else this.squares.fill(known.columnSquares);
      this.sparseProducts = known?.sparseProducts;
      this.productWork = 100 * (A.rows + A.columns);
    }
  }

  /** For a random y, the mean of (Aᵀy)ⱼ² is column j's squared norm. */
  private probe(): void {
    const { rows, columns, squares } = this;
    const random = new Random(0x9e3779);
    const back = new Float64Array(columns);
    for (let probe = 0; probe < PROBES; probe++) {
      this.applyTransposed(random.normals(rows), back);
      for (let j = 0; j < columns; j++) squares[j] += (back[j] * back[j]) / PROBES;
    }
    const logs = centre(squares.filter((value) => value > 0).map(Math.log));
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
  }

  applyTransposed(y: Vector, out: Vector): void {
    this.operator.applyTransposed(y, out);
  }

  /** For a matrix only. */
  gather(indices: readonly number[], out: Vector, start = 0): void {
    const { rows, means, squares } = this;
    const matrix = this.dense ?? (this.storage as PinnedSparse).matrix;
    for (const [c, j] of indices.entries()) {
      const column = matrix.column(j, out.subarray(start + c * rows, start + (c + 1) * rows));
      for (let i = 0, length = Math.sqrt(squares[j]); i < rows; i++)
        column[i] = (column[i] - means[j]) / length;
    }
  }
}
