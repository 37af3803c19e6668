import type { LinearOperator } from "../../linalg/operator.js";
import type { Vector } from "../../linalg/vector.js";
import type { Prior } from "./prior.js";

export interface PixelBounds {
  readonly lower: number;
  readonly upper: number;
}

/** The best fit that was found. */
export interface LeastFit {
  readonly residual: number;
  /** Whether none is better. */
  readonly proved: boolean;
  readonly withinBounds?: boolean;
}

/** min Σ sizeᵖ over the prior's sizes of x, with ‖Ax − b‖ ≤ ε and every pixel within the bounds. A and b are of about unit size. */
export interface ImageProblem extends PixelBounds {
  readonly A: LinearOperator;
  readonly b: Vector;
  readonly epsilon: number;
  /** The largest residual that counts as meeting the bound. */
  readonly allowed: number;
  readonly prior: Prior;
  /** A times an image of ones, unless that is zero. */
  readonly ofConstant?: Vector;
  /** The error for a bound below the least residual. */
  refusal(least: LeastFit): Error;
}

export function hasBounds({ lower, upper }: PixelBounds): boolean {
  return lower > -Infinity || upper < Infinity;
}

/** out ← the nearest point within the bounds; it may be x. */
export function clip({ lower, upper }: PixelBounds, x: Vector, out: Vector): void {
  for (let j = 0; j < x.length; j++) out[j] = x[j] < lower ? lower : x[j] > upper ? upper : x[j];
}
