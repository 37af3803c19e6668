import type { Design } from "../../linalg/pinned/design.js";
import { combine, dot, norm, type Vector } from "../../linalg/vector.js";
import { squaredError } from "../../losses/least-squares.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import type { Terms } from "../../penalties/terms.js";
import { Engine } from "./engine.js";

/** The noise floor of least squares at this residual, for a target of norm `size`. */
export function noiseFloorFor(residual: Vector, size: number): number {
  return 1e-4 * norm(residual) + 1e-7 * size || 1;
}

/** The engines for ½‖Ax − b‖², which keep the residual. */
export abstract class LeastSquaresEngine extends Engine {
  /** b − Ax */
  readonly residual: Vector;
  readonly loss: SmoothLoss;
  readonly productWork: number;
  private readonly targetNorm: number;

  constructor(
    readonly design: Design,
    terms: Terms,
    nonNegative: boolean,
  ) {
    super(terms, design.squares, nonNegative);
    this.residual = design.target.slice();
    this.loss = squaredError(design, design.target);
    this.productWork = design.productWork;
    this.targetNorm = norm(design.target);
  }

  override moveTo(x: Vector): void {
    super.moveTo(x);
    this.design.apply(this.x, this.residual);
    combine(1, this.design.target, -1, this.residual, this.residual);
  }

  protected lossValue(): number {
    return dot(this.residual, this.residual) / 2;
  }

  protected computeCorrelations(): void {
    this.design.applyTransposed(this.residual, this.correlations);
  }

  noiseFloor(): number {
    return noiseFloorFor(this.residual, this.targetNorm);
  }
}
