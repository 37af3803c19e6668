import type { Iterates } from "../../../core/driver.js";
import { InputError } from "../../../core/errors.js";
import { checkLength, checkNonNegative, checkOptions, checkPositive } from "../../../core/validate.js";
import { toVector, type VectorInput } from "../../../linalg/input.js";
import { guardedLoss } from "../../../losses/check.js";
import type { SmoothLoss } from "../../../losses/smooth-loss.js";
import { projectLpBallInto } from "../../../prox/lp-ball.js";
import { proximalGradient } from "../../shared/proximal-step.js";

export interface ProjectedGradientOptions {
  /** Above 0; ½ by default. */
  p?: number;
  /** On Σ|xⱼ|ᵖ, not on its p-th root. */
  bound: number;
  /** Zero by default. It is projected onto the ball first. */
  start?: VectorInput;
}

/** min loss(x) subject to Σ|xⱼ|ᵖ ≤ bound. The projection is exact, so every step descends even for p < 1. */
export function projectedGradient(loss: SmoothLoss, options: ProjectedGradientOptions): Iterates {
  checkOptions(options, ["p", "bound", "start"]);
  const guarded = guardedLoss(loss);
  const p = checkPositive("p", options.p ?? 0.5);
  const bound = checkNonNegative("bound", options.bound);
  const x = options.start === undefined ? new Float64Array(loss.dimension) : toVector("start", options.start);
  checkLength("start", x.length, loss.dimension, `the loss has dimension ${loss.dimension}`);
  projectLpBallInto(x, p, bound, x);
  if (guarded.value(x) === Infinity) {
    throw new InputError("start", "the loss is infinite at its projection onto the ball");
  }
  return proximalGradient(guarded, (v, _, out) => projectLpBallInto(v, p, bound, out), x);
}
