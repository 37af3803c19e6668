import { upTo } from "../../numeric/indices.js";
import { DenseMatrix } from "../dense.js";
import type { Matrix } from "../input.js";
import { GEMM_WORKSPACE, gemmKernel, gemvKernel } from "../kernels/blas.js";
import { Block, fetch, heap, open, reserve, stage, stageIndices } from "../kernels/heap.js";
import { addListedKernel } from "../kernels/listed.js";
import {
  denseMomentsKernel,
  type Moments,
  roundedGramKernel,
  roundedGramWorkspace,
  sparseMomentsKernel,
  sparseWeightedGramKernel,
  storeBandKernel,
  weightedSweepKernel,
} from "../kernels/weighted-products.js";
import type { LinearOperator } from "../operator.js";
import type { SparseMatrix } from "../sparse.js";
import { gather, supportOf, type Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";

/** Rows stored together: enough to fill some cache lines of each column, and few enough to stay in the cache. */
const BAND = 32;
/** Rounding pays from this size. */
const ROUNDED = { rows: 48, entries: 2 ** 14 };
/** The rows that share one exact matrix product. */
const CHUNK = 256;
/** What a stored entry of a sparse matrix costs, and what a call for one dense column does, in multiply-adds. */
const [SPARSE_ENTRY, COLUMN_CALL] = [4, 100];

/** A matrix for Newton's method: products with a few listed columns, and among them with a weight for each row. */
export abstract class WeightedColumns implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  /** Whether `gram` may round the columns to 16 bits, which is four times as fast and serves unless they are nearly dependent. */
  mayRound = false;
  /** The rows, rounded up to eights. */
  protected readonly height: number;
  protected abstract readonly block: Block;
  /** About the multiply-adds of one product with all columns. */
  abstract readonly productWork: number;

  /** @param shifts What is taken from each column of a dense matrix. */
  static of(matrix: Matrix, shifts?: Vector): WeightedColumns {
    return matrix instanceof DenseMatrix
      ? new Dense(matrix, shifts ?? new Float64Array(matrix.columns))
      : new SparseWeightedColumns(matrix);
  }

  constructor(matrix: Matrix) {
    [this.rows, this.columns, this.height] = [matrix.rows, matrix.columns, 8 * Math.ceil(matrix.rows / 8)];
  }

  /** About the multiply-adds of one product with these columns. */
  abstract workOn(list: Int32Array): number;
  /** About the multiply-adds of `gram` from place 0. */
  abstract gramWork(list: Int32Array): number;
  /** Puts the list in the order in which `gram` is fastest. */
  abstract arrange(list: number[]): number[];
  /** out ← Σ sharesᶜ·column(listᶜ) */
  abstract combine(list: Int32Array, shares: Vector, out: Vector): void;
  abstract applyTransposed(y: Vector, out: Vector): void;
  /** Each column's squared norm, and into `out` its product with `y`. */
  abstract survey(y: Vector, out: Vector): Vector;
  /** The listed columns, with each row times its entry of `scales`. */
  abstract scaled(list: Int32Array, scales: Vector): Matrix;
  /** Runs the kernel of `moments` on these arguments. */
  protected abstract measure(...operands: Moments): void;
  /** Runs the kernel of `gram` on these arguments. */
  protected abstract multiply(...operands: Operands): void;

  apply(x: Vector, out: Vector): void {
    const support = new Int32Array(supportOf(x));
    this.combine(support, gather(x, support), out);
  }

  /** The products of the listed columns from place `from` on with all. Those above the diagonal are undefined. */
  gram(list: Int32Array, from: number, weights: Vector): DenseMatrix {
    const out = new DenseMatrix(list.length - from, list.length);
    const [address, stride] = this.stageGram(list, from, weights);
    for (let l = 0; l < out.rows; l++) fetch(address + l * stride, out.row(l));
    return out;
  }

  /** As `gram`, but it leaves the rows in a temporary, with `target` open beside it. */
  stageGram(
    list: Int32Array,
    from: number,
    weights: Vector,
    target?: Block,
  ): [address: number, stride: number] {
    const lefts = 8 * Math.ceil((list.length - from) / 8);
    const stride = from + lefts + (from % 2);
    const padded = new Int32Array(stride).fill(list.at(-1) ?? 0);
    padded.set(list);
    open(this.block, target);
    const result = reserve(lefts * stride);
    heap().fill(0, result, result + lefts * stride);
    this.multiply(stageIndices(padded), from, lefts, this.stageRows(weights), result, stride);
    return [result, stride];
  }

  /** Each listed column's product with `y`, and its weighted one with itself. */
  moments(list: Int32Array, y: Vector, weights: Vector, products: Vector, squares?: Vector): void {
    const { length } = list;
    open(this.block);
    const result = reserve(2 * length);
    this.measure(
      length,
      stageIndices(list),
      this.stageRows(y),
      this.stageRows(weights),
      result,
      result + length,
    );
    fetch(result, products, length);
    if (squares) fetch(result + length, squares, length);
  }

  private stageRows(values: Vector): number {
    const address = reserve(this.height);
    heap()
      .fill(0, address + this.rows, address + this.height)
      .set(values, address);
    return address;
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.block.discard();
  }
}

