/** The sparsest image: a rough ℓ1 solve, for p < 1 a search from there, and a descent to a certified point. */
import { acceptedOptimality, type CertifiedFit, EXACT, passes } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import { dot, maxAbs, norm } from "../../linalg/vector.js";
import { descend, NOT_FEASIBLE, RELAXATION } from "./descent.js";
import type { ImageProblem } from "./problem.js";
import { checkReachable, explainFailure } from "./reachable.js";
import { ImageRun } from "./run.js";
import { search } from "./search.js";
import { looksSparse } from "./sparseness.js";

export interface ImageFit extends CertifiedFit {
  readonly p: number;
}

const DEFAULT_EXPONENT = 0.5;

/** Enough steps on ℓ1 to learn the scale of the sizes. */
function warmUp(run: ImageRun): void {
  const { A, b } = run.problem;
  const back = transposedTimes(A, b);
  const image = times(A, back);
  const first = (0.1 * maxAbs(back) * dot(image, b)) / dot(image, image) || 1;
  run.splitting.shrinkage.threshold = first;
  run.advance(10, first, RELAXATION);
  for (let round = 0; round < 4; round++) run.advance(10, run.meanSize(), RELAXATION);
}

/** @param asked Left out, it is ½ for an image that proves sparse. For any other, such as a photograph, ℓ1 comes closer. */
export function sparsestImage(problem: ImageProblem, asked: number | undefined, budget: Budget): ImageFit {
  const cheapest = new Float64Array(problem.A.columns);
  const holdsZero = problem.lower <= 0 && problem.upper >= 0;
  const p = asked ?? DEFAULT_EXPONENT;
  if (holdsZero && norm(problem.b) <= problem.allowed)
    return { x: cheapest, p, finished: true, certificate: EXACT };
  const run = new ImageRun(problem, budget);
  checkReachable(problem, run.splitting.knowsRange, budget);
  warmUp(run);
  const goalAt = (exponent: number): number =>
    budget.tolerance ? Math.sqrt(budget.tolerance) : acceptedOptimality(exponent === 1);
  const found = p < 1 ? search(run, p, goalAt(p), asked === undefined) : undefined;
  if (found) return { ...found, p };
  const solve = (exponent: number): ImageFit => {
    const fit = descend(run, exponent, goalAt(exponent));
    if (fit.certificate.fault === NOT_FEASIBLE && budget.remains()) explainFailure(problem, budget);
    return { ...fit, p: exponent };
  };
  if (asked !== undefined || looksSparse(run)) return solve(p);
  const convex = solve(1);
  // Where ℓ1 is enough, the search has nothing to gain, and only this solve shows the zeros.
  const local = budget.remains() && looksSparse(run) ? solve(p) : convex;
  return passes(local.certificate, budget.tolerance) ? local : convex;
}
