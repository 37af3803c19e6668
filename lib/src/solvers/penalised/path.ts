import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { continueTo, LOOSE, MEDIUM, solveAt } from "./continuation.js";
import type { Engine } from "./engine.js";
import type { LeastSquaresEngine } from "./least-squares.js";

/** Looser than a single solve, since a path is read for its supports, and pays for each digit at each λ. */
export const PATH_TOLERANCE = 1e-5;
/** A detour lowers the thresholds by this. Further lets in more entries, most of which must leave again. */
const DETOUR = 0.55;

/** How far the threshold falls along a default path: further where there are rows enough to fit every column. */
export function defaultRatio(engine: LeastSquaresEngine, first: number): number {
  return engine.lambdaFactor(first, engine.design.rows > engine.design.columns ? 1e-4 : 1e-2);
}

/** `count` values from `first` down to `ratio` times it, evenly spaced in the logarithm. */
export function lambdaGrid(first: number, ratio: number, count: number): Vector {
  return Float64Array.from({ length: count }, (_, k) => first * ratio ** (count > 1 ? k / (count - 1) : 0));
}

/** Lowers λ for one round, which lets in entries that pay only together, and keeps the result if it is lower at `lambda`. */
function detour(engine: Engine, lambda: number, budget: Budget): void {
  solveAt(engine, lambda, MEDIUM, budget, 1);
  const direct = engine.x.slice();
  const objective = engine.objective(lambda);
  solveAt(engine, lambda * engine.lambdaFactor(lambda, DETOUR), LOOSE, budget, 1);
  solveAt(engine, lambda, MEDIUM, budget, 1);
  if (engine.objective(lambda) > objective) engine.moveTo(direct);
}

/**
 * Moves the engine through falling λ, and yields each for the caller to solve at, from the last solution.
 * @param search Where the penalty is not convex, try a second descent at each λ.
 */
export function* followPath(
  engine: Engine,
  lambdas: Vector,
  budget: Budget,
  search = false,
): Generator<number> {
  continueTo(engine, lambdas[0], budget);
  for (const lambda of lambdas) {
    if (search && engine.terms.p !== 1 && engine.searchesWidely) detour(engine, lambda, budget);
    yield lambda;
  }
}
