import { Random } from "../../core/random.js";
import { coordinateSweepKernel, TERMS } from "../kernels/coordinate.js";
import { heap, open, reserve } from "../kernels/heap.js";
import { hingeExcessKernel, hingeStepKernel } from "../kernels/hinge.js";
import { dotColumnsKernel } from "../kernels/sparse.js";
import { dot, type Vector } from "../vector.js";
import type { PinnedSparse } from "./sparse.js";

/** Steps on one working set. More spare checks of all columns, and let newcomers in later. */
const STEPS_PER_ROUND = 15;
/** The ADMM's penalty is kept such that a projection raises a margin by at most this. */
const WIDTH = 1;
/** The most that λ changes in a step, and its range below the value that leaves every weight zero. */
const MAX_RESCALING = 1.25;
const LAMBDA_RANGE = 1e-6;
/** A zero weight joins a round if its correlation is within this share of its price. */
const NEARLY_ACTIVE = 0.8;

/**
 * ADMM for min Σcⱼ|wⱼ| subject to Σ(1 − zᵢ)⁺ ≤ allowance and z = A·w. A step is one sweep of coordinate descent on w,
 * and a projection of z by one Newton step. Its vectors are temporaries in kernel memory, so no other kernel call may come between rounds.
 */
export class HingeAdmm {
  readonly w: Vector;
  lambda: number;
  private readonly random = new Random();
  private readonly squares: Vector;
  private readonly length: number;
  private readonly target: number;
  private readonly residual: number;
  private readonly dual: number;
  private readonly terms: number;
  private readonly order: number;
  private readonly values: number;
  private readonly excess: number;

  constructor(
    private readonly A: PinnedSparse,
    private readonly costs: Vector,
    private readonly allowance: number,
    private readonly largest: number,
  ) {
    const { rows, columns, columnStarts, values } = A.matrix;
    this.lambda = largest / 2;
    this.w = new Float64Array(columns);
    this.squares = this.w.map((_, j) => {
      const column = values.subarray(columnStarts[j], columnStarts[j + 1]);
      return dot(column, column);
    });
    this.length = rows + (rows % 2);
    open(A.block);
    [this.target, this.residual, this.dual] = [0, 1, 2].map(() => reserve(rows + 1));
    [this.terms, this.order, this.values] = [TERMS, 1, 1].map((each) => reserve(each * columns));
    this.excess = reserve(2);
    heap().fill(0, this.target, this.excess);
    // The example that pads an odd count lies on its margin, where it has no effect.
    heap()[this.target + rows] = 1;
  }

  /** Projects the margins, and rescales the penalty, and with it λ, so that the projection keeps its width. */
  private project(): void {
    const { length, target, residual, dual, excess, largest } = this;
    const h = heap();
    hingeExcessKernel(length, WIDTH, target, residual, dual, excess);
    const needed = h[excess + 1] > 0 ? 1 + (h[excess] - this.allowance) / (h[excess + 1] * WIDTH) : 0;
    const ratio = Math.min(MAX_RESCALING, Math.max(1 / MAX_RESCALING, needed));
    const lambda = Math.min(largest, Math.max(LAMBDA_RANGE * largest, this.lambda / ratio));
    hingeStepKernel(length, (WIDTH * this.lambda) / lambda, lambda / this.lambda, target, residual, dual);
    this.lambda = lambda;
  }

  /** One pass of coordinate descent. In a fixed order, correlated columns would keep the iteration circling. */
  private sweep(chosen: number[]): void {
    const { A, w, squares, costs, terms, values, residual } = this;
    const { address } = A.block;
    const h = heap();
    const order = new Int32Array(h.buffer, 8 * this.order, chosen.length);
    for (let c = 0; c < order.length; c++) {
      const other = Math.floor(this.random.uniform() * (c + 1));
      order[c] = order[other];
      order[other] = chosen[c];
    }
    for (let c = 0, term = terms; c < order.length; c++, term += TERMS) {
      const j = order[c];
      h[values + c] = w[j];
      h[term] = squares[j];
      h[term + 2] = h[term + 3] = (WIDTH * this.lambda * costs[j]) / squares[j];
    }
    const [starts, rows] = [A.dense ? -1 : address + A.startsOffset, address + A.rowsOffset];
    // biome-ignore format: the working set, then the matrix
    coordinateSweepKernel(
      order.length, this.order, terms, values, 1, 0, 0,
      A.rows, starts, rows, address, residual,
    );
    for (let c = 0; c < order.length; c++) w[order[c]] = h[values + c];
  }

  /** The columns that are active or nearly so. */
  private workingSet(): number[] {
    const { A, w, squares, costs, values } = this;
    const { address } = A.block;
    const h = heap();
    const [starts, rows] = [address + A.startsOffset, address + A.rowsOffset];
    dotColumnsKernel(w.length, -1, values, starts, rows, address, this.residual);
    const price = NEARLY_ACTIVE * WIDTH * this.lambda;
    const chosen: number[] = [];
    for (let j = 0; j < w.length; j++) {
      if (squares[j] > 0 && (w[j] !== 0 || Math.abs(h[values + j]) >= price * costs[j])) chosen.push(j);
    }
    return chosen;
  }

  round(): void {
    let chosen: number[] | undefined;
    for (let step = 0; step < STEPS_PER_ROUND; step++) {
      this.project();
      chosen ??= this.workingSet();
      this.sweep(chosen);
    }
  }
}
