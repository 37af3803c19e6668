import { type Budget, drive, type Iterate, type Iterates } from "../../core/driver.js";
import type { Random } from "../../core/random.js";
import { combine, copy, dot, norm, scale, type Vector, zerosLike } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import type { SparseDirection } from "../../prox/sparse-direction.js";
import type { Covariance, Multiply } from "./covariance.js";

/** Each start costs one rough solve, and more of them find the best support more often. */
const COLUMN_STARTS = 16;
const RANDOM_STARTS = 12;
const POWER_STEPS = 30;
/** An exchange swaps one of this many of the weakest loadings for one of as many of the strongest outsiders. */
const EXCHANGED = 4;
const ROUGH = { tolerance: 1e-5, steps: 50 };

export interface Search {
  readonly random: Random;
  readonly tolerance: number;
  readonly budget: Budget;
}

interface Component extends Iterate {
  readonly variance: number;
}

/**
 * x ← the sparse unit vector most aligned with Σx. As xᵀΣx is convex, that never lowers it. Momentum is tried
 * first and kept if it gains; the residual is the relative gain in variance. It starts where Σx is `slope`, which must not be 0.
 */
function* sparsePower(multiply: Multiply, direction: SparseDirection, slope: Vector): Iterates<Component> {
  const [x, gradient, ahead] = [zerosLike(slope), copy(slope), zerosLike(slope)];
  const [trial, trialGradient] = [zerosLike(slope), zerosLike(slope)];
  const attempt = (g: Vector): number => {
    direction(g, trial);
    return multiply(trial, trialGradient);
  };
  for (let variance = -Infinity, streak = 0; ; streak++) {
    let reached = streak > 1 ? attempt(ahead) : -Infinity;
    if (!(reached > variance)) {
      if (streak > 1) streak = 1;
      reached = attempt(gradient);
    }
    const residual = Math.max(0, (reached - variance) / Math.abs(reached));
    if (reached > variance) {
      const momentum = streak / (streak + 3);
      combine(1 + momentum, trialGradient, -momentum, gradient, ahead);
      x.set(trial);
      gradient.set(trialGradient);
      variance = reached;
    }
    yield { x, variance, residual };
  }
}

/** The columns of most variance, a rough leading eigenvector, and random vectors. */
function* starts(covariance: Covariance, random: Random): Generator<Vector> {
  const { size, variances } = covariance;
  for (const j of largestIndices(variances, COLUMN_STARTS)) yield new Float64Array(size).fill(1, j, j + 1);
  const leading = random.normals(size);
  for (let step = 0; step < POWER_STEPS; step++) {
    covariance.roughly(copy(leading), leading);
    scale(1 / norm(leading), leading);
  }
  yield leading;
  for (let start = 0; start < RANDOM_STARTS; start++) yield random.normals(size);
}

/** x with a weak loading dropped, a column brought in, or both. */
function* exchanges(covariance: Covariance, x: Vector): Generator<Vector> {
  const gradient = zerosLike(x);
  covariance.apply(x, gradient);
  const weakest = largestIndices(
    x.map((value) => (value === 0 ? 0 : 1 / Math.abs(value))),
    EXCHANGED,
  );
  const outsiders = largestIndices(
    gradient.map((value, j) => (x[j] === 0 ? Math.abs(value) : 0)),
    EXCHANGED,
  );
  const typical = 1 / Math.sqrt(x.reduce((count, value) => count + Number(value !== 0), 0));
  for (const i of weakest) if (typical < 1) yield copy(x).fill(0, i, i + 1);
  for (const j of outsiders) {
    const grown = copy(x).fill(Math.sign(gradient[j]) * typical, j, j + 1);
    yield grown;
    for (const i of weakest) yield copy(grown).fill(0, i, i + 1);
  }
}

/** The share of its variance that one more step would add to the sparse unit vector x; 0 at a fixed point. */
export function varianceLeft(covariance: Covariance, direction: SparseDirection, x: Vector): number {
  const [gradient, next] = [zerosLike(x), zerosLike(x)];
  covariance.apply(x, gradient);
  const variance = dot(x, gradient);
  direction(gradient, next);
  covariance.apply(next, gradient);
  const reached = dot(next, gradient);
  return reached > variance ? 1 - variance / reached : 0;
}

/** The best of rough solves from each of `points`; 0, with a variance of −∞, if Σ is 0 at them all. */
export function roughComponent(
  covariance: Covariance,
  direction: SparseDirection,
  points: Iterable<Vector>,
  budget: Budget,
): Component {
  const product = new Float64Array(covariance.size);
  let best: Component = { x: zerosLike(product), variance: -Infinity, residual: Infinity };
  for (const start of points) {
    covariance.roughly(start, product);
    if (!(norm(product) > 0)) continue;
    const { last } = drive(
      sparsePower(covariance.roughly, direction, product),
      ROUGH.tolerance,
      budget,
      ROUGH.steps,
    );
    if (last.variance > best.variance) best = last;
    if (!budget.remains()) break;
  }
  return best;
}

/** The sparse unit vector of most variance that a search from many starts finds. Σ must not be 0. */
export function sparseComponent(
  covariance: Covariance,
  direction: SparseDirection,
  { random, tolerance, budget }: Search,
): { x: Vector; converged: boolean } {
  let best = roughComponent(covariance, direction, starts(covariance, random), budget);
  for (let before = 0; budget.remains() && best.variance > before * (1 + 10 * ROUGH.tolerance); ) {
    before = best.variance;
    const exchanged = roughComponent(covariance, direction, exchanges(covariance, best.x), budget);
    if (exchanged.variance > best.variance) best = exchanged;
  }
  if (!budget.remains()) return { x: best.x, converged: false };
  const slope = zerosLike(best.x);
  const variance = covariance.exactly(best.x, slope);
  const { last, status } = drive(
    sparsePower(covariance.exactly, direction, slope),
    tolerance,
    budget,
    10_000,
  );
  return { x: (last.variance >= variance ? last : best).x, converged: status === "converged" };
}
