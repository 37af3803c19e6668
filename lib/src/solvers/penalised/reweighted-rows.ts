import { Budget } from "../../core/driver.js";
import { times } from "../../linalg/operator.js";
import { Design } from "../../linalg/pinned/design.js";
import type { WeightedColumns } from "../../linalg/pinned/weighted-columns.js";
import type { Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { solveAt } from "./continuation.js";
import { CoordinateDescent } from "./coordinate-descent.js";
import type { WorkingSet } from "./working-set.js";

/** A row's curvature counts as at least this share of its pull, which keeps the target's size in bounds. */
const LEAST_CURVATURE = 1e-4;
/** The next Newton step carries on from a solve that is cut off after this many rounds. */
const ROUNDS = 10;

/** Sets the goal of a Newton step without a Hessian, as a lasso on rows that are scaled by the roots of their curvatures. Returns its work. */
export function leastSquaresStep(
  columns: WeightedColumns,
  { members, entries, prices, goal }: WorkingSet,
  { pulls, curvatures }: { pulls: Vector; curvatures: Vector },
  tolerance: number,
): number {
  const roots = curvatures.map((curvature, i) =>
    Math.sqrt(Math.max(curvature, LEAST_CURVATURE * Math.abs(pulls[i]))),
  );
  const matrix = columns.scaled(members, roots);
  const target = times(matrix, entries).map((score, i) => score + pulls[i] / roots[i]);
  const engine = new CoordinateDescent(new Design(matrix, target), Terms.l1(prices), false);
  engine.moveTo(entries);
  solveAt(engine, 1, tolerance, new Budget(), ROUNDS);
  goal.set(engine.x);
  return engine.work;
}
