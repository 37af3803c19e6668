import type { DenseMatrix } from "../dense.js";
import { addRowsKernel } from "../kernels/blas.js";
import { choleskySolveKernel } from "../kernels/factor.js";
import { factorIndependentKernel, sweepGroupsKernel } from "../kernels/groups.js";
import { fetch, heap, open, reserve, stage, stageIndices } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

/** A pivot below this share of its entry is rounding error. */
const LEAST_PIVOT = 1e-14;

const viewOf = (address: number, length: number): Vector => heap().subarray(address, address + length);

/** Overwrites the lower triangle of a Gram matrix with its Cholesky factor, in which dependent columns are zero. */
export function factorGram({ rows, data }: DenseMatrix): void {
  open();
  const lower = stage(data);
  factorIndependentKernel(rows, lower, LEAST_PIVOT, reserve(rows));
  fetch(lower, data);
  for (let at = 0; at < data.length; at += rows + 1) if (data[at] === Infinity) data[at] = 0;
}

/** A group lasso on a Gram matrix, in kernel memory. It and its views last until the next kernel call from elsewhere. */
export class GroupSweeps {
  /** Row by row. The caller writes it, and a bound on each group's curvature. */
  readonly H: Vector;
  readonly curvatures: Vector;
  readonly x: Vector;
  /** Minus the gradient of the quadratic at `x`. */
  readonly pulls: Vector;
  /** What `move` takes in, and what `solve` works on. */
  readonly changes: Vector;
  /** Room for the matrix of `factor`. */
  readonly lower: Vector;
  private readonly at: Record<
    "offsets" | "levels" | "curvatures" | "H" | "x" | "pulls" | "changes" | "lower" | "work",
    number
  >;

  /** @param offsets Group k is the unknowns from `offsets[k]` up to `offsets[k + 1]`. */
  constructor(offsets: Int32Array, levels: Vector, x: Vector, pulls: Vector) {
    const size = x.length;
    open();
    const at = {
      offsets: stageIndices(offsets),
      levels: stage(levels),
      curvatures: reserve(levels.length),
      x: stage(x),
      pulls: stage(pulls),
      changes: reserve(size),
      work: reserve(size),
      H: reserve(size * size),
      lower: reserve(size * size),
    };
    this.at = at;
    this.H = viewOf(at.H, size * size);
    this.curvatures = viewOf(at.curvatures, levels.length);
    this.x = viewOf(at.x, size);
    this.pulls = viewOf(at.pulls, size);
    this.changes = viewOf(at.changes, size);
    this.lower = viewOf(at.lower, size * size);
  }

  /** A proximal gradient step on each group in turn. Returns about twice what it has gained. */
  sweep(): number {
    const { offsets, levels, curvatures, H, x, pulls, changes } = this.at;
    const groups = this.curvatures.length;
    return sweepGroupsKernel(groups, offsets, levels, curvatures, this.x.length, H, x, pulls, changes);
  }

  /** pulls ← pulls − H·changes */
  move(): void {
    const { length } = this.x;
    addRowsKernel(length, length, -1, this.at.H, length, this.at.changes, this.at.pulls);
  }

  /** Factors the lower triangle of this size in `lower`. */
  factor(size: number): void {
    factorIndependentKernel(size, this.at.lower, LEAST_PIVOT, this.at.work);
  }

  /** Solves by that factor for the first `size` of `changes`, in place. Dependent unknowns get 0. */
  solve(size: number): void {
    choleskySolveKernel(size, this.at.lower, this.at.changes);
  }
}
