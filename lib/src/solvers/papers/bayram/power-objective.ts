import { NumericalError } from "../../../core/errors.js";
import { checkLength, checkPositive } from "../../../core/validate.js";
import { lpSum, maxAbs, norm, type Vector } from "../../../linalg/vector.js";
import type { Prox } from "../../../prox/prox.js";
import { proxLpInto } from "../../../prox/prox-lp.js";
import { proxPowerInto } from "../../../prox/prox-power.js";
import { type ConvexSet, distanceTo } from "../../../sets/convex-set.js";
import { SetFamily } from "../../../sets/family.js";
import { checkSets } from "../../../sets/intersection.js";

/** Of the sets' points nearest to zero, the farthest. No feasible point is smaller, so it gives the problem's scale. */
export function farthestNearPoint(sets: readonly ConvexSet[]): Vector {
  const [origin, near, farthest] = [0, 1, 2].map(() => new Float64Array(sets[0].dimension));
  for (const set of sets) {
    distanceTo(set, origin, near);
    if (norm(near) === Infinity) throw new NumericalError("set", "its projection returned an infinite value");
    if (norm(near) > norm(farthest)) farthest.set(near);
  }
  return farthest;
}

/** A typical entry of the solution: with it as the unit, the objective's slope is of the size of x, and a step of 1 suits. */
export function unitFor(near: Vector, p: number): number {
  return (p > 2 ? maxAbs(near) : lpSum(near, 1) / near.length) || 1;
}

/** The prox of (unit²/p)·Σ|x/unit|ᵖ for p ≥ 1. */
export function powerProx(p: number, unit: number): Prox {
  return (v, step, out) =>
    p === 1 ? proxLpInto(v, 1, step * unit, out) : proxPowerInto(v, p, step, out, unit);
}

export interface SplittingOptions {
  p: number;
  /** The paper's λ, for the objective Σ|x|ᵖ/p as it stands. By default it is chosen from the data. */
  step?: number;
  /** Zeros by default. */
  start?: Float64Array;
}

/** The checked arguments of a published splitting. Without a step, the objective is rescaled so that 1 suits. */
export function splittingOf(
  sets: readonly ConvexSet[],
  p: number,
  options: SplittingOptions,
): [family: SetFamily, prox: Prox, step: number, start: Vector] {
  checkSets(sets);
  const family = new SetFamily(sets);
  const { step, start = new Float64Array(family.dimension) } = options;
  checkLength("start", start.length, family.dimension, `the sets have dimension ${family.dimension}`);
  const unit = step === undefined ? unitFor(farthestNearPoint(family.members), p) : 1;
  return [family, powerProx(p, unit), checkPositive("step", step ?? 1), start];
}
