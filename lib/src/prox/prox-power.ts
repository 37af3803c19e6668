/** Whole exponents, which Bayram's p = 4/3 and 8/7 give, are far quicker by squaring. */
function power(x: number, exponent: number): number {
  if ((exponent | 0) !== exponent) return Math.exp(exponent * Math.log(x));
  let result = 1;
  for (let bits = exponent, square = x; bits > 0; bits >>= 1, square *= square)
    if (bits & 1) result *= square;
  return result;
}

/** The root of a·t + b·t^degree = size for degree ≥ 1. The left side is convex, so Newton's method falls to it. */
function rootOfConvex(size: number, a: number, b: number, degree: number): number {
  let t = size / a;
  if (!(b * power(t, degree) <= size)) t = (size / b) ** (1 / degree);
  for (let k = 0; k < 100 && t > 0; k++) {
    const curved = b * power(t, degree);
    const step = (a * t + curved - size) / (a + (degree * curved) / t);
    t -= step;
    if (degree * step <= 1e-8 * t) break;
  }
  return t;
}

/** The minimiser of ½(x − z)² + (weight/p)·|x|ᵖ for p > 1: the root of x + weight·x^(p − 1) = z. Unchecked. */
export function proxPowerScalar(z: number, p: number, weight: number): number {
  if (z === 0 || weight === 0) return z;
  if (p >= 2) return Math.sign(z) * rootOfConvex(Math.abs(z), 1, weight, p - 1);
  // In t = x^(p − 1) the equation is convex again, and stays well conditioned as p nears 1.
  return Math.sign(z) * power(rootOfConvex(Math.abs(z), weight, 1, 1 / (p - 1)), 1 / (p - 1));
}
