import type { DenseMatrix } from "../dense.js";
import { coarseProductsKernel, roundRowPairKernel } from "../kernels/coarse.js";
import { Block, heap, open, reserve } from "../kernels/heap.js";
import { maxAbs, norm, type Vector } from "../vector.js";

/** The length that columns and vectors are scaled to. By Cauchy-Schwarz, their products then fit 32 bits. */
const UNIT = 2 ** 15 - 1;

/** The unit columns of a matrix, rounded to 16 bits: a quarter of the memory to read, and a known error. */
export class CoarseColumns {
  private readonly width: number;
  private readonly pairs: number;
  /** The rounded rows, then room for the scales and two rows to round. */
  private readonly block: Block;

  /** Whether the scales stay finite. */
  static canScale(inverseNorms: Vector): boolean {
    return Number.isFinite(UNIT * maxAbs(inverseNorms));
  }

  /** `matrix` must not change while this is in use. */
  constructor(
    private readonly matrix: DenseMatrix,
    inverseNorms: Vector,
  ) {
    const { rows, columns, data } = matrix;
    const width = 4 * Math.ceil(columns / 4);
    this.width = width;
    this.pairs = 4 * Math.ceil(rows / 8);
    const length = (this.pairs * width) / 2;
    // The padding holds arbitrary integers: spare rows meet zeros, and spare columns are not read.
    const load = (memory: Float64Array, address: number): void => {
      const scales = address + length;
      const pair = scales + width;
      for (let j = 0; j < columns; j++) memory[scales + j] = UNIT * inverseNorms[j];
      for (let i = 0; i < rows; i += 2) {
        memory.set(data.subarray(i * columns, (i + 2) * columns), pair);
        roundRowPairKernel(width, pair, pair + columns, scales, address + (i * width) / 4);
      }
    };
    this.block = new Block(length + 3 * width, load, true);
  }

  discard(): void {
    this.block.discard();
  }

  /** Estimates the inner product of each unit column with `y`, and returns a bound on the error. */
  correlate(y: Vector, out: Vector): number {
    const { rows, columns } = this.matrix;
    const length = norm(y) || 1;
    open(this.block);
    const weights = reserve(this.pairs / 2);
    const products = reserve(this.width / 2);
    const { buffer } = heap();
    const shorts = new Int16Array(buffer, 8 * weights, 2 * this.pairs).fill(0, rows);
    let total = 0;
    let missed = 0;
    for (let i = 0; i < rows; i++) {
      const scaled = UNIT * (y[i] / length);
      shorts[i] = Math.floor(scaled + 0.5);
      total += Math.abs(shorts[i]);
      missed += (scaled - shorts[i]) ** 2;
    }
    coarseProductsKernel(this.pairs, this.width, this.block.address, weights, products);
    const sums = new Int32Array(buffer, 8 * products, columns);
    const scale = length / UNIT ** 2;
    for (let j = 0; j < columns; j++) out[j] = scale * sums[j];
    // Half a unit for each entry of the column, Cauchy-Schwarz for the rounding of y, and 1 for that of doubles.
    return scale * (total / 2 + UNIT * Math.sqrt(missed) + 1);
  }
}
