/** Bayram's dual problem (7) as published, on k stacked vectors z₁ … zₖ. `bayram` takes the same steps in less memory. */
import { InputError } from "../../../core/errors.js";
import { checkFinite } from "../../../core/validate.js";
import { addScaled, combine, type Vector } from "../../../linalg/vector.js";
import type { Prox } from "../../../prox/prox.js";
import { proxPowerInto } from "../../../prox/prox-power.js";
import type { ConvexSet } from "../../../sets/convex-set.js";
import { checkSets } from "../../../sets/intersection.js";

export interface DualProblem {
  /** Algorithm 2: the prox of ‖z₁ + … + zₖ‖^q/q. */
  f: Prox;
  /** Algorithm 3: the prox of the sets' support functions. */
  g: Prox;
  /** Proposition 1: the primal point of a stacked dual one. */
  primal(z: Float64Array): Float64Array;
}

export function checkConvexExponent(p: unknown): number {
  if (checkFinite("p", p) > 1) return p as number;
  throw new InputError("p", `must be above 1 for this method, but is ${p}`);
}

export function bayramDual(sets: readonly ConvexSet[], p: number): DualProblem {
  checkSets(sets);
  const q = checkConvexExponent(p) / (p - 1);
  const { dimension } = sets[0];
  const [sum, scratch] = [new Float64Array(dimension), new Float64Array(dimension)];
  const part = (z: Vector, i: number): Vector => z.subarray(i * dimension, (i + 1) * dimension);
  const sumOf = (z: Vector): Vector => {
    sum.fill(0);
    for (let i = 0; i < sets.length; i++) addScaled(1, part(z, i), sum);
    return sum;
  };
  return {
    f(z, step, out) {
      proxPowerInto(sumOf(z), q, step * sets.length, scratch); // (25)
      // (24), with its power of u taken from (23).
      addScaled(-1, scratch, sum);
      for (let i = 0; i < sets.length; i++) combine(1, part(z, i), -1 / sets.length, sum, part(out, i));
    },
    g(z, step, out) {
      for (const [i, set] of sets.entries()) {
        combine(1 / step, part(z, i), 0, part(z, i), scratch);
        set.project(scratch, scratch);
        combine(1, part(z, i), -step, scratch, part(out, i)); // (31)
      }
    },
    primal: (z) => sumOf(z).map((entry) => -Math.sign(entry) * Math.abs(entry) ** (q - 1)),
  };
}
