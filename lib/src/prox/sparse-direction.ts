import { dot, lpSum, maxAbs, norm, scale, type Vector } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";
import { largestIndices } from "../numeric/select.js";
import { hardThreshold } from "./hard-threshold.js";

/** Writes into `out` the unit vector x of a sparse family with the largest gᵀx. g is neither 0 nor `out`. */
export type SparseDirection = (g: Vector, out: Vector) => void;

/** The family with at most `nonzeros` nonzeros. */
export function directionByCount(size: number, nonzeros: number): SparseDirection {
  const keepLargest = hardThreshold(nonzeros, size);
  return (g, out) => {
    keepLargest(g, out);
    scale(1 / norm(out), out);
  };
}

/** The larger root of x + λx^(p − 1) = a. Newton's method falls to it from a, as the left side is convex. */
function upperRoot(a: number, lambda: number, p: number): number {
  let x = a;
  for (let step = 0; step < 60; step++) {
    const pull = lambda * (p === 0.5 ? 1 / Math.sqrt(x) : x ** (p - 1));
    const fall = (x + pull - a) / (1 - ((1 - p) * pull) / x);
    if (!(fall > 1e-15 * x && fall < x)) break;
    x -= fall;
  }
  return x;
}

/** A point just inside the root of `excess`, so that rounding cannot leave it outside. */
function rootFromInside(excess: (s: number) => number, inside: number, outside: number): number {
  const root = findRoot((s) => excess(s) + 1e-14, inside, outside);
  return excess(root) <= 0 ? root : inside;
}

/**
 * The family with Σ|x|ᵖ ≤ bound, for a bound of 1 or more. With a = |g| in descending order, a stationary point
 * with k nonzeros is, up to its length, a solution of xᵢ + λxᵢ^(p − 1) = aᵢ. Its last entry s fixes λ and so the
 * others, which leaves one equation in s for each k.
 */
export function directionByBound(size: number, p: number, bound: number): SparseDirection {
  const a = new Float64Array(size);
  const x = new Float64Array(size);
  const best = new Float64Array(size);
  let [bestValue, bestCount] = [0, 0];

  /** Puts the unit point for (k, s) in x, and returns by what share it exceeds the bound. */
  function excess(k: number, s: number, shrinkOthers = true): number {
    const lambda = shrinkOthers ? (a[k - 1] - s) * s ** (1 - p) : 0;
    for (let i = 0; i < k - 1; i++) x[i] = p === 1 ? a[i] - lambda : upperRoot(a[i], lambda, p);
    x[k - 1] = s;
    const head = x.subarray(0, k);
    const length = norm(head);
    for (let i = 0; i < k; i++) x[i] /= length;
    return lpSum(head, p) / bound - 1;
  }

  /** Keeps the point for (k, s) if it is feasible and the best so far. Returns aᵀx, or 0 if infeasible. */
  function offer(k: number, s: number, shrinkOthers = true): number {
    if (!(excess(k, s, shrinkOthers) <= 0)) return 0;
    const head = x.subarray(0, k);
    const value = dot(head, a);
    if (value > bestValue) {
      [bestValue, bestCount] = [value, k];
      best.set(head);
    }
    return value;
  }

  /** Offers the point with k nonzeros that is least shrunk and meets the bound. */
  function offerOnBound(k: number): number {
    const fold = (a[k - 1] * (1 - p)) / (2 - p);
    const inside = [fold, fold / 2, fold / 4, fold / 16, 0].find((s) => excess(k, s) <= 0);
    if (inside === undefined) return 0;
    return offer(
      k,
      rootFromInside((s) => excess(k, s), inside, a[k - 1]),
    );
  }

  /** The last k from `low` to `high` that fits when its last entry is shrunk to `share` of itself. */
  function lastFitting(low: number, high: number, share: number): number {
    for (let stride = 1; low < high; stride *= 2) {
      const k = Math.min(low + stride, (low + high + 1) >> 1);
      if (excess(k, share * a[k - 1]) <= 0) low = k;
      else high = k - 1;
    }
    return low;
  }

  return (g, out) => {
    const largest = maxAbs(g);
    for (let j = 0; j < size; j++) x[j] = Math.abs(g[j]);
    x.sort().reverse();
    let count = 0;
    for (; count < size && x[count] > 0; count++) a[count] = x[count] / largest;
    bestValue = 0;
    const unshrunk = lastFitting(1, count, 1);
    offer(unshrunk, a[unshrunk - 1]);
    if (unshrunk < count) {
      // Shrinking the last entry alone is what remains when the largest entries tie at p = 1.
      const next = unshrunk + 1;
      offer(
        next,
        rootFromInside((s) => excess(next, s, false), 0, a[unshrunk]),
        false,
      );
      // The best size is near that of the ℓp prox, whose smallest entry keeps this share.
      const middle = Math.max(next, lastFitting(unshrunk, count, (2 * (1 - p)) / (2 - p)));
      const atMiddle = offerOnBound(middle);
      for (const stride of [1, -1]) {
        for (let k = middle + stride, last = atMiddle; k >= next && k <= count; k += stride) {
          const value = offerOnBound(k);
          if (value <= last) break;
          last = value;
        }
      }
    }
    out.fill(0);
    const chosen = largestIndices(g.map(Math.abs), bestCount);
    for (let i = 0; i < bestCount; i++) out[chosen[i]] = Math.sign(g[chosen[i]]) * best[i];
  };
}
