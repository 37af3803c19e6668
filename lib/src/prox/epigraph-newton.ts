/*
 * The point of the curve u = xᵖ nearest to a point (a, b) beneath it, for a > 0 and 0 < p < 1.
 *
 * With r = 1/p, half the derivative of the squared distance along u is φ(u) = u − b + r·u^(r−1)·(u^r − a).
 * φ is concave below x = a(1 − 2p)/(4 − 2p) and convex above, so each side holds at most one local minimum.
 * Newton's method in u, started at the outer end of a side, reaches it monotonically or shows there is none.
 */

const NONE = -1;
/** Only a multiple root, where convergence is linear, takes more than a dozen or so. */
const MAX_NEWTON_STEPS = 200;
/** Convergence is quadratic, so a relative step in x this small leaves only rounding error. */
const LAST_STEP = 1e-10;

/** The local minimum on the convex side, from x = a downwards. x is carried too, as u^r is inexact for small p. */
function outerMinimum(a: number, b: number, p: number, height: number, inflection: number): number {
  const scale = a > 1 ? 1 / a : 1; // against overflow
  const target = a * scale;
  let x = a;
  let u = height;
  for (let k = 0; k < MAX_NEWTON_STEPS; k++) {
    const slope = p * (u / x) * scale;
    const position = x * scale;
    const derivative = p * slope * u + (2 - p) * position - (1 - p) * target;
    if (!(derivative > 0)) return NONE;
    const logStep = (slope * (u - b) + (x - a) * scale) / derivative;
    if (logStep <= LAST_STEP) return x - x * logStep;
    const step = p * logStep;
    if (step < 0.25) {
      x *= Math.exp(Math.log1p(-step) / p);
      u -= u * step;
    } else {
      // 1 − step, without the cancellation.
      const ratio = (p * slope * b + (2 - 2 * p) * position + (2 * p - 1) * target) / derivative;
      if (!(ratio > 0)) return NONE;
      x = (u * ratio) ** (1 / p);
      u = x ** p;
    }
    if (!(x > inflection)) return NONE;
  }
  return x;
}

/** The local minimum on the concave side, from u = b > 0 upwards. */
function innerMinimum(a: number, b: number, p: number, inflection: number): number {
  let u = b;
  let x = u ** (1 / p);
  for (let k = 0; k < MAX_NEWTON_STEPS; k++) {
    if (!(x <= inflection)) return NONE;
    const run = x / u / p;
    const derivative = 1 + (run * ((2 - p) * x - (1 - p) * a)) / u / p;
    if (!(derivative > 0)) return NONE;
    const next = u + (b - u + run * (a - x)) / derivative;
    if (next <= u) break;
    const settled = next - u <= LAST_STEP * p * u;
    u = next;
    x = u ** (1 / p);
    if (settled) break;
  }
  return x;
}

/** The distance to a stationary point, from the longer leg alone: the shorter may be all rounding error. */
function normalDistance(a: number, b: number, p: number, x: number): number {
  if (x === 0) return a;
  const u = x ** p;
  const slope = p * (u / x);
  return slope > 1 ? (a - x) * Math.sqrt(1 + 1 / (slope * slope)) : (u - b) * Math.sqrt(1 + slope * slope);
}

/** The x of the nearest point. `height` is aᵖ, which must be above b. */
export function nearestOnCurve(a: number, b: number, p: number, height: number): number {
  const inflection = p < 0.5 ? a * ((1 - 2 * p) / (4 - 2 * p)) : 0;
  const outer = outerMinimum(a, b, p, height, inflection);
  if (b <= 0) {
    if (outer === NONE) return 0;
    // The rival is the cusp. The terms a² + b², common to both squared distances, are left out.
    const u = outer ** p;
    return a - outer / 2 > (u / outer) * (u / 2 - b) ? outer : 0;
  }
  const inner = p < 0.5 ? innerMinimum(a, b, p, inflection) : NONE;
  if (inner === NONE) return outer === NONE ? inflection : outer;
  if (outer === NONE) return inner;
  return normalDistance(a, b, p, outer) < normalDistance(a, b, p, inner) ? outer : inner;
}
