import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";
import { sweepColumnsKernel } from "../kernels/groups.js";
import { Block, fetch, heap, open, reserve, stage, stageIndices } from "../kernels/heap.js";
import {
  addListedKernel,
  dotListedKernel,
  gramOfListedKernel,
  STRIP,
  squareListedKernel,
} from "../kernels/listed.js";
import { sparseWeightedGramKernel } from "../kernels/weighted-products.js";
import type { SparseMatrix } from "../sparse.js";
import type { Vector } from "../vector.js";
import { PinnedSparse } from "./sparse.js";

/** A matrix for products with a few listed columns at a time. */
export interface ListedColumns {
  readonly rows: number;
  readonly columns: number;
  /** The multiply-adds of a product with these columns, at the speed of the dense kernels. */
  workOn(list: Int32Array): number;

  /** out ← Σ weightsᶜ·column(listᶜ) */
  combine(list: Int32Array, weights: Vector, out: Vector): void;
  /** outᶜ ← ⟨column(listᶜ), y⟩ */
  correlate(list: Int32Array, y: Vector, out: Vector): void;
  /** The products, weighted by row, of the listed columns from place `from` on with all, row by row. Those above the diagonal are undefined. */
  gram(list: Int32Array, from: number, weights: Vector): Vector;
  /** The diagonal of that. */
  squares(weights: Vector, list: Int32Array): Vector;
  /** Gives up the memory; it must not be used again. */
  discard(): void;
}

/** The rows from `from` up to `count` of a lower triangle, which begin at `address`. */
function fetchLower(address: number, stride: number, from: number, count: number): Vector {
  const [h, out] = [heap(), pooledZeros((count - from) * count)];
  for (let c = 0; c < count - from; c++)
    for (let d = 0; d <= from + c; d++) out[c * count + d] = h[address + c * stride + d];
  return out;
}

export class DenseColumns implements ListedColumns {
  /** The rows, with the zeros that make them a multiple of 4. */
  private readonly height: number;
  private readonly block: Block;

