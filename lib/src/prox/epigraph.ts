import { checkExponent, checkLength, checkOptions } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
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

/** p = ½ has a loop of its own: a call of `**` in it would halve its speed. */
function projectForHalf(x: Vector, t: Vector, outX: Vector, outT: Vector): void {
  for (let i = 0; i < x.length; i++) {
    const a = Math.abs(x[i]);
    const b = t[i];
    const height = Math.sqrt(a);
    let size = a;
    if (b < height) {
      const nearest = a < LARGEST_FOR_CUBIC ? nearestOnParabola(a, b) : nearestOnCurve(a, b, 0.5, height);
      size = nearest < SMALLEST_NORMAL ? 0 : Math.min(nearest, a);
    }
    outX[i] = x[i] < 0 ? 0 - size : size;
    outT[i] = Math.max(Math.sqrt(size), b);
  }
}

/** `projectEpigraph` without checks or new arrays. The outputs may be the inputs. */
export function projectEpigraphInto(x: Vector, t: Vector, p: number, outX: Vector, outT: Vector): void {
  if (p === 0.5) projectForHalf(x, t, outX, outT);
  else
    for (let i = 0; i < x.length; i++) {
      let size = Math.abs(x[i]);
      let height = p === 1 ? size : size ** p;
      if (size > 0 && t[i] < height) {
        const nearest = p === 1 ? size / 2 + t[i] / 2 : nearestOnCurve(size, t[i], p, height);
        size = nearest < (p === 1 ? 0 : SMALLEST_NORMAL) ? 0 : Math.min(nearest, size);
        height = p === 1 || size === 0 ? size : size ** p;
      }
      outX[i] = x[i] < 0 ? 0 - size : size;
      outT[i] = Math.max(height, t[i]);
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
