/** Bayesian regressions for the two sides of a factorisation, each on the other's first and second moments. */
import { DenseMatrix } from "../dense.js";
import { fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import { addMomentsKernel, posteriorKernel } from "../kernels/moments.js";
import type { Vector } from "../vector.js";
import type { PinnedSparse } from "./sparse.js";

/** What the members of one side share. Each has a Gaussian vector, and a weight on its entries' squared errors. */
export interface SidePrior {
  readonly precision: DenseMatrix;
  /** The precision times the mean. */
  readonly pull: Vector;
  readonly weights: Vector;
  /** A member's next weight, from its expected squared error under the other side's weights. */
  reweigh(member: number, squares: number): number;
  /** The weight on a member's covariance, in the moments that the other side sees. */
  readonly shrinkage: number;
}

export interface SidePosterior {
  /** A row for each member. */
  readonly means: DenseMatrix;
  readonly weights: Vector;
  /** The mean of the members' second moments. */
  readonly moment: DenseMatrix;
}

/** The doubles of a member's record: the lower triangle of its second moment, its mean and 1, each times its weight. */
export const recordLength = (size: number): number => ((size * (size + 1)) >> 1) + size + 1;

/** Solves the members of one side in kernel memory, so it lasts only until the next `open`. */
class SideSolver {
  private readonly size: number;
  private readonly system: number;
  private readonly precision: number;
  private readonly pull: number;
  private readonly total: number;
  private readonly means: DenseMatrix;
  private readonly weights: Vector;

  constructor(private readonly prior: SidePrior) {
    this.size = prior.pull.length;
    this.system = reserve((this.size + 2) ** 2);
    this.precision = stage(prior.precision.data);
    this.pull = stage(prior.pull);
    this.total = stage(new Float64Array(recordLength(this.size)));
    this.means = new DenseMatrix(prior.weights.length, this.size);
    this.weights = prior.weights.slice();
  }

  /** Turns the sum of the records that a member's entries meet into its own record. */
  solve(h: Float64Array, member: number, record: number): void {
    const { size, prior, precision, pull, total, system } = this;
    const squares = posteriorKernel(
      size,
      record,
      this.weights[member],
      prior.shrinkage,
      precision,
      pull,
      total,
      system,
    );
    const weight = prior.reweigh(member, Math.max(0, squares));
    const end = record + recordLength(size);
    const means = this.means.data;
    for (let i = 0; i < size; i++) means[member * size + i] = h[end - 1 - size + i];
    for (let at = record; at < end; at++) h[at] *= weight;
    this.weights[member] = weight;
  }

  posterior(h: Float64Array): SidePosterior {
    const { size, total, means, weights } = this;
    const lower = (i: number, j: number): number => h[total + (i * (i + 1)) / 2 + j] / means.rows;
    return {
      means,
      weights,
      moment: DenseMatrix.from(size, size, (i, j) => lower(Math.max(i, j), Math.min(i, j))),
    };
  }
}

/**
 * Updates the posterior of each column of `data`, and then of each row. Only the rows' records are ever stored, so the
 * rows should be the fewer.
 * @param records A row's record in each row; it is overwritten.
 */
export function updatePosteriors(
  data: PinnedSparse,
  records: DenseMatrix,
  rowPrior: SidePrior,
  columnPrior: SidePrior,
): [rows: SidePosterior, columns: SidePosterior] {
  const [size, length] = [rowPrior.pull.length, records.columns];
  const { columnStarts } = data.matrix;
  open(data.block);
  const [values, indices] = [data.block.address, data.block.address + data.rowsOffset];
  const [rows, columns] = [new SideSolver(rowPrior), new SideSolver(columnPrior)];
  const [known, sums, own] = [stage(records.data), reserve(records.data.length), reserve(length)];
  const h = heap().fill(0, sums, sums + records.data.length);
  for (let j = 0; j < data.columns; j++) {
    const [first, end] = [columnStarts[j], columnStarts[j + 1]];
    h.fill(0, own, own + length);
    addMomentsKernel(first, end, indices, values, size, known, length, own, 0);
    columns.solve(h, j, own);
    addMomentsKernel(first, end, indices, values, size, own, 0, sums, length);
  }
  for (let i = 0; i < data.rows; i++) rows.solve(h, i, sums + i * length);
  fetch(sums, records.data);
  return [rows.posterior(h), columns.posterior(h)];
}