type Operands = [list: number, from: number, lefts: number, weights: number, out: number, stride: number];

class Dense extends WeightedColumns {
  readonly productWork = this.rows * this.columns;
  /** The columns, their squares and shifts, and room for a band of rows. */
  protected readonly block: Block;

  constructor(
    private readonly matrix: DenseMatrix,
    private readonly shifts: Vector,
  ) {
    super(matrix);
    const { rows, columns, height } = this;
    this.mayRound = rows >= ROUNDED.rows && rows * columns >= ROUNDED.entries;
    const load = (memory: Float64Array, address: number): void => {
      const squares = address + height * columns;
      const band = squares + 2 * columns;
      memory.fill(0, squares, band).set(shifts, squares + columns);
      for (let top = 0; top < rows; top += BAND) {
        const [count, padded] = [Math.min(BAND, rows - top), Math.min(BAND, height - top)];
        memory.set(matrix.data.subarray(top * columns, (top + count) * columns), band);
        for (let i = count; i < padded; i++) memory.set(shifts, band + i * columns);
        storeBandKernel(padded / 2, columns, band, squares + columns, address + top, height, squares);
      }
    };
    this.block = new Block((height + 2 + Math.min(BAND, height)) * columns, load, true);
  }

  workOn(list: Int32Array): number {
    return list.length * (this.rows + COLUMN_CALL);
  }

  gramWork(list: Int32Array): number {
    return this.workOn(list) * (2 + list.length / (this.mayRound ? 20 : 5));
  }

  arrange(list: number[]): number[] {
    return list;
  }

  combine(list: Int32Array, shares: Vector, out: Vector): void {
    const { rows, height, block } = this;
    open(block);
    const [total, listed, moving] = [reserve(height), reserve(list.length / 2 + 2), reserve(list.length + 4)];
    const h = heap().fill(0, total, total + height);
    const indices = new Int32Array(h.buffer, 8 * listed, list.length + 4);
    let count = 0;
    for (let c = 0; c < list.length; c++) {
      if (shares[c] === 0) continue;
      indices[count] = list[c];
      h[moving + count++] = shares[c];
    }
    for (; count % 4 !== 0; count++) [indices[count], h[moving + count]] = [indices[count - 1], 0];
    addListedKernel(count, listed, moving, height, block.address, total);
    fetch(total, out, rows);
  }

  applyTransposed(y: Vector, out: Vector): void {
    open(this.block);
    const result = reserve(this.columns);
    gemvKernel(this.columns, this.rows, this.block.address, this.height, stage(y), result);
    fetch(result, out);
  }

  survey(y: Vector, out: Vector): Vector {
    this.applyTransposed(y, out);
    const squares = this.block.address + this.height * this.columns;
    return heap().slice(squares, squares + this.columns);
  }

  scaled(list: Int32Array, scales: Vector): Matrix {
    const { matrix, shifts } = this;
    return DenseMatrix.from(
      this.rows,
      list.length,
      (i, c) => scales[i] * (matrix.get(i, list[c]) - shifts[list[c]]),
    );
  }

  protected measure(...operands: Moments): void {
    denseMomentsKernel(...operands, this.height, this.block.address);
  }

