import { lpSum, type Vector } from "../../../linalg/vector.js";
import { lp } from "../../../penalties/lp.js";
import { Terms } from "../../../penalties/terms.js";
import type { Prox } from "../../../prox/prox.js";
import { proxLpInto } from "../../../prox/prox-lp.js";

/** λ·Σwⱼ|xⱼ|ᵖ */
export interface LpPenalty {
  p: number;
  lambda: number;
  /** 1 each by default. */
  weights?: Vector;
}

/** argmin ½(t − z)² + λ|t|ᵖ, or an approximation of it. */
export type ScalarProx = (z: number, p: number, lambda: number) => number;

export function penaltyAt(x: Vector, { p, lambda, weights }: LpPenalty): number {
  if (!weights) return lambda * lpSum(x, p);
  let total = 0;
  for (let j = 0; j < x.length; j++) if (x[j] !== 0) total += weights[j] * Math.abs(x[j]) ** p;
  return lambda * total;
}

/** The prox of the penalty, or what `scalar` makes of it. */
export function lpProx({ p, lambda, weights }: LpPenalty, scalar?: ScalarProx): Prox {
  if (!scalar && weights) return new Terms(lp(p), weights).proxAt(lambda);
  if (!scalar) return (v, step, out) => proxLpInto(v, p, step * lambda, out);
  return (v, step, out) => out.set(v.map((z, j) => scalar(z, p, step * lambda * (weights?.[j] ?? 1))));
}
