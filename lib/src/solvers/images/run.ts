import { type Budget, drive, type Iterates } from "../../core/driver.js";
import { sum, type Vector } from "../../linalg/vector.js";
import { sizesOf } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import { ImageSplitting } from "./splitting.js";

/** One splitting on one budget. Its stages follow on from each other. */
export class ImageRun {
  readonly splitting: ImageSplitting;
  /** The latest estimate, for `onIteration`. */
  optimality = 1;

  constructor(
    readonly problem: ImageProblem,
    readonly budget: Budget,
  ) {
    this.splitting = new ImageSplitting(problem);
  }

  /** Takes `count` steps, over which the threshold moves geometrically to `threshold`. Says whether more may follow. */
  advance(count: number, threshold: number, relaxation: number): boolean {
    if (this.budget.remains()) drive(this.steps(count, threshold, relaxation), -1, this.budget);
    return this.budget.remains();
  }

  sizes(): Vector {
    return sizesOf(this.problem.prior, this.splitting.x);
  }

  /** Never 0, since it sets thresholds. */
  meanSize(): number {
    return Math.max(sum(this.sizes()) / this.splitting.x.length, 1e-12);
  }

  private *steps(count: number, threshold: number, relaxation: number): Iterates {
    const { splitting } = this;
    const factor = (threshold / splitting.shrinkage.threshold) ** (1 / count);
    for (let k = 0; k < count; k++) {
      splitting.step(factor * splitting.shrinkage.threshold, relaxation);
      yield { x: splitting.x, residual: this.optimality };
    }
  }
}
