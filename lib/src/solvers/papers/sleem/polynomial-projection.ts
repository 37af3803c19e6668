import { InputError, LimitError, NumericalError } from "../../../core/errors.js";
import { checkInteger, checkOptions } from "../../../core/validate.js";
import type { VectorInput } from "../../../linalg/input.js";
import { type EpigraphPoints, toEpigraphPoints } from "../../../prox/epigraph.js";
import { type ComplexRoots, polynomialRoots } from "./polynomial-roots.js";

/** The exponent p = s/q, in whole numbers with 0 < s < q. */
export interface RationalExponent {
  s: number;
  q: number;
}

/** The work for each entry grows as q². */
const LARGEST_DENOMINATOR = 1000;

/** The roots of Sleem's (26): a^2q + (s/q)(a^2s − t̄·a^s) − |x̄|·a^q. */
function stationaryRoots(size: number, height: number, s: number, q: number): ComplexRoots {
  const coefficients = new Float64Array(2 * q + 1);
  coefficients[0] = 1;
  coefficients[q] -= size;
  coefficients[2 * q - 2 * s] += s / q;
  coefficients[2 * q - s] -= (s / q) * height;
  try {
    return polynomialRoots(coefficients);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    throw new NumericalError(
      "x",
      `the roots for the point (±${size}, ${height}) did not converge; use projectEpigraph`,
    );
  }
}

/** The nearest of x = 0 and x = a^q for the positive real roots a. */
function nearestCandidate(size: number, height: number, s: number, q: number): number {
  const { real, imaginary } = stationaryRoots(size, height, s, q);
  let bestX = 0;
  let bestT = Math.max(height, 0);
  for (let k = 0; k < real.length; k++) {
    if (imaginary[k] !== 0 || real[k] <= 0) continue;
    const x = real[k] ** q;
    const t = real[k] ** s;
    // The difference of the squared distances, factored so that a small gain is not rounded away.
    if ((x - bestX) * (x + bestX - 2 * size) + (t - bestT) * (t + bestT - 2 * height) < 0) {
      bestX = x;
      bestT = t;
    }
  }
  return bestX;
}

/** Projection onto t ≥ |x|^(s/q) as published (Sleem, Algorithm 2). `projectEpigraph` is the fast way. */
export function projectByPolynomialRoots(
  x: VectorInput,
  t: VectorInput,
  exponent: RationalExponent,
): EpigraphPoints {
  checkOptions(exponent, ["s", "q"]);
  const s = checkInteger("s", exponent.s, 1);
  const q = checkInteger("q", exponent.q, 2);
  if (s >= q) throw new InputError("s", `must be below q = ${q}, but is ${s}`);
  if (q > LARGEST_DENOMINATOR) {
    throw new LimitError(
      "q",
      `${q} is past the limit of ${LARGEST_DENOMINATOR}; projectEpigraph takes any p`,
    );
  }
  const points = toEpigraphPoints(x, t);
  for (let i = 0; i < points.x.length; i++) {
    const size = Math.abs(points.x[i]);
    if (points.t[i] >= size ** (s / q)) continue;
    const nearest = nearestCandidate(size, points.t[i], s, q);
    points.x[i] = points.x[i] < 0 ? 0 - nearest : nearest;
    points.t[i] = Math.max(nearest ** (s / q), points.t[i]);
  }
  return points;
}