  protected multiply(...operands: Operands): void {
    const { height, block } = this;
    const [list, from, lefts, weights, out, stride] = operands;
    if (this.mayRound) {
      roundedGramKernel(...operands, reserve(roundedGramWorkspace(stride)), height, block.address);
      return;
    }
    const [scaled, workspace] = [reserve(stride * CHUNK), reserve(GEMM_WORKSPACE)];
    const h = heap();
    const listed = new Int32Array(h.buffer, 8 * list, stride);
    for (let i = weights; i < weights + height; i++) h[i] = Math.sqrt(h[i]);
    for (let top = 0; top < height; top += CHUNK) {
      const depth = Math.min(CHUNK, height - top);
      for (let c = 0, at = scaled; c < stride; c++)
        for (let i = 0, column = block.address + listed[c] * height + top; i < depth; i++)
          h[at++] = h[column + i] * h[weights + top + i];
      // biome-ignore format: one operand a line
      gemmKernel(
        lefts, stride, depth, 1,
        scaled + from * depth, depth, 1,
        scaled, 1, depth,
        out, stride, from === 0 ? 1 : 0, workspace,
      );
    }
  }
}

export class SparseWeightedColumns extends WeightedColumns {
  readonly productWork: number;
  protected readonly block: Block;
  private readonly pinned: PinnedSparse;

  constructor(matrix: SparseMatrix) {
    super(matrix);
    this.pinned = new PinnedSparse(matrix);
    this.block = this.pinned.block;
    this.productWork = SPARSE_ENTRY * matrix.values.length + matrix.columns;
  }

  private get addresses(): [starts: number, rows: number, values: number] {
    const { address } = this.block;
    return [address + this.pinned.startsOffset, address + this.pinned.rowsOffset, address];
  }

  workOn(list: Int32Array): number {
    const { columnStarts } = this.pinned.matrix;
    let entries = list.length;
    for (const j of list) entries += columnStarts[j + 1] - columnStarts[j];
    return SPARSE_ENTRY * entries;
  }

  gramWork(list: Int32Array): number {
    return this.workOn(list) * (4 + list.length / 10);
  }

  /** A column's entries are read once for each strip of later ones. */
  arrange(list: number[]): number[] {
    const { columnStarts } = this.pinned.matrix;
    return list.sort((i, j) => columnStarts[i + 1] - columnStarts[i] - columnStarts[j + 1] + columnStarts[j]);
  }

  combine(list: Int32Array, shares: Vector, out: Vector): void {
    this.pinned.addColumns(list, shares, list.length, out.fill(0));
  }

  applyTransposed(y: Vector, out: Vector): void {
    this.pinned.applyTransposed(y, out);
  }

  survey(y: Vector, out: Vector): Vector {
    const squares = new Float64Array(this.columns);
    this.moments(upTo(this.columns), y, new Float64Array(this.rows).fill(1), out, squares);
    return squares;
  }

  scaled(list: Int32Array, scales: Vector): Matrix {
    const matrix = this.pinned.matrix.selectColumns(list);
    for (let k = 0; k < matrix.values.length; k++) matrix.values[k] *= scales[matrix.rowIndices[k]];
    return matrix;
  }

  /** outᶜ ← ⟨column(listᶜ), y⟩ */
  correlate(list: Int32Array, y: Vector, out: Vector): void {
    this.pinned.dotColumns(list, list.length, y, out);
  }

  /** `weightedSweepKernel`, which moves `x` and `pulls`. */
  sweep(
    order: Int32Array,
    list: Int32Array,
    x: Vector,
    terms: [prices: Vector, curvatures: Vector, units: Vector],
    pulls: Vector,
    weights: Vector,
  ): number {
    open(this.block);
    const [entries, staged] = [stage(x), stage(pulls)];
    const [prices, curvatures, units] = terms.map((vector) => stage(vector));
    // biome-ignore format: the list, its entries, the rows, the matrix
    const change = weightedSweepKernel(
      order.length, stageIndices(order), stageIndices(list),
      entries, prices, curvatures, units,
      staged, stage(weights),
      ...this.addresses,
    );
    fetch(entries, x);
    fetch(staged, pulls);
    return change;
  }

  protected measure(...operands: Moments): void {
    sparseMomentsKernel(...operands, ...this.addresses);
  }

  protected multiply(...operands: Operands): void {
    const workspace = reserve(8 * this.rows);
    heap().fill(0, workspace, workspace + 8 * this.rows);
    sparseWeightedGramKernel(...operands, workspace, ...this.addresses);
  }
}
