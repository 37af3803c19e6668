import { maxAbs, type Vector } from "../../linalg/vector.js";
import { directionByCount, type SparseDirection } from "../../prox/sparse-direction.js";
import { AdjustedVariance, toLoading } from "./adjusted-variance.js";
import type { Covariance } from "./covariance.js";
import { searchJointly } from "./joint-search.js";
import type { Allowance } from "./moves.js";
import { type Search, sparseComponent, varianceLeft } from "./single.js";
import { toVector } from "./submatrices.js";

export interface Components {
  /** Unit vectors. */
  readonly loadings: Vector[];
  /** The variance of each score that the earlier scores do not explain. */
  readonly variances: Vector;
  readonly converged: boolean;
  readonly optimality: number;
}

/** Each component in turn, with the most variance that the earlier ones leave. There are fewer if Σ's rank runs out. */
export function componentsInTurn(
  covariance: Covariance,
  directions: readonly SparseDirection[],
  search: Search,
): Components {
  const [loadings, variances]: [Vector[], number[]] = [[], []];
  let [converged, optimality] = [true, 0];
  for (const direction of directions) {
    if (maxAbs(covariance.variances) === 0) break;
    const { x, converged: settled } = sparseComponent(covariance, direction, search);
    converged &&= settled;
    optimality = Math.max(optimality, varianceLeft(covariance, direction, x));
    loadings.push(x);
    variances.push(covariance.deflate(x));
  }
  covariance.restore();
  return { loadings, variances: Float64Array.from(variances), converged, optimality };
}

/** The components with the largest sum of variances that a search finds, starting from those found in turn. */
export function componentsTogether(covariance: Covariance, allowance: Allowance, search: Search): Components {
  const { counts } = allowance;
  const directions = counts.map((count) => directionByCount(covariance.size, count));
  const inTurn = componentsInTurn(covariance, directions, search);
  if (counts.length === 1 || inTurn.loadings.length < counts.length) return inTurn;
  const objective = new AdjustedVariance(covariance);
  const start = objective.survey(inTurn.loadings.map(toLoading));
  const best = start && searchJointly(objective, start, allowance, search);
  const survey = best && objective.survey(best.loadings);
  // Scores that are dependent up to rounding have no gradient to follow.
  if (!survey) return inTurn;
  const loadings = best.loadings.map((loading) => toVector(loading, covariance.size));
  return { loadings, variances: survey.variances, converged: best.converged, optimality: survey.residual };
}
