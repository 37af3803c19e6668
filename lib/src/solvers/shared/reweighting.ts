import type { Vector } from "../../linalg/vector.js";

/**
 * The slopes of Σ(|xⱼ| + δ)ᵖ at x, up to a common factor; p = 0 stands for the log penalty, and p < 0 for −Σ(|xⱼ| + δ)ᵖ.
 * The penalty is concave, so minimising Σwⱼ|xⱼ| with these weights cannot raise it.
 */
export function tangentWeights(x: Vector, p: number, smoothing: number, out: Vector): Vector {
  for (let j = 0; j < x.length; j++) out[j] = x[j] === 0 ? 1 : (1 + Math.abs(x[j]) / smoothing) ** (p - 1);
  return out;
}
