import type { LinearOperator } from "../../linalg/operator.js";
import { GradientSteps, type Grid, type Shrinking } from "../../linalg/pinned/gradient-steps.js";
import type { Vector } from "../../linalg/vector.js";
import { Power } from "../../numeric/power.js";
import type { DiagonalForm } from "./prior.js";
import { ProxSplit, Split } from "./split.js";

/** On a gradient a size is the length of a pair, and a kernel takes the whole step in one pass. */
class GradientSplit extends Split {
  private readonly steps: GradientSteps;

  constructor(
    analysis: LinearOperator,
    grid: Grid,
    private readonly shrinking: Shrinking,
  ) {
    super(analysis, 1);
    this.steps = new GradientSteps(grid);
  }

  get z(): Vector {
    return this.steps.state().subarray(0, this.operator.rows);
  }

  get target(): Vector {
    return this.steps.state().subarray(this.operator.rows);
  }

  advance(x: Vector, relaxation: number, ratio: number): void {
    this.steps.advance(x, this.shrinking, relaxation, ratio);
  }

  override pull(out: Vector): void {
    this.steps.pull(out);
  }
}

/**
 * Shortens each size t by threshold·(t/threshold)^(p−1), the slope of ℓp there, down to zero at most. At p = 1 this is the prox
 * of ℓ1. Below, it is Chartrand's p-shrinkage: unlike the prox of ℓp it has no jump, so a search by it does not stick.
 */
export class Shrinkage implements Shrinking {
  threshold = 1;
  weights: Vector | undefined;
  p = 1;
  private power = new Power(0, 0);

  /** The split that shrinks the form's sizes. */
  splitOf({ analysis, grid }: DiagonalForm): Split {
    return grid
      ? new GradientSplit(analysis, grid, this)
      : new ProxSplit(analysis, 1, (input, z) => this.apply(input, z));
  }

  private apply(input: Vector, out: Vector): void {
    if (this.power.p !== 1 - this.p) this.power = new Power(1 - this.p, Infinity);
    const { threshold, weights, power } = this;
    for (let j = 0; j < input.length; j++) {
      const ratio = (weights ? threshold * weights[j] : threshold) / Math.abs(input[j]);
      out[j] = ratio < 1 ? (1 - (power.p === 0 ? ratio : ratio * power.of(ratio))) * input[j] : 0;
    }
  }
}
