import type { Iterates } from "../core/driver.js";
import { checkInteger } from "../core/validate.js";
import type { SmoothLoss } from "../losses/smooth-loss.js";
import { type ApgOptions, apg } from "../solvers/papers/sleem/apg.js";

export interface InexactProxOptions extends Omit<ApgOptions, "prox"> {
  /** Majorisation steps for each prox; 10 by default. */
  innerSteps?: number;
}

/** Below this share of |z| the iteration is on its way to zero, which it would reach only by underflow. */
const VANISHED = 1e-12;

/** Minimises quadratic majorisers of ½(t − z)² + λ|t|ᵖ from t = z, which leads to a local minimum, not always the global one. */
export function majorisedProx(z: number, p: number, lambda: number, steps: number): number {
  const size = Math.abs(z);
  let t = size;
  for (let k = 0; k < steps && t > 0 && lambda > 0; k++) {
    const power = p === 0.5 ? t * Math.sqrt(t) : t ** (2 - p);
    t = (size * power) / (power + lambda * p);
    if (t <= VANISHED * size) return 0;
  }
  return Math.sign(z) * t;
}

/**
 * Sleem's "ℓ½ approx": Algorithm 3 with an inexact prox. This is our reconstruction. We could not obtain O'Brien and
 * Plumbley's paper, so the majoriser, the number of inner steps and the outer loop are our choices, not theirs.
 */
export function inexactProxApg(loss: SmoothLoss, options: InexactProxOptions): Iterates {
  const steps = checkInteger("innerSteps", options.innerSteps ?? 10, 1);
  return apg(loss, { ...options, prox: (z, p, lambda) => majorisedProx(z, p, lambda, steps) });
}
