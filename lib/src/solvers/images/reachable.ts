/** Refuses a bound that no image meets, where a few steps of least squares can show it. */
import type { Budget } from "../../core/driver.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { residualOf } from "../../linalg/operator.js";
import { combine, distance, dot, norm, zerosLike } from "../../linalg/vector.js";
import { nearestWithin } from "../../sets/nearest-fit.js";
import { clip, hasBounds, type ImageProblem } from "./problem.js";

/** A fit is the least once its projected gradient is this small, against ‖A‖ times its residual. */
const SETTLED = 1e-7;

/** Accelerated projected gradient steps on ‖Ax − b‖². */
function leastWithinBounds(problem: ImageProblem, steps: number, budget: Budget): number | undefined {
  const { A, b, allowed } = problem;
  const gain = 1.01 * operatorNorm(A) || 1;
  const [x, anchor, next] = [0, 1, 2].map(() => new Float64Array(A.columns));
  const error = zerosLike(b);
  for (let step = 0, run = 0; step < steps && budget.remains(); step++, run++) {
    const residual = norm(residualOf(A, anchor, b, error));
    A.applyTransposed(error, next);
    combine(1, anchor, -1 / gain ** 2, next, next);
    clip(problem, next, next);
    if (gain * distance(next, anchor) <= SETTLED * residual) return residual;
    if (residual <= allowed && norm(residualOf(A, next, b, error)) <= allowed) return undefined;
    combine(1, next, -1, anchor, anchor);
    combine(1, next, -1, x, x);
    if (dot(anchor, x) < 0) run = 0;
    combine(1, next, run / (run + 3), x, anchor);
    x.set(next);
  }
  return undefined;
}

export function checkReachable(problem: ImageProblem, steps: number, budget: Budget): void {
  const { A, b, allowed } = problem;
  const least = hasBounds(problem)
    ? leastWithinBounds(problem, steps, budget)
    : nearestWithin(A, b, allowed, new Float64Array(A.columns), { maxSteps: steps, tolerance: 1, budget })
        .least;
  if (least !== undefined && least > allowed) throw problem.refusal(least, hasBounds(problem));
}
