/**
 * A root of a continuous `f` between `a` and `b`, to rounding, by Chandrupatla's method: inverse quadratic interpolation
 * where that is safe, else bisection. Without a change of sign it returns the end with the smaller value.
 */
export function findRoot(
  f: (x: number) => number,
  a: number,
  b: number,
  fa: number = f(a),
  fb: number = f(b),
): number {
  if (!(Math.sign(fa) * Math.sign(fb) < 0)) return Math.abs(fa) <= Math.abs(fb) ? a : b;
  let share = Math.min(0.99, Math.max(0.01, fa / (fa - fb)));
  for (let step = 0; ; step++) {
    const x = a + share * (b - a);
    const fx = f(x);
    const sameSide = fx > 0 === fa > 0;
    const c = sameSide ? a : b;
    const fc = sameSide ? fa : fb;
    if (!sameSide) [b, fb] = [a, fa];
    [a, fa] = [x, fx];
    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const least = (2 * Number.EPSILON * Math.abs(best) + Number.MIN_VALUE) / Math.abs(b - a);
    if (fa === 0 || least >= 0.5 || step === 200) return best;
    const [along, rise] = [(a - b) / (c - b), (fa - fb) / (fc - fb)];
    share = 0.5;
    if (rise * rise < along && (1 - rise) ** 2 < 1 - along) {
      share = (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb));
    }
    share = Math.min(1 - least, Math.max(least, share));
  }
}
