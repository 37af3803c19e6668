/** Das Gupta and Kumar's Algorithm 1 as published: the slow twin of `projectLpBall`. */
import { InputError } from "../../../core/errors.js";
import { checkExponent, checkNonNegative, checkOptions } from "../../../core/validate.js";
import { toVector, type VectorInput } from "../../../linalg/input.js";
import { distance, lpSum, scatter, type Vector } from "../../../linalg/vector.js";
import { findRoot } from "../../../numeric/scalar-root.js";
import type { LpBallOptions } from "../../../prox/lp-ball.js";
import { proxLpScalar } from "../../../prox/prox-lp.js";

/** The left branch is scanned at this many points for crossings of the bound. */
const SCAN = 200;

/** Equations 9 and 10: the largest θ at which (7) has a root for the entry v > 0, and that root. */
export function ballTangent(v: number, p: number): { x: number; theta: number } {
  const x = ((1 - p) / (2 - p)) * v;
  return { x, theta: ((v - x) * x ** (1 - p)) / p };
}

/** The right root of (7), between the tangent point and v. */
function rightRoot(v: number, p: number, theta: number): number {
  return (
    proxLpScalar(v, p, theta) || findRoot((x) => x - v + p * theta * x ** (p - 1), ballTangent(v, p).x, v)
  );
}

/** The left and the right root of x − v + pθxᵖ⁻¹ = 0, equation 7; none if θ is past the tangent. */
export function ballRoots(v: number, p: number, theta: number): number[] {
  const tangent = ballTangent(v, p);
  if (theta > tangent.theta) return [];
  return [findRoot((x) => (x - v) * x ** (1 - p) + p * theta, 0, tangent.x), rightRoot(v, p, theta)];
}

/**
 * The stationary point of the falling, positive `values` whose last entry is `last`, and its multiplier.
 * Below the tangent point (10), `last` is a left root; above it, a right one.
 */
export function ballStationaryPoint(
  values: Float64Array,
  p: number,
  last: number,
): { x: Float64Array; theta: number } {
  const theta = ((values[values.length - 1] - last) * last ** (1 - p)) / p;
  return {
    x: values.map((value, i) => (i === values.length - 1 ? last : rightRoot(value, p, theta))),
    theta,
  };
}

/** The points of both branches that fill the bound with every entry of `values` nonzero. */
function* candidates(values: Vector, p: number, bound: number): Generator<Vector> {
  // Even steps in the last entry's p-th power resolve the start of the left branch, which is steep in the entry itself.
  const pointAt = (mass: number): Vector =>
    ballStationaryPoint(values, p, Math.min(smallest, mass ** (1 / p))).x;
  const excess = (mass: number): number => lpSum(pointAt(mass), p) - bound;
  const smallest = values[values.length - 1];
  const tangent = ballTangent(smallest, p).x ** p;
  const masses = [...Array.from({ length: SCAN + 1 }, (_, k) => (tangent * k) / SCAN), smallest ** p];
  const excesses = masses.map(excess);
  if (excesses[SCAN + 1] <= 0) return yield values;
  for (let k = 0; k <= SCAN; k++) {
    if (excesses[k] > 0 !== excesses[k + 1] > 0)
      yield pointAt(findRoot(excess, masses[k], masses[k + 1], excesses[k], excesses[k + 1]));
  }
}

/** The projection onto Σ|xᵢ|ᵖ ≤ bound by trying every support size and both branches, in O(n²) root searches. */
export function projectByEnumeration(v: VectorInput, options: LpBallOptions): Float64Array {
  checkOptions(options, ["p", "bound"]);
  const p = checkExponent(options.p);
  if (p === 1) throw new InputError("p", "must be below 1 for this algorithm; projectLpBall takes any p");
  const bound = checkNonNegative("bound", options.bound);
  const point = toVector("v", v);
  const order = [...point.keys()]
    .filter((i) => point[i] !== 0)
    .sort((i, j) => Math.abs(point[j]) - Math.abs(point[i]));
  const sizes = Float64Array.from(order, (i) => Math.abs(point[i]));
  let best: Vector = new Float64Array(point.length);
  for (let count = 1; count <= sizes.length && bound > 0; count++) {
    for (const kept of candidates(sizes.subarray(0, count), p, bound)) {
      const x = scatter(
        kept.map((size, k) => size * Math.sign(point[order[k]])),
        order.slice(0, count),
        point.length,
      );
      if (distance(x, point) <= distance(best, point)) best = x;
    }
  }
  return best;
}
