/**
 * Reweighted ℓ1, for every solver. A concave penalty lies below its tangents, so a weighted ℓ1 solve with its slopes as
 * the weights cannot raise it. These generators yield the weights, and the caller solves before it asks for the next.
 */
import type { Budget } from "../../core/driver.js";
import { maxAbs, relativeChange, sum, supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";

/** How the smoothing falls. More stages find sparser points, and each costs a solve. */
export interface Schedule {
  /** The smoothing at each stage, as a share of the typical nonzero. */
  readonly shares: Iterable<number>;
  /** Under a bound, the stages follow a steeper ℓp than the true one, which sheds entries sooner. */
  exponent(p: number): number;
}

function falling(first: number, last: number, factor: number): number[] {
  return first > last ? [first, ...falling(first * factor, last, factor)] : [];
}

const upToLog = (p: number): number => Math.max(0, 2 * p - 1);
const pastLog = (p: number): number => Math.max(-0.5, 3 * p - 2);

export const SCHEDULES = {
  /** Where a stage is a few pivots from the last. */
  patient: {
    shares: [...falling(3, 0.1, 0.9), ...falling(0.09, 1e-4, 0.4)],
    exponent: pastLog,
  },
  /** The same from a start that has all but chosen its support. */
  brief: { shares: falling(0.2, 1e-4, 0.15), exponent: pastLog },
  /** Where a stage is an iterative solve. */
  steady: { shares: falling(4, 0.05, 0.7), exponent: upToLog },
  /** Where a stage is a solve of a large problem. */
  quick: { shares: falling(2, 0.015, 1 / 3), exponent: upToLog },
  /** Where a stage is a few rough steps on a large problem. */
  rough: { shares: [...falling(4, 0.1, 0.8), ...falling(0.09, 1e-7, 0.4)], exponent: upToLog },
  /** For singular values, which end lower if the smoothing goes further down on the true penalty. */
  spectral: { shares: falling(0.8, 3e-4, 0.4), exponent: (p) => p },
} satisfies Record<string, Schedule>;

/** Of the largest entry: less lets smaller entries descend truly, and spreads the weights further than iterative solves like. */
const FINAL_SMOOTHING = 1e-8;
/** Relative weights stay above this, since the solvers under a bound need every weight positive. */
const LEAST_WEIGHT = 1e-12;
/** Only a descent that crawls meets this cap. */
const MOST_STEPS = 200;

/** The slope of ℓp at size + smoothing, over that at the smoothing. p = 0 stands for the log penalty, and p < 0 for −tᵖ. */
export function lpSlope(size: number, p: number, smoothing: number): number {
  const ratio = size === 0 ? 1 : 1 + size / smoothing;
  // The usual exponents take a root, which is several times faster than a power.
  if (p === 0.5) return 1 / Math.sqrt(ratio);
  return p === -0.5 ? 1 / (ratio * Math.sqrt(ratio)) : ratio ** (p - 1);
}

/** Under a bound there is no λ, and a common factor does not matter. `p` takes the penalty's place. */
interface Guide {
  lambda?: number;
  p?: number;
}

/** The weights of the tangent at each entry's size plus `smoothing`. */
export function tangentWeights(
  terms: Terms,
  x: Vector,
  smoothing: number,
  { lambda, p = terms.p }: Guide = {},
): Vector {
  const { penalty, costs } = terms;
  const slopeAt = (size: number): number => {
    if (lambda) return penalty.slope(size + smoothing, lambda) / lambda;
    if (p !== undefined) return lpSlope(size, p, smoothing);
    return Math.max(penalty.slope(size + smoothing, 1) / penalty.slope(smoothing, 1) || 0, LEAST_WEIGHT);
  };
  const [weights, atZero] = [zerosLike(x), slopeAt(0)];
  for (let j = 0; j < x.length; j++)
    if (costs[j] > 0)
      weights[j] = costs[j] * terms.scale(j) * (x[j] === 0 ? atZero : slopeAt(terms.size(j, x[j])));
  return weights;
}

/** The mean size of the penalised nonzeros; NaN if there are none. */
export function typicalSize(terms: Terms, x: Vector): number {
  const sizes = terms.sizes(x);
  return sum(sizes) / supportOf(sizes).length;
}

function allAbove(terms: Terms, x: Vector, size: number): boolean {
  for (let j = 0; j < x.length; j++)
    if (x[j] !== 0 && terms.costs[j] !== 0 && !(terms.size(j, x[j]) > size)) return false;
  return true;
}

/** Carries an ℓ1 solution towards the penalty without fixing its support early. With `lambda`, the weights go with that λ. */
export function* anneal(
  terms: Terms,
  point: () => Vector,
  schedule: Schedule,
  lambda?: number,
): Generator<Vector> {
  const typical = typicalSize(terms, point());
  for (const share of schedule.shares) {
    const [x, smoothing] = [point(), share * typical];
    // Once every nonzero dwarfs the smoothing, less of it changes nothing.
    if (allAbove(terms, x, 10 * smoothing)) return;
    // Smoothed to where the penalty flattens faster than a logarithm, every entry would be nearly free.
    if (lambda && !(terms.penalty.slope(smoothing, lambda) > terms.penalty.slope(smoothing / 2, lambda) / 2))
      continue;
    yield tangentWeights(terms, x, smoothing, { lambda, p: schedule.exponent(terms.p ?? 0.5) });
  }
}

/**
 * `anneal` for a bound at or near Ax = b. An exact fit spends most of its steps on entries far below the smoothing, which the
 * weights do not see. So the caller loosens the fit in step with each stage's share, and leaves those entries out.
 * @param typical The size that the schedule's shares are of.
 */
export function* annealLoosely(
  terms: Terms,
  point: () => Vector,
  schedule: Schedule,
  typical: number,
): Generator<{ weights: Vector; share: number }> {
  const p = schedule.exponent(terms.p ?? 0.5);
  for (const share of schedule.shares)
    yield { weights: tangentWeights(terms, point(), share * typical, { p }), share };
}

/** Descends on the true penalty under a bound, from `start`, until the point changes by at most `tolerance`. */
export function* majorise(
  terms: Terms,
  start: Vector,
  point: () => Vector,
  tolerance: number,
  smoothing: number = FINAL_SMOOTHING,
): Generator<Vector> {
  let x = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const sizes = terms.sizes(x);
    if (maxAbs(sizes) === 0) return;
    yield tangentWeights(terms, x, smoothing * maxAbs(sizes));
    x = point();
    if (relativeChange(terms.sizes(x), sizes) <= tolerance) return;
  }
}

/** Solves at each stage's weights, while the budget lasts. */
export function follow<Stage>(
  stages: Iterable<Stage>,
  budget: Budget,
  solve: (stage: Stage) => unknown,
): void {
  for (const stage of stages) {
    if (!budget.remains()) return;
    solve(stage);
  }
}

/** The same weights with the least at 1. A splitting's dual then keeps its size from one solve to the next. */
export function withLeastOne(weights: Vector): Vector {
  const least = weights.reduce((a, b) => Math.min(a, b));
  return weights.map((weight) => weight / least);
}
