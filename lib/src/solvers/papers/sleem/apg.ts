import type { Iterates } from "../../../core/driver.js";
import { checkExponent, checkInteger, checkLength, checkNonNegative } from "../../../core/validate.js";
import { combine, copy, relativeChange, type Vector, zerosLike } from "../../../linalg/vector.js";
import type { SmoothLoss } from "../../../losses/smooth-loss.js";
import { ProximalStep } from "../../shared/proximal-step.js";
import { type LpPenalty, lpProx, penaltyAt, type ScalarProx } from "./lp-penalty.js";

export interface ApgOptions extends LpPenalty {
  /** x¹; zero by default. */
  start?: Vector;
  /** The l of Algorithm 3; 5 by default. */
  memory?: number;
  /** In place of the exact prox. */
  prox?: ScalarProx;
}

/** Checks the penalty, and returns a copy of the start. */
export function checkedStart(loss: SmoothLoss, { p, lambda, weights, start }: ApgOptions): Vector {
  checkExponent(p);
  checkNonNegative("lambda", lambda);
  const reason = `the loss has dimension ${loss.dimension}`;
  if (weights) checkLength("weights", weights.length, loss.dimension, reason);
  if (start) checkLength("start", start.length, loss.dimension, reason);
  return start ? copy(start) : new Float64Array(loss.dimension);
}

/** The paper's ‖xᵏ⁺¹ − xᵏ‖/‖xᵏ‖. Two equal iterates, as at zero, end the run only if the step was taken from them. */
export function stepResidual(next: Vector, x: Vector, from: Vector): number {
  return relativeChange(next, x) || relativeChange(next, from);
}

/** Non-monotone accelerated proximal gradient for min loss(x) + λΣwⱼ|xⱼ|ᵖ (Sleem, Algorithm 3). */
export function* apg(loss: SmoothLoss, options: ApgOptions): Iterates {
  let x = checkedStart(loss, options);
  let previous = zerosLike(x);
  const y = zerosLike(x);
  const step = new ProximalStep(loss, x, lpProx(options, options.prox));
  const recent = new Float64Array(checkInteger("memory", options.memory ?? 5) + 1).fill(-Infinity);
  let value = loss.value(x);
  for (let k = 1; ; k++) {
    recent[k % recent.length] = value + penaltyAt(x, options);
    const momentum = (k - 1) / (k + 2);
    combine(1 + momentum, x, -momentum, previous, y);
    const valueAtY = loss.value(y);
    const accepted = valueAtY + penaltyAt(y, options) <= Math.max(...recent);
    const v = accepted ? y : x;
    const next = previous;
    value = step.take(v, next, accepted ? valueAtY : value) ?? loss.value(next);
    const residual = stepResidual(next, x, v);
    previous = x;
    x = next;
    yield { x, residual };
  }
}
