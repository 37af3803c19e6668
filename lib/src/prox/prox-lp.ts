import { checkExponent, checkNonNegative, checkOptions } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";

export interface ProxLpOptions {
  /** The exponent, in (0, 1]. Default ½. */
  p?: number;
  /** The weight of the penalty, 0 or more. */
  lambda: number;
}

/** Convergence is quadratic, so a relative step this small leaves only rounding error. */
const LAST_STEP = 1e-9;

/** The largest |z| that the prox sends to 0. Unchecked. */
export function proxLpThreshold(p: number, lambda: number): number {
  if (p === 1) return lambda;
  if (p === 0.5) return 1.5 * Math.cbrt(lambda) ** 2;
  const power = 1 / (2 - p);
  return (2 - p) * (2 - 2 * p) ** (power - 1) * lambda ** power;
}

/** For p = ½, y = √(x/z) is the largest root of a cubic with three real roots. */
function rootForHalf(z: number, lambda: number): number {
  const pull = lambda / z / Math.sqrt(z);
  const cosine = Math.cos(Math.acos(-0.75 * Math.sqrt(3) * pull) / 3);
  return z * ((4 / 3) * cosine * cosine);
}

/** For p = ⅔, y = ∛(x/z) solves y⁴ − y + k = 0: Ferrari's method, with Cardano's for the resolvent. */
function rootForTwoThirds(z: number, lambda: number): number {
  const k = (2 / 3) * (lambda / z / Math.cbrt(z));
  const w = Math.cbrt(1 / 16 + Math.sqrt(1 / 256 - (k * k * k) / 27));
  const resolvent = 2 * (w + k / (3 * w));
  const root = Math.sqrt(resolvent);
  const y = (root + Math.sqrt(2 / root - resolvent)) / 2;
  return z * (y * y * y);
}

/** x + λp·x^(p−1) is convex, so Newton's method falls from z to the larger root without passing it. */
function rootByNewton(z: number, p: number, lambda: number, threshold: number): number {
  // The value just past the jump. Rounding could step below it when p is within a few ulps of 1.
  const least = Math.max(threshold * ((2 - 2 * p) / (2 - p)), Number.MIN_VALUE);
  let x = z;
  for (let k = 0; k < 50; k++) {
    const pull = p * (x < 1 ? (lambda / x) * x ** p : lambda * (x ** p / x));
    const step = (x - z + pull) / (1 - (1 - p) * (pull / x));
    x = Math.max(x - step, least);
    if (step <= LAST_STEP * x || x === least) break;
  }
  return x;
}

function shrink(z: number, p: number, lambda: number, threshold: number): number {
  const size = Math.abs(z);
  if (size <= threshold) return 0;
  if (lambda === 0) return z;
  let root: number;
  if (p === 1) root = size - lambda;
  else if (p === 0.5) root = rootForHalf(size, lambda);
  else if (p === 2 / 3) root = rootForTwoThirds(size, lambda);
  else root = rootByNewton(size, p, lambda, threshold);
  return Math.sign(z) * Math.min(root, size);
}

/** The global minimiser of ½(x − z)² + λ|x|ᵖ; 0 where there is a tie. Unchecked. */
export function proxLpScalar(z: number, p: number, lambda: number): number {
  return shrink(z, p, lambda, proxLpThreshold(p, lambda));
}

/** The prox of threshold·|z|. */
export function soft(z: number, threshold: number): number {
  return Math.abs(z) <= threshold ? 0 : z - Math.sign(z) * threshold;
}

/** `proxLpScalar` of every entry, written into `out`, which may be `v`. Unchecked. */
export function proxLpInto(v: Vector, p: number, lambda: number, out: Vector): void {
  const threshold = proxLpThreshold(p, lambda);
  for (let i = 0; i < v.length; i++) out[i] = shrink(v[i], p, lambda, threshold);
}

/** The global minimiser of ½‖x − v‖² + λΣ|xᵢ|ᵖ. */
export function proxLp(v: VectorInput, options: ProxLpOptions): Float64Array {
  checkOptions(options, ["p", "lambda"]);
  const p = checkExponent(options.p);
  const lambda = checkNonNegative("lambda", options.lambda);
  const x = toVector("v", v);
  proxLpInto(x, p, lambda, x);
  return x;
}
