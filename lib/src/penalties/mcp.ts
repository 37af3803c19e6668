import { checkPositive } from "../core/validate.js";
import type { Penalty } from "./penalty.js";

/**
 * Zhang's minimax concave penalty: its slope falls from λ to 0 at t = γλ, and large entries are not shrunk.
 * @param curvature The loss's curvature along an entry, which γ is relative to: for least squares, a column's squared norm.
 */
export function mcp(gamma = 3, curvature = 1): Penalty {
  const bend = checkPositive("curvature", curvature) / checkPositive("gamma", gamma);
  // With a step past 1/bend the prox's objective is concave up to the flat part, so the prox jumps there.
  const threshold = (lambda: number, step: number): number => lambda * Math.min(step, Math.sqrt(step / bend));
  return {
    value: (t, lambda) => (bend * t < lambda ? t * (lambda - (bend * t) / 2) : lambda ** 2 / (2 * bend)),
    slope: (t, lambda) => Math.max(0, lambda - bend * t),
    prox(t, lambda, step) {
      if (t <= threshold(lambda, step)) return 0;
      return bend * t >= lambda || step * bend >= 1 ? t : (t - step * lambda) / (1 - step * bend);
    },
    threshold,
  };
}
