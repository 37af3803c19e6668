import type { Budget } from "../core/driver.js";
import type { Design } from "../linalg/design.js";
import type { Vector } from "../linalg/vector.js";
import { continueTo, solveAt } from "./penalised-fit.js";
import type { PenalisedSolver } from "./penalised-solver.js";

export const PATH_TOLERANCE = 1e-5;

/** How far the threshold falls along a default path: further where there are rows enough to fit every column. */
export function defaultRatio({ rows, columns }: Design, p: number): number {
  return (rows > columns ? 1e-4 : 1e-2) ** (2 - p);
}

/** `count` values from `first` down to `ratio` times it, evenly spaced in the logarithm. */
export function lambdaGrid(first: number, ratio: number, count: number): Vector {
  return Float64Array.from({ length: count }, (_, k) => first * ratio ** (count > 1 ? k / (count - 1) : 0));
}

/** Moves the solver through falling λ, each from the last solution. Yields whether that λ was solved. */
export function* followPath(
  solver: PenalisedSolver,
  lambdas: Vector,
  tolerance: number,
  budget: Budget,
): Generator<boolean> {
  continueTo(solver, lambdas[0], budget);
  for (const lambda of lambdas) yield solveAt(solver, lambda, tolerance, budget);
}
