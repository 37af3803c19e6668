import type { Budget } from "../../core/driver.js";
import type { Design } from "../../linalg/pinned/design.js";
import type { Vector } from "../../linalg/vector.js";
import { continueTo, LOOSE, MEDIUM, solveAt } from "./auto.js";
import type { PenalisedSolver } from "./least-squares.js";

export const PATH_TOLERANCE = 1e-5;
/** A detour lowers the threshold by this. */
const DETOUR = 0.55;

/** How far the threshold falls along a default path: further where there are rows enough to fit every column. */
export function defaultRatio({ rows, columns }: Design, p: number): number {
  return (rows > columns ? 1e-4 : 1e-2) ** (2 - p);
}

/** `count` values from `first` down to `ratio` times it, evenly spaced in the logarithm. */
export function lambdaGrid(first: number, ratio: number, count: number): Vector {
  return Float64Array.from({ length: count }, (_, k) => first * ratio ** (count > 1 ? k / (count - 1) : 0));
}

/** Lowers λ for one round, which lets in entries that pay only together, and keeps the result if it is lower at `lambda`. */
function detour(solver: PenalisedSolver, lambda: number, budget: Budget): void {
  solveAt(solver, lambda, MEDIUM, budget, 1);
  const direct = solver.x.slice();
  const objective = solver.objective(lambda);
  solveAt(solver, lambda * DETOUR ** (2 - solver.p), LOOSE, budget, 1);
  solveAt(solver, lambda, MEDIUM, budget, 1);
  if (solver.objective(lambda) > objective) solver.moveTo(direct);
}

/**
 * Moves the solver through falling λ, each from the last solution. Yields whether that λ was solved.
 * @param search For a matrix and p < 1, try a second descent at each λ.
 */
export function* followPath(
  solver: PenalisedSolver,
  lambdas: Vector,
  tolerance: number,
  budget: Budget,
  search = false,
): Generator<boolean> {
  continueTo(solver, lambdas[0], budget);
  for (const lambda of lambdas) {
    if (search && solver.p < 1 && solver.design.storage) detour(solver, lambda, budget);
    yield solveAt(solver, lambda, tolerance, budget);
  }
}