  /** @param write Puts the columns into `out`, one every `height` entries. It may be called again. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    write: (out: Vector, height: number) => void,
  ) {
    const height = 4 * Math.ceil(rows / 4);
    const load = (memory: Float64Array, address: number): void => {
      const out = memory.subarray(address, address + height * columns);
      write(out, height);
      for (let i = rows; i < height; i++) for (let at = i; at < out.length; at += height) out[at] = 0;
    };
    this.height = height;
    this.block = new Block(height * columns, load, true);
  }

  workOn(list: Int32Array): number {
    return list.length * (this.rows + 50);
  }

  private stageRows(y: Vector): number {
    const address = reserve(this.height);
    const h = heap();
    for (let i = this.rows; i < this.height; i++) h[address + i] = 0;
    h.set(y, address);
    return address;
  }

  combine(list: Int32Array, weights: Vector, out: Vector): void {
    const { height, block } = this;
    open(block);
    const total = reserve(height);
    heap().fill(0, total, total + height);
    addListedKernel(list.length, stageIndices(list), stage(weights), height, block.address, total);
    fetch(total, out, this.rows);
  }

  private reduce(product: typeof dotListedKernel, list: Int32Array, y: Vector, out: Vector): Vector {
    open(this.block);
    const result = reserve(list.length);
    product(list.length, stageIndices(list), result, this.height, this.block.address, this.stageRows(y));
    fetch(result, out, list.length);
    return out;
  }

  correlate(list: Int32Array, y: Vector, out: Vector): void {
    this.reduce(dotListedKernel, list, y, out);
  }

  gram(list: Int32Array, from: number, weights: Vector): Vector {
    const { height, block } = this;
    const count = list.length;
    const length = (count - from + 3) * (count + 1);
    open(block);
    const result = reserve(length);
    heap().fill(0, result, result + length);
    // biome-ignore format: the columns, then the rest
    gramOfListedKernel(
      count, stageIndices(list), from, height, block.address,
      this.stageRows(weights), result, reserve(STRIP),
    );
    return fetchLower(result, count + 1, from, count);
  }

  squares(weights: Vector, list: Int32Array): Vector {
    return this.reduce(squareListedKernel, list, weights, pooledZeros(list.length));
  }

  discard(): void {
    this.block.discard();
  }
}

export class SparseColumns implements ListedColumns {
  readonly rows: number;
  readonly columns: number;
  private readonly pinned: PinnedSparse;

  constructor(private readonly matrix: SparseMatrix) {
    [this.rows, this.columns, this.pinned] = [matrix.rows, matrix.columns, new PinnedSparse(matrix)];
  }

  workOn(list: Int32Array): number {
    const { columnStarts } = this.matrix;
    let entries = 0;
    for (let c = 0; c < list.length; c++) entries += columnStarts[list[c] + 1] - columnStarts[list[c]];
    return this.rows + 3 * entries + 10 * list.length;
  }

  combine(list: Int32Array, weights: Vector, out: Vector): void {
    this.pinned.addColumns(list, weights, list.length, out.fill(0));
  }

  correlate(list: Int32Array, y: Vector, out: Vector): void {
    this.pinned.dotColumns(list, list.length, y, out);
  }

  gram(list: Int32Array, from: number, weights: Vector): Vector {
    const { block, startsOffset, rowsOffset } = this.pinned;
    // The kernel takes eight columns at a time.
    const lefts = 8 * Math.ceil((list.length - from) / 8);
    const stride = from + lefts;
    const padded = pooledIndices(stride).fill(list[list.length - 1]);
    padded.set(list);
    open(block);
    const [result, workspace, { address }] = [reserve(lefts * stride), reserve(8 * this.rows), block];
    heap().fill(0, workspace, workspace + 8 * this.rows);
    // biome-ignore format: the products, then the matrix
    sparseWeightedGramKernel(
      stageIndices(padded), from, lefts, stage(weights), result, stride, workspace,
      address + startsOffset, address + rowsOffset, address,
    );
    return fetchLower(result, stride, from, list.length);
  }

  squares(weights: Vector, list: Int32Array): Vector {
    const { columnStarts, rowIndices, values } = this.matrix;
    const out = pooledZeros(list.length);
    for (let c = 0; c < out.length; c++) {
      let total = 0;
      for (let k = columnStarts[list[c]], end = columnStarts[list[c] + 1]; k < end; k++)
        total += weights[rowIndices[k]] * values[k] * values[k];
      out[c] = total;
    }
    return out;
  }

  /**
   * Coordinate descent on ½ΔᵀHΔ − ⟨pulls, Δ⟩ + Σ levelᶜ|startᶜ + Δᶜ|, where H is the listed columns' `gram`, with a ridge on all but column 0.
   * @param goesOn Is told about twice the gain of each sweep.
   */
  descend(
    list: Int32Array,
    weights: Vector,
    ridge: number,
    { levels, start, pulls }: Record<"levels" | "start" | "pulls", Vector>,
    goesOn: (gain: number) => boolean,
  ): Vector {
    const { block, startsOffset, rowsOffset } = this.pinned;
    const squares = this.squares(weights, list);
    open(block);
    const [chosen, x, bent] = [stageIndices(list), stage(start), reserve(this.rows)];
    const [levelsAt, curvatures, pullsAt, weightsAt] = [levels, squares, pulls, weights].map(stage);
    heap().fill(0, bent, bent + this.rows);
    const { address } = block;
    // biome-ignore format: the model, then the matrix
    const sweep = (): number => sweepColumnsKernel(
      list.length, chosen, levelsAt, curvatures, ridge, x, pullsAt,
      address + startsOffset, address + rowsOffset, address, weightsAt, bent,
    );
    while (goesOn(sweep()));
    const out = pooledZeros(list.length);
    fetch(x, out);
    return out;
  }

  discard(): void {
    this.pinned.discard();
  }
}
