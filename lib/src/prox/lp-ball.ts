import { checkNonNegative, checkOptions, checkPositive } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { lpSum, maxAbs, norm, scale, type Vector } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";
import { sortFalling } from "../numeric/sort.js";
import { simplexThreshold } from "../sets/simplex.js";
import { NonconvexBall } from "./nonconvex-ball.js";
import { proxPowerScalar } from "./prox-power.js";
import { SortedSum } from "./sorted-sum.js";

export interface LpBallOptions {
  /** Any exponent above 0. Default ½. */
  p?: number;
  /** The bound on Σ|xᵢ|ᵖ itself, not on its p-th root. */
  bound: number;
}

/** Entries below this share of the largest are zero in the projection, so that no ratio overflows. */
const NEGLIGIBLE = 1e-250;

function isOutside(v: Vector, p: number, bound: number): boolean {
  // A part's rounded sum is never above the whole's.
  return (v.length > 1000 && lpSum(v.subarray(0, v.length >> 4), p) > bound) || lpSum(v, p) > bound;
}

function fallingSizes(v: Vector, unit: number): Vector {
  const sizes = new Float64Array(v.length);
  let count = 0;
  for (let i = 0; i < v.length; i++) {
    sizes[count] = Math.abs(v[i]) / unit;
    if (sizes[count] > NEGLIGIBLE) count++;
  }
  return sortFalling(sizes.subarray(0, count));
}

function projectNonconvex(x: Vector, p: number, bound: number): void {
  const largest = 2 ** Math.min(1023, Math.floor(Math.log2(maxAbs(x))));
  const sizes = fallingSizes(x, largest);
  const ball = new NonconvexBall(sizes, p, bound / largest ** p);
  const { count, unit, last } = ball.solve();
  const edge = count < sizes.length ? sizes[count] : NEGLIGIBLE;
  // Of entries tied at the edge, the earliest are kept.
  let tied = 0;
  while (tied < count && sizes[count - 1 - tied] === edge) tied++;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]) / largest;
    let kept = 0;
    if (size > edge || (size === edge && tied-- > 0))
      kept = size / unit < Infinity ? size - unit * ball.root.pull(size / unit) : size;
    else if (size === edge && tied === -1)
      kept = count === 0 ? Math.min(Math.abs(x[i]), bound ** (1 / p)) / largest : last;
    x[i] = kept === 0 ? 0 : Math.sign(x[i]) * largest * kept;
  }
}

function projectL1(x: Vector, bound: number): void {
  // Measured from the largest entry, the bound is not lost beside entries far larger than it.
  const largest = maxAbs(x);
  const below = x.map((entry) => Math.abs(entry) - largest);
  const threshold = simplexThreshold(below, bound);
  for (let i = 0; i < x.length; i++)
    x[i] = below[i] > threshold ? Math.sign(x[i]) * (below[i] - threshold) : 0;
}

/** On the unit ball, the multiplier of p > 1 lies between the largest entry less 1 and the dual norm. */
function projectConvex(x: Vector, p: number, radius: number): void {
  const unit = Math.max(radius, 1e-100 * maxAbs(x));
  const sizes = fallingSizes(x, unit);
  const sums = new SortedSum(sizes, 0.025 * Math.min(1 / p, p - 1));
  const excess = (weight: number): number =>
    Math.log(sums.sum(sizes.length, (size) => proxPowerScalar(size, p, weight) ** p) + Number.MIN_VALUE);
  const weight = findRoot(excess, Math.max(0, sizes[0] - 1), sizes[0] * sizes.length ** (1 - 1 / p));
  for (let i = 0; i < x.length; i++) x[i] = radius * proxPowerScalar(x[i] / unit, p, weight);
}

/** Shrinks away the rounding that could leave x just outside. */
function settleInside(x: Vector, p: number, bound: number): void {
  for (
    let margin = Number.EPSILON * Math.sqrt(x.length), total = lpSum(x, p);
    total > bound;
    margin *= 4, total = lpSum(x, p)
  ) {
    scale((bound / total) ** (1 / p) * Math.max(0, 1 - margin / Math.min(1, p)), x);
  }
}

/** `projectLpBall`, written into `out`, which may be `v`. Unchecked. */
export function projectLpBallInto(v: Vector, p: number, bound: number, out: Vector): void {
  out.set(v);
  if (bound === 0) out.fill(0);
  if (!isOutside(out, p, bound)) return;
  // A long sum rounds by about this much; aiming just inside saves a second pass.
  const aim = out.length > 1000 ? bound * (1 - Number.EPSILON * Math.sqrt(out.length)) : bound;
  if (p < 1) projectNonconvex(out, p, aim);
  else if (p === 1) projectL1(out, aim);
  else if (p === 2) scale(Math.sqrt(aim) / norm(out), out);
  else projectConvex(out, p, aim ** (1 / p));
  settleInside(out, p, bound);
}

/** The point nearest to `v` with Σ|xᵢ|ᵖ ≤ bound: the global optimum, for any p > 0. */
export function projectLpBall(v: VectorInput, options: LpBallOptions): Float64Array {
  checkOptions(options, ["p", "bound"]);
  const p = checkPositive("p", options.p ?? 0.5);
  const bound = checkNonNegative("bound", options.bound);
  const x = toVector("v", v);
  projectLpBallInto(x, p, bound, x);
  return x;
}
