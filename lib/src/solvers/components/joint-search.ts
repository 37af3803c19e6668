/** Iterated local search for the supports of all components at once. */
import type { Random } from "../../core/random.js";
import { sum, type Vector } from "../../linalg/vector.js";
import { directionByCount } from "../../prox/sparse-direction.js";
import { type AdjustedVariance, type Point, toLoading } from "./adjusted-variance.js";
import type { Covariance } from "./covariance.js";
import { type Allowance, moves } from "./moves.js";
import { roughComponent, type Search } from "./single.js";
import { type Loading, toVector } from "./submatrices.js";

const ROUGH = { tolerance: 1e-7, steps: 12 };
/** A move must add this share of the total, which is more than a rough solve leaves. */
const LEAST_GAIN = 1e-6;
/** The most components that are drawn afresh at once. */
const REDRAWN = 3;
/** The search ends after this many draws in vain for each component. More find the best supports more often. */
const PATIENCE = 25;
/** It also ends after this many multiply-adds, about a second, or this many times what its start took if that is more. */
const [WORK, START_MULTIPLE] = [1e9, 1.25];

/** A component in what the deflated scores leave, from a column drawn with a chance in proportion to its variance. */
function drawnComponent(covariance: Covariance, count: number, { random, budget }: Search): Vector {
  const { size, variances } = covariance;
  let [j, left] = [0, random.uniform(0, sum(variances))];
  for (; j < size - 1 && left >= variances[j]; j++) left -= variances[j];
  const start = new Float64Array(size).fill(1, j, j + 1);
  return roughComponent(covariance, directionByCount(size, count), [start], budget).x;
}

/** The same sum in random parts from 1 to `most`, the largest first. */
function reshared(counts: readonly number[], most: number, random: Random): number[] {
  let left = counts.reduce((a, b) => a + b);
  const parts = counts.map((_, c) => {
    const later = counts.length - 1 - c;
    const part = random.integer(Math.max(1, left - later * most), Math.min(most, left - later));
    left -= part;
    return part;
  });
  return parts.sort((a, b) => b - a);
}

/** The loadings with a few components found afresh, from random columns, in what the others leave. */
function redrawn(
  covariance: Covariance,
  { loadings }: Point,
  { counts, isShared }: Allowance,
  search: Search,
): Loading[] | undefined {
  const { random, budget } = search;
  const { size } = covariance;
  const chosen = [...random.sample(counts.length, random.integer(1, Math.min(REDRAWN, counts.length)))];
  const held = chosen.map((c) => (isShared ? loadings[c].support.length : counts[c]));
  const sizes = isShared && random.sign() > 0 ? reshared(held, size, random) : held;
  const fresh = [...loadings];
  for (const [c, loading] of loadings.entries())
    if (!chosen.includes(c)) covariance.deflate(toVector(loading, size));
  const isWhole = chosen.every((c, k) => {
    const x = drawnComponent(covariance, sizes[k], search);
    fresh[c] = toLoading(x);
    return covariance.deflate(x) > 0 && budget.remains();
  });
  covariance.restore();
  return isWhole ? fresh : undefined;
}

/** Takes the first move that gains, until none does. */
function climbed(objective: AdjustedVariance, start: Point, allowance: Allowance, { budget }: Search): Point {
  for (let here = start; ; ) {
    const survey = objective.survey(here.loadings);
    if (!survey) return here;
    for (const move of moves(survey, allowance, objective.covariance.variances)) {
      if (!budget.remains()) return here;
      const next = objective.refined(move, ROUGH, budget);
      if (next && next.total > here.total * (1 + LEAST_GAIN)) {
        here = next;
        break;
      }
    }
    if (here.loadings === survey.loadings) return here;
  }
}

/** A point at least as good as `start`. */
export function searchJointly(
  objective: AdjustedVariance,
  start: Point,
  allowance: Allowance,
  search: Search,
): Point & { converged: boolean } {
  const { covariance } = objective;
  const { budget, tolerance } = search;
  const lastWork = covariance.work + Math.max(WORK, START_MULTIPLE * covariance.work);
  const from = (loadings: readonly Loading[] | undefined): Point | undefined => {
    const point = loadings && budget.remains() ? objective.refined(loadings, ROUGH, budget) : undefined;
    return point && climbed(objective, point, allowance, search);
  };
  let best = from(start.loadings) ?? start;
  const patience = PATIENCE * allowance.counts.length;
  for (let failures = 0; failures < patience && covariance.work < lastWork && budget.remains(); failures++) {
    const found = from(redrawn(covariance, best, allowance, search));
    if (found && found.total > best.total * (1 + LEAST_GAIN)) [best, failures] = [found, -1];
  }
  const settled = budget.remains() && objective.refined(best.loadings, { tolerance, steps: 10_000 }, budget);
  return settled || { ...best, converged: false };
}
