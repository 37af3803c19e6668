import { gradientTransposedKernel, shrinkGradientKernel } from "../kernels/gradient.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

export interface Grid {
  readonly rows: number;
  readonly columns: number;
  /** Whether the differences past an edge are taken to the opposite one. */
  readonly wraps: boolean;
}

export interface Shrinking {
  readonly threshold: number;
  /** Each pixel's own multiple of the threshold. */
  readonly weights: Vector | undefined;
  readonly p: number;
}

/** The state of a splitting on an image's gradient, which stays in kernel memory for as long as only steps use it. */
export class GradientSteps {
  private readonly block: Block;
  private readonly copy: Vector;
  private isInBlock = true;

  constructor(private readonly grid: Grid) {
    this.copy = new Float64Array(4 * grid.rows * grid.columns);
    this.block = new Block(this.copy.length);
  }

  /** z and then the target. They may be changed until the next step. */
  state(): Vector {
    if (this.isInBlock) {
      open(this.block);
      fetch(this.block.address, this.copy);
      this.isInBlock = false;
    }
    return this.copy;
  }

  /** See `shrinkGradientKernel`. */
  advance(x: Vector, { threshold, weights, p }: Shrinking, relaxation: number, ratio: number): void {
    const { rows, columns, wraps } = this.grid;
    const state = this.opened();
    const [image, levels] = [stage(x), weights ? stage(weights) : 0];
    const hasWeights = Number(weights !== undefined);
    shrinkGradientKernel(
      rows,
      columns,
      Number(wraps),
      image,
      state,
      hasWeights,
      levels,
      threshold,
      1 - p,
      relaxation,
      ratio,
    );
  }

  /** out ← Dᵀ·target */
  pull(out: Vector): void {
    const { rows, columns } = this.grid;
    const target = this.opened() + 2 * out.length;
    const result = reserve(out.length);
    gradientTransposedKernel(rows, columns, target, result);
    fetch(result, out);
  }

  private opened(): number {
    open(this.block);
    if (!this.isInBlock) heap().set(this.copy, this.block.address);
    this.isInBlock = true;
    return this.block.address;
  }
}
