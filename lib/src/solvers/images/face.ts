/**
 * Below p = 1 the slope at a zero is infinite, so a point is stationary once no feasible move that keeps its zeros helps. Such moves
 * change only the levels of the flat regions. Where those are few, settling them takes far fewer steps than the splitting would.
 */
import type { CertifiedFit } from "../../core/certificate.js";
import { adjointOf, type LinearOperator, residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { addScaled, combine, dot, lpSum, maxAbs, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import { nearestWithin } from "../../sets/nearest-fit.js";
import { compose } from "../../transforms/algebra.js";
import { type Effort, feasibleNear } from "./finish.js";
import { sizesIn, sizesOf } from "./prior.js";
import type { ImageProblem } from "./problem.js";

/** A fit leaves sizes below this share of the largest where the face had more regions than it needs. */
const LEFTOVER = 1e-6;
const ROUNDING = 1e-13;
/** The moves are cheap, so they go on to this share of the goal. */
const MARGIN = 0.1;
/** The moves end once they have cost this many solves of full length. */
const SOLVES = 3;

interface Point {
  readonly x: Vector;
  readonly face: LinearOperator;
  readonly coefficients: Vector;
  /** Exactly 0 within the face's regions. */
  readonly sizes: Vector;
}

function withoutBelow(share: number, sizes: Vector): Vector {
  const floor = share * maxAbs(sizes);
  return sizes.map((size) => (size > floor ? size : 0));
}

/** The feasible point near x that is flat where `sizes` is 0. */
function flatPoint(problem: ImageProblem, near: Vector, sizes: Vector, effort: Effort): Point | undefined {
  const face = problem.prior.flatImages(sizes);
  const { x, feasible } = feasibleNear(problem, near, effort, face);
  if (!feasible) return undefined;
  const coefficients = times(problem.prior.analysis, x);
  return { x, face, coefficients, sizes: withoutBelow(ROUNDING, sizesIn(coefficients, x.length)) };
}

/** The objective's gradient in the levels, up to a factor. */
function slopeAt({ prior }: ImageProblem, { x, face, coefficients, sizes }: Point, p: number): Vector {
  const factors = sizes.map((size) => size && size ** (p - 2));
  const q = coefficients.map((entry, k) => entry * factors[k % x.length]);
  return transposedTimes(face, transposedTimes(prior.analysis, q));
}

/** The share of the slope that the constraints do not hold back. */
function breachAt(problem: ImageProblem, { x, face }: Point, slope: Vector, effort: Effort): number {
  const { A, b, epsilon, lower, upper } = problem;
  const pullBack = adjointOf(compose(A, face));
  let y = residualOf(A, x, b);
  if (epsilon > 0) {
    const inside = transposedTimes(
      face,
      x.map((pixel) => Number(pixel > lower && pixel < upper)),
    );
    const normal = times(pullBack, y).map((entry, k) => (inside[k] ? entry : 0));
    const nu =
      norm(y) < (1 - 1e-4) * epsilon ? 0 : Math.min(0, dot(slope, normal) / dot(normal, normal) || 0);
    y = y.map((error) => nu * error);
  } else {
    const { maxSteps, budget } = effort;
    const solution = nearestWithin(pullBack, slope, 1e-6 * norm(slope), zerosLike(b), {
      maxSteps,
      budget,
      tolerance: 1,
    });
    effort.spent += solution.steps;
    y = solution.x;
  }
  const downhill = times(face, residualOf(pullBack, y, slope));
  const open = downhill.map((move, j) => (x[j] === (move > 0 ? upper : lower) ? 0 : move));
  return norm(open) / norm(slope) || 0;
}

/** The share of the way to `target` at which the first size that turns around is shortest. */
function firstTurn({ coefficients: from, sizes }: Point, target: Vector): number {
  const n = sizes.length;
  let share = 1;
  for (let j = 0; j < n; j++) {
    if (sizes[j] === 0) continue;
    let [along, square] = [0, 0];
    for (let k = j; k < from.length; k += n)
      [along, square] = [along + from[k] * target[k], square + target[k] ** 2];
    if (along < 0) share = Math.min(share, (sizes[j] ** 2 - along) / (sizes[j] ** 2 - 2 * along + square));
  }
  return share;
}

/**
 * Projected gradient steps from the feasible point near `start` that has the zeros of `sizes`, if there is one. A size that reaches
 * zero stays there.
 */
export function descendOnFace(
  problem: ImageProblem,
  start: { x: Vector; sizes: Vector },
  { p, goal, moves }: { p: number; goal: number; moves: number },
  effort: Effort,
): CertifiedFit | undefined {
  const { prior } = problem;
  const merged = (x: Vector): Point | undefined =>
    flatPoint(problem, x, withoutBelow(LEFTOVER, sizesOf(prior, x)), effort);
  const first = flatPoint(problem, start.x, start.sizes, effort);
  if (!first) return undefined;
  let point = merged(first.x) ?? first;
  let reach = 0.1 * maxAbs(point.sizes);
  for (let move = 0; ; move++) {
    const slope = slopeAt(problem, point, p);
    const optimality = breachAt(problem, point, slope, effort);
    const exhausted = move === moves || effort.spent > SOLVES * effort.maxSteps || !effort.budget.remains();
    if (optimality <= MARGIN * goal || exhausted)
      return { x: point.x, finished: true, certificate: { optimality, convex: false } };
    const aim = point.x.slice();
    addScaled(-reach / norm(slope), times(point.face, slope), aim);
    const { x: target } = feasibleNear(problem, aim, effort, point.face);
    const share = firstTurn(point, times(prior.analysis, target));
    combine(1 - share, point.x, share, target, target);
    const next = merged(target);
    if (next && lpSum(next.sizes, p) < lpSum(point.sizes, p))
      [point, reach] = [next, share < 1 ? reach : 4 * reach];
    else reach /= 4;
  }
}
