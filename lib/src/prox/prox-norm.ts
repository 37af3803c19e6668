import { lpSum, maxAbs, type Vector, zerosLike } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";
import { proxPowerInto } from "./prox-power.js";

/** Of the first bracket round the last weight. It is squared until the root lies inside. */
const FIRST_SPREAD = 1.01;
/** Up to this share outside the dual ball, the prox is zero but for rounding. */
const ROUNDING = 1e-12;

/**
 * The prox of step·‖x‖ₚ for p > 1, written into `out`, which may be `v`. It is the prox of (weight/p)·Σ|x|ᵖ at the weight
 * step/‖x‖ₚᵖ⁻¹, so each call searches for that weight, starting from the last.
 */
export function normProx(p: number): (v: Vector, step: number, out: Vector) => void {
  const q = p / (p - 1);
  let weight = 1;
  return (v, step, out) => {
    const largest = maxAbs(v);
    // The largest entry bounds the dual norm from below, and so mostly spares its powers.
    const dualNorm =
      largest > 2 * step
        ? largest
        : largest *
          lpSum(
            v.map((entry) => entry / (largest || 1)),
            q,
          ) **
            (1 / q);
    if (!(dualNorm > step * (1 + ROUNDING))) {
      out.fill(0);
      return;
    }
    const x = zerosLike(v);
    const excess = (trial: number): number => {
      proxPowerInto(v, p, trial, x);
      // v − x = trial·xᵖ⁻¹, so this is trial·Σ|x|ᵖ.
      let total = 0;
      for (let i = 0; i < x.length; i++) total += x[i] * (v[i] - x[i]);
      return trial * (total / trial) ** (1 / q) - step;
    };
    let [near, atNear] = [weight, excess(weight)];
    for (let spread = FIRST_SPREAD; ; spread = Math.min(spread * spread, 1e4)) {
      const far = atNear > 0 ? near / spread : near * spread;
      const atFar = excess(far);
      if (!(atNear * atFar > 0)) {
        weight = findRoot(excess, near, far, atNear, atFar);
        break;
      }
      [near, atNear] = [far, atFar];
    }
    proxPowerInto(v, p, weight, out);
  };
}
