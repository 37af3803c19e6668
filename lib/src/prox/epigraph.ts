import { checkExponent, checkLength, checkOptions } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { Power } from "../numeric/power.js";
import { nearestOnCurve } from "./epigraph-newton.js";

export interface EpigraphOptions {
  /** The exponent, in (0, 1]. Default ½. */
  p?: number;
}

/** Points (xᵢ, tᵢ) of the plane. */
export interface EpigraphPoints {
  x: Float64Array;
  t: Float64Array;
}

/** Below this a double has too few digits for its p-th power to be of use, and x becomes 0. */
const SMALLEST_NORMAL = 2 ** -1022;
/** Past this the cubic's discriminant would overflow. */
const LARGEST_FOR_CUBIC = 1e100;

/** For p = ½, √x is the largest root of u³ − 3cu − b/2, with c = (a − ½)/3, unless the cusp is nearer. */
function nearestOnParabola(a: number, b: number): number {
  const c = (a - 0.5) / 3;
  const cube = c * c * c;
  if (b <= 0 && 8 * cube <= b * b) return 0;
  const discriminant = (b * b) / 16 - cube;
  if (discriminant < 0) {
    const cosine = Math.cos(Math.acos(Math.min(b / (4 * c * Math.sqrt(c)), 1)) / 3);
    return 4 * c * cosine * cosine;
  }
  // Cardano's w + c/w, as a quotient that does not cancel for c < 0.
  const w = Math.cbrt(c === 0 ? b / 2 : b / 4 + Math.sqrt(discriminant));
  const square = w * w;
  const u = b / (2 * (square - c + (c * c) / square));
  return u * u;
}

/** The size of the nearest point to (a, b), which lies beneath the curve's `height` at a > 0. */
function nearestSize(a: number, b: number, p: number, height: number): number {
  if (p === 1) return Math.max(a / 2 + b / 2, 0);
  const nearest =
    p === 0.5 && a < LARGEST_FOR_CUBIC ? nearestOnParabola(a, b) : nearestOnCurve(a, b, p, height);
  return nearest < SMALLEST_NORMAL ? 0 : Math.min(nearest, a);
}

/** `projectEpigraph` without checks or new arrays. The outputs may be the inputs. */
export function projectEpigraphInto(x: Vector, t: Vector, p: number, outX: Vector, outT: Vector): void {
  const power = new Power(p, 0);
  for (let i = 0; i < x.length; i++) {
    const a = Math.abs(x[i]);
    const height = power.of(a);
    const size = t[i] < height && a > 0 ? nearestSize(a, t[i], p, height) : a;
    outX[i] = x[i] < 0 ? 0 - size : size;
    outT[i] = Math.max(size === a ? height : size && power.of(size), t[i]);
  }
}

/** Checked copies of the coordinates of a list of points. */
export function toEpigraphPoints(x: VectorInput, t: VectorInput): EpigraphPoints {
  const points = { x: toVector("x", x), t: toVector("t", t) };
  checkLength("t", points.t.length, points.x.length, `x has length ${points.x.length}`);
  return points;
}

/** For each (xᵢ, tᵢ), the globally nearest point with t ≥ |x|ᵖ. */
export function projectEpigraph(
  x: VectorInput,
  t: VectorInput,
  options: EpigraphOptions = {},
): EpigraphPoints {
  checkOptions(options, ["p"]);
  const p = checkExponent(options.p);
  const points = toEpigraphPoints(x, t);
  projectEpigraphInto(points.x, points.t, p, points.x, points.t);
  return points;
}
