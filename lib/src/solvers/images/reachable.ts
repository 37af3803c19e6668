/** Refuses a bound that least squares does not meet. */
import type { Budget } from "../../core/driver.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { residualOf } from "../../linalg/operator.js";
import { combine, distance, dot, norm, zerosLike } from "../../linalg/vector.js";
import { nearestWithin } from "../../sets/nearest-fit.js";
import { clip, hasBounds, type ImageProblem, type LeastFit } from "./problem.js";

/** A fit is the least once its projected gradient is this small, against ‖A‖ times its residual. */
const SETTLED = 1e-7;
/** The steps of each try. */
const TRIES = [100, 300, 900, 2700];
/** A fit has levelled off once three times the steps leave this share of its excess over the bound. */
const LEVEL = 0.98;
/** A fit aims at this share of ε, so that rounding cannot leave it outside. */
const INSIDE = 0.999;

function fitFreely({ A, b, epsilon }: ImageProblem, maxSteps: number, budget: Budget): LeastFit {
  const { residual, least } = nearestWithin(A, b, INSIDE * epsilon, new Float64Array(A.columns), {
    maxSteps,
    tolerance: 1,
    budget,
  });
  return { residual, proved: least !== undefined };
}

/** Accelerated projected gradient steps on ‖Ax − b‖². */
function fitWithinBounds(problem: ImageProblem, steps: number, budget: Budget): LeastFit {
  const { A, b, allowed } = problem;
  const gain = 1.01 * operatorNorm(A) || 1;
  const [x, anchor, next] = [0, 1, 2].map(() => new Float64Array(A.columns));
  const error = zerosLike(b);
  let proved = false;
  for (let step = 0, run = 0; step < steps && !proved && budget.remains(); step++, run++) {
    const residual = norm(residualOf(A, anchor, b, error));
    A.applyTransposed(error, next);
    combine(1, anchor, -1 / gain ** 2, next, next);
    clip(problem, next, next);
    proved = gain * distance(next, anchor) <= SETTLED * residual;
    combine(1, next, -1, anchor, anchor);
    combine(1, next, -1, x, x);
    if (dot(anchor, x) < 0) run = 0;
    combine(1, next, run / (run + 3), x, anchor);
    x.set(next);
    if (residual <= allowed && norm(residualOf(A, x, b, error)) <= allowed) break;
  }
  return { residual: norm(residualOf(A, x, b, error)), proved, withinBounds: true };
}

/** @param onTrack A try that leaves less than this share of the last one's excess ends the check. */
function checkLevel(problem: ImageProblem, fit: typeof fitFreely, onTrack: number, budget: Budget): void {
  let before = Number.NaN;
  for (const steps of TRIES) {
    const least = fit(problem, steps, budget);
    const excess = least.residual - problem.allowed;
    if (excess <= 0 || !budget.remains()) return;
    if (least.proved || excess > LEVEL * before) throw problem.refusal(least);
    if (excess < onTrack * before) return;
    before = excess;
  }
}

/** Before the solve. Gradient steps can level off on a bound that is reachable, so here they count only if they end. */
export function checkReachable(problem: ImageProblem, rangeIsKnown: boolean, budget: Budget): void {
  if (!rangeIsKnown) checkLevel(problem, fitFreely, 0.5, budget);
  const least = hasBounds(problem) ? fitWithinBounds(problem, TRIES[0], budget) : undefined;
  if (least?.proved && least.residual > problem.allowed) throw problem.refusal(least);
}

/** After a solve that has found no feasible image. */
export function explainFailure(problem: ImageProblem, budget: Budget): void {
  checkLevel(problem, hasBounds(problem) ? fitWithinBounds : fitFreely, 0, budget);
}
