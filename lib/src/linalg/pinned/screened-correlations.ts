import type { DenseMatrix } from "../dense.js";
import { dotKernel } from "../kernels/blas.js";
import { open, stage } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import { CoarseColumns } from "./coarse-columns.js";
import type { PinnedMatrix } from "./dense.js";
import type { Design } from "./design.js";

/** A smaller matrix stays in the cache, where exact products are quick. */
const LEAST_ENTRIES = 2 ** 17;
/** Below this, squares may have lost digits to underflow. */
const LEAST_SQUARES = 1e-280;

/** Aᵀr for a dense design: exact wherever it could move an entry, and a 16-bit estimate elsewhere. */
export class ScreenedCorrelations {
  readonly values: Vector;
  /** A bound on each value's error. */
  private readonly errors: Vector;
  private readonly norms: Vector;
  private readonly coarse: CoarseColumns;

  static suits({ dense, squares }: Design): boolean {
    return (
      dense !== undefined &&
      dense.data.length >= LEAST_ENTRIES &&
      squares.every((value) => value === 0 || value > LEAST_SQUARES)
    );
  }

  constructor(private readonly design: Design) {
    const { columns, squares } = design;
    this.values = new Float64Array(columns);
    this.errors = new Float64Array(columns);
    this.norms = squares.map(Math.sqrt);
    this.coarse = new CoarseColumns(
      design.dense as DenseMatrix,
      this.norms.map((length) => (length > 0 ? 1 / length : 0)),
    );
  }

  estimate(residual: Vector): void {
    const { values, errors, norms } = this;
    const error = this.coarse.correlate(residual, values);
    for (let j = 0; j < values.length; j++) {
      values[j] = norms[j] > 0 ? norms[j] * values[j] : 0;
      errors[j] = norms[j] * error;
    }
  }

  /** Makes the values exact on the support of `x`, and where a step could pass `level` times its threshold. */
  refine(residual: Vector, x: Vector, level: number, thresholds: Vector): void {
    const { values, errors } = this;
    const { rows, squares } = this.design;
    const { block } = this.design.storage as PinnedMatrix;
    open(block);
    const staged = stage(residual);
    for (let j = 0; j < values.length; j++) {
      if (errors[j] === 0) continue;
      if (x[j] === 0 && Math.abs(values[j]) + errors[j] < level * thresholds[j] * squares[j]) continue;
      values[j] = dotKernel(rows, block.address + j * rows, staged);
      errors[j] = 0;
    }
  }
}
