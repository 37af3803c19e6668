import { findRoot } from "../numeric/scalar-root.js";
import type { Penalty } from "./penalty.js";

/** More pieces tell closer local minima apart, for one slope each. */
const PIECES = 8;
/** A size below this share of the one in question counts as 0. */
const NEGLIGIBLE = 1e-9;

/** Zero beats u exactly while t ≤ u/2 + step·value(u)/u, so the threshold is the least of that over u. */
export function numericThreshold(penalty: Penalty, lambda: number, step: number): number {
  const limitAt = (u: number): number => u / 2 + step * (penalty.value(u, lambda) / u);
  const atZero = step * penalty.slope(0, lambda);
  let [least, at] = [Math.min(atZero, limitAt(1)), 1];
  for (let u = 2 * least; u > NEGLIGIBLE * least; u = Math.min(u / 2, 2 * least)) {
    const limit = limitAt(u);
    if (limit < limitAt(at)) at = u;
    least = Math.min(least, limit);
    // A smaller u saves at most u/2, if the penalty is concave; if it is not, the least is at zero.
    if (limit - u / 2 >= least * (1 - NEGLIGIBLE)) break;
  }
  const rise = (u: number): number =>
    u + (2 * step * (penalty.slope(u, lambda) * u - penalty.value(u, lambda))) / u;
  const refined = limitAt(findRoot(rise, at / 2, 2 * at));
  return Math.min(refined, least);
}

/** The lowest of 0 and the points at which the derivative turns positive. */
export function numericProx(penalty: Penalty, t: number, lambda: number, step: number): number {
  const derivative = (u: number): number => u - t + step * penalty.slope(u, lambda);
  let [best, lowest, upper, atUpper] = [0, 0, t, derivative(t)];
  // Any further from t, the distance alone costs more than staying there.
  const floor = Math.max(NEGLIGIBLE * t, t - Math.sqrt(2 * step * penalty.value(t, lambda)));
  // Even pieces, and below the first of them, ever smaller ones until a minimum turns up.
  for (let k = PIECES - 1; upper >= floor && upper > 0 && (k > 0 || best === 0); k--) {
    const lower = k > 0 ? (k * t) / PIECES : upper / 2 > NEGLIGIBLE * t ? upper / 2 : 0;
    const atLower = derivative(lower);
    if (atLower < 0 && atUpper >= 0) {
      const u = findRoot(derivative, lower, upper, atLower, atUpper);
      const change = u * (u / 2 - t) + step * penalty.value(u, lambda);
      if (change < lowest) [best, lowest] = [u, change];
    }
    [upper, atUpper] = [lower, atLower];
  }
  return best;
}
