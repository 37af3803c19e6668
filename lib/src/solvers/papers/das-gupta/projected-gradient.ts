import type { Iterates } from "../../../core/driver.js";
import { InputError, NumericalError } from "../../../core/errors.js";
import { checkLength, checkNonNegative, checkOptions, checkPositive } from "../../../core/validate.js";
import { toVector, type VectorInput } from "../../../linalg/input.js";
import { combine, distance, dot, norm, type Vector, zerosLike } from "../../../linalg/vector.js";
import { guardedLoss } from "../../../losses/check.js";
import type { SmoothLoss } from "../../../losses/index.js";
import { projectLpBallInto } from "../../../prox/lp-ball.js";
import { curvatureAt } from "../../shared/proximal-step.js";

export interface ProjectedGradientOptions {
  /** Above 0; ½ by default. */
  p?: number;
  /** On Σ|xⱼ|ᵖ, not on its p-th root. */
  bound: number;
  /** Zero by default. It is projected onto the ball first. */
  start?: VectorInput;
}

/** A rise of the loss by this share of it is rounding, and no reason to shorten the step. */
const ROUNDING = 1e-13;

function* descend(loss: SmoothLoss, p: number, bound: number, x: Vector): Iterates {
  const [gradient, next, move] = [zerosLike(x), zerosLike(x), zerosLike(x)];
  const { lipschitz } = loss;
  let curvature = lipschitz || curvatureAt(loss, x);
  let value = loss.value(x);
  const noise = ROUNDING * Math.abs(value);
  while (true) {
    loss.gradient(x, gradient);
    while (true) {
      combine(1, x, -1 / curvature, gradient, next);
      projectLpBallInto(next, p, bound, next);
      if (lipschitz) break;
      combine(1, next, -1, x, move);
      const nextValue = loss.value(next);
      if (nextValue <= value + dot(gradient, move) + (curvature * dot(move, move)) / 2 + noise) {
        value = nextValue;
        break;
      }
      curvature *= 2;
      if (curvature === Infinity) throw new NumericalError("loss", "no step lowers it; it must be smooth");
    }
    const residual = distance(next, x) / (Math.max(norm(next), norm(x)) || 1);
    x.set(next);
    yield { x, residual };
  }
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
  return descend(guarded, p, bound, x);
}
