/** The models that a chosen one is shown beside. */
import type { Budget } from "../../core/driver.js";
import { toleranceFor } from "./auto.js";
import { GroupNewton, type Point } from "./newton.js";
import type { GroupProblem } from "./problem.js";
import { RidgeDescent } from "./ridge-descent.js";

/** With fewer rows a column than this, the model with every column needs a ridge to stand a fair chance. */
const AMPLE_ROWS = 5;
/** The ridges to try, for each standardised column. */
const RIDGES = [3, 0.3, 0.03, 0.003];
/** Past this, a Gram matrix for each ridge costs more than conjugate gradients. */
const FEW_COLUMNS = 64;

/**
 * The model with no column, then those with every column.
 * @param near Where to start if no ridge is needed.
 */
export function rivalsOf(problem: GroupProblem, near: Point, budget: Budget): Point[] {
  const { X, rows, freedoms, loss } = problem;
  const groups = [...freedoms.keys()].filter((g) => freedoms[g] > 0);
  const isAmple = rows >= AMPLE_ROWS * X.columns;
  // A likelihood's curvature is about a tenth of a square's.
  const ridges = isAmple
    ? [problem.ridge]
    : RIDGES.map((ridge) => ridge * X.columns * (loss.isQuadratic ? 1 : 0.1));
  const none = new GroupNewton(problem, budget).solve([0], toleranceFor(problem));
  if (!isAmple && X.columns > FEW_COLUMNS) {
    const descent = new RidgeDescent(problem, none, budget);
    return [
      none,
      ...ridges.map((ridge) => ({ groups, values: descent.solve(ridge, toleranceFor(problem)) })),
    ];
  }
  let last = isAmple ? near : none;
  const full = ridges.map((ridge) => {
    last = new GroupNewton({ ...problem, ridge }, budget, last).solve(groups, toleranceFor(problem));
    return last;
  });
  return [none, ...full];
}
