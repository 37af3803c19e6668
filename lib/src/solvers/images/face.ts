/**
 * Below p = 1 the slope at a zero is infinite, so a point is stationary once no feasible move that keeps its zeros helps. An exact
 * fit with few flat regions has as a rule no such move. Showing that takes far fewer steps than the splitting's multipliers need.
 */
import type { CertifiedFit } from "../../core/certificate.js";
import { lsqr } from "../../linalg/iterative.js";
import { adjointOf, type LinearOperator, residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { compose } from "../../transforms/algebra.js";
import type { Tangent } from "./certificate.js";
import { type Effort, feasibleNear } from "./finish.js";
import { sizesIn, sizesOf } from "./prior.js";
import type { ImageProblem } from "./problem.js";

/** An exact fit leaves sizes below this share of the largest where the face had more regions than it needs. */
const LEFTOVER = 1e-6;

/** The share of the objective's gradient, on the face, that moves with Ax held could follow. */
function breachOn(
  { A, prior }: ImageProblem,
  face: LinearOperator,
  x: Vector,
  tangent: Tangent,
  { maxSteps }: Effort,
): number {
  const n = x.length;
  const coefficients = times(prior.analysis, x);
  const sizes = sizesIn(coefficients, n);
  const [weights, floor] = [tangent.weightsAt(sizes), 1e-14 * maxAbs(sizes)];
  const q = coefficients.map((entry, k) =>
    sizes[k % n] > floor ? (weights[k % n] * entry) / sizes[k % n] : 0,
  );
  const slope = transposedTimes(face, transposedTimes(prior.analysis, q));
  const pullBack = adjointOf(compose(A, face));
  const y = lsqr(pullBack, slope, { tolerance: 1e-8, maxIterations: maxSteps }).x;
  return norm(residualOf(pullBack, y, slope)) / norm(slope) || 0;
}

/** The exact fit near `point` with zeros wherever `sizes` has them, if there is one, and how far it is from stationary. */
export function exactFitOnFace(
  problem: ImageProblem,
  point: Vector,
  sizes: Vector,
  tangent: Tangent,
  effort: Effort,
): CertifiedFit | undefined {
  const { A, epsilon, prior } = problem;
  let face = prior.flatImages(sizes);
  if (epsilon > 0 || face.columns >= A.rows) return undefined;
  let { x, feasible } = feasibleNear(problem, point, effort, face);
  if (!feasible) return undefined;
  const fitted = sizesOf(prior, x);
  const floor = LEFTOVER * maxAbs(fitted);
  const smaller = prior.flatImages(fitted.map((size) => (size > floor ? size : 0)));
  const cleaner = feasibleNear(problem, x, effort, smaller);
  if (cleaner.feasible) [x, face] = [cleaner.x, smaller];
  const optimality = breachOn(problem, face, x, tangent, effort);
  return { x, finished: true, certificate: { optimality, convex: false } };
}
