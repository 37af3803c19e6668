import type { Vector } from "../linalg/vector.js";

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const HIGH = new Uint8Array(Int32Array.of(1).buffer)[0];
const HIGH_WORD_OF_ONE = 0x3ff00000;
/** Up to this degree, a root that is a few percent off is a good start for Newton's method. */
const ROUGH_DEGREE = 16;

/** Whole exponents, which Bayram's p = 4/3 and 8/7 give, are far quicker by squaring. */
function power(x: number, exponent: number): number {
  if ((exponent | 0) !== exponent) return Math.exp(exponent * Math.log(x));
  let result = 1;
  for (let bits = exponent | 0, square = x; bits > 0; bits >>= 1, square *= square)
    if (bits & 1) result *= square;
  return result;
}

/** A double's bit pattern is nearly its logarithm. */
function roughRoot(x: number, degree: number): number {
  if (degree > ROUGH_DEGREE || !(x > 1e-300 && x < 1e300)) return x ** (1 / degree);
  double[0] = x;
  words[HIGH] = HIGH_WORD_OF_ONE + (words[HIGH] - HIGH_WORD_OF_ONE) / degree;
  return double[0];
}

/** The root of a·t + b·t^degree = size for degree ≥ 1. The left side is convex, so Newton's method converges from either side. */
function rootOfConvex(size: number, a: number, b: number, degree: number): number {
  let t = Math.min(size / a, roughRoot(size / b, degree));
  for (let k = 0; k < 100 && t > 0; k++) {
    const ratio = b * power(t, degree - 1);
    const step = (t * (a + ratio) - size) / (a + degree * ratio);
    t -= step;
    if (degree * Math.abs(step) <= 1e-8 * t) break;
  }
  return t;
}

function degreeOf(p: number): number {
  const degree = p >= 2 ? p - 1 : 1 / (p - 1);
  return Math.abs(degree / Math.round(degree) - 1) < 1e-14 ? Math.round(degree) : degree;
}

function shrink(z: number, p: number, degree: number, weight: number): number {
  if (z === 0 || weight === 0) return z;
  if (p >= 2) return Math.sign(z) * rootOfConvex(Math.abs(z), 1, weight, degree);
  // In t = x^(p − 1) the equation is convex again, and stays well conditioned as p nears 1.
  return Math.sign(z) * power(rootOfConvex(Math.abs(z), weight, 1, degree), degree);
}

/** The minimiser of ½(x − z)² + (weight/p)·|x|ᵖ for p > 1: the root of x + weight·x^(p − 1) = z. Unchecked. */
export function proxPowerScalar(z: number, p: number, weight: number): number {
  return shrink(z, p, degreeOf(p), weight);
}

/** The prox of (weight·unit²/p)·Σ|x/unit|ᵖ, written into `out`, which may be `v`. The unit keeps large powers in range. */
export function proxPowerInto(v: Vector, p: number, weight: number, out: Vector, unit = 1): void {
  const degree = degreeOf(p);
  if (p === 2) for (let i = 0; i < v.length; i++) out[i] = v[i] / (1 + weight);
  else for (let i = 0; i < v.length; i++) out[i] = unit * shrink(v[i] / unit, p, degree, weight);
}
