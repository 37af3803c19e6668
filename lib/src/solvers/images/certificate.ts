/**
 * For any multipliers with Dᵀq + Aᵀy + s = 0, every feasible z has ⟨q, Dz⟩ ≥ −⟨y, b⟩ − ε‖y‖ − max⟨s, z⟩. The solver's own only
 * nearly balance, so they are made to. What they then show of an image rests on that image and the data alone.
 */
import { residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { addScaled, dot, norm, sum, type Vector } from "../../linalg/vector.js";
import { Power } from "../../numeric/power.js";
import { sizesIn } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import type { Multipliers } from "./splitting.js";

/** Dᵀq sums to zero, so Aᵀy + s must. */
function balanceMean({ A, ofConstant }: ImageProblem, y: Vector, s: Vector | undefined): void {
  if (ofConstant) {
    addScaled(-(dot(y, ofConstant) + (s ? sum(s) : 0)) / dot(ofConstant, ofConstant), ofConstant, y);
  } else if (s) {
    const up = s.reduce((total, entry) => total + Math.max(entry, 0), 0);
    const down = s.reduce((total, entry) => total + Math.max(-entry, 0), 0);
    for (let j = 0; j < A.columns; j++) if (s[j] !== 0) s[j] *= Math.min(up, down) / (s[j] > 0 ? up : down);
  }
}

/** Changes the multipliers as little as makes them balance. */
export function balanced(problem: ImageProblem, multipliers: Multipliers): Multipliers {
  const { A, prior } = problem;
  const { q, y, s } = multipliers;
  if (prior.ignoresMean) balanceMean(problem, y, s);
  const excess = transposedTimes(A, y);
  addScaled(1, transposedTimes(prior.analysis, q), excess);
  if (s) addScaled(1, s, excess);
  addScaled(-1, prior.balancing(excess), q);
  return multipliers;
}

/** Both are shares of the weighted objective, and their sum is the optimality. */
export interface Shortfall {
  /** Of x, from agreeing with the multipliers. */
  readonly primal: number;
  /** Of q, from staying within the weights. */
  readonly dual: number;
}

/** The tangent of ℓp at each size plus the smoothing. */
export interface Tangent {
  readonly smoothing: number;
  weightsAt(sizes: Vector): Vector;
}

/** The smoothing, over the mean size. Without it a size that is nearly zero could never grow. */
const SMOOTHING = 0.1;

export function tangentOf(p: number, mean: number): Tangent {
  const smoothing = SMOOTHING * mean;
  const slope = new Power(p - 1, Infinity);
  return { smoothing, weightsAt: (sizes) => sizes.map((size) => slope.of((size + smoothing) / mean)) };
}

/**
 * Without a tangent, the duality gap of ℓ1. With one, what could be gained, to first order, by moving each size by up to
 * itself plus the smoothing. An x outside the constraints is charged for that, so the figure also tells how far a run has come.
 */
export function shortfallOf(
  problem: ImageProblem,
  x: Vector,
  { q, y, s }: Multipliers,
  tangent?: Tangent,
): Shortfall {
  const { A, b, epsilon, prior, lower, upper } = problem;
  const coefficients = times(prior.analysis, x);
  const [sizes, pulls] = [sizesIn(coefficients, x.length), sizesIn(q, x.length)];
  const weights = tangent?.weightsAt(sizes);
  const objective = weights ? dot(weights, sizes) : sum(sizes);
  if (objective === 0) return { primal: 0, dual: 0 };

  let slack = Math.abs(epsilon * norm(y) - dot(y, residualOf(A, x, b)));
  if (s)
    for (let j = 0; j < x.length; j++)
      if (s[j] !== 0) slack += Math.abs(s[j] * ((s[j] > 0 ? upper : lower) - x[j]));
  const along = dot(q, coefficients);
  let [steepest, breach] = [1, 0];
  for (let j = 0; j < x.length; j++) {
    const excess = pulls[j] - (weights ? weights[j] : 1);
    if (excess > 0) [steepest, breach] = [Math.max(steepest, pulls[j]), breach + excess * sizes[j]];
  }
  const primal = (objective - along + breach + slack) / objective;
  if (!tangent || !weights) return { primal, dual: 1 - (along - slack) / steepest / objective - primal };
  let dual = 0;
  for (let j = 0; j < x.length; j++)
    dual += Math.max(0, pulls[j] - weights[j]) * (sizes[j] + tangent.smoothing);
  return { primal, dual: dual / objective };
}
