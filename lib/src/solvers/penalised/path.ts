import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { continueTo, LOOSE, MEDIUM, STAGE_ITERATIONS, solveAt } from "./continuation.js";
import type { Engine } from "./engine.js";
import type { LeastSquaresEngine } from "./least-squares.js";

/** Looser than a single solve, since a path is read for its supports, and pays for each digit at each λ. */
export const PATH_TOLERANCE = 1e-5;
/** A detour lowers the thresholds by this. Further lets in more entries, most of which must leave again. */
const DETOUR = 0.55;
/** Past this many entries, the lasso is solved only roughly, and only while its objective is within this factor. */
const RIVAL_ENTRIES = 2 ** 16;
const RIVAL_REACH = 1.05;

/** Following the lasso's trend costs a product or two, and saves a share of a solve. So solves must take this many. */
const TREND_PRODUCTS = 6;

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

/** The lasso at the same λ as a path that is not convex. Following one point down can miss what the lasso sees at once. */
class LassoRival {
  private point: Vector | undefined;
  private competes = true;

  constructor(
    private readonly engine: LeastSquaresEngine,
    private readonly budget: Budget,
  ) {}

  /** Descends from the lasso's solution too, and leaves the engine at the lower end. */
  challenge(lambda: number): void {
    const { engine, budget } = this;
    const isCheap = engine.design.rows * engine.design.columns <= RIVAL_ENTRIES;
    if (!isCheap && !this.competes) return;
    const { terms } = engine;
    const [own, objective] = [engine.x.slice(), engine.objective(lambda)];
    engine.terms = terms.lasso();
    if (this.point) engine.moveTo(this.point);
    else continueTo(engine, lambda, budget);
    solveAt(engine, lambda, isCheap ? PATH_TOLERANCE : LOOSE, budget, STAGE_ITERATIONS);
    [this.point, engine.terms] = [engine.x.slice(), terms];
    this.competes = engine.objective(lambda) < RIVAL_REACH * objective;
    if (isCheap) solveAt(engine, lambda, MEDIUM, budget, STAGE_ITERATIONS);
    if (!(engine.objective(lambda) < objective)) engine.moveTo(own);
  }
}

/** The lasso's path is straight between the λ at which entries come and go, so its last two solutions point to the next. */
class LassoTrend {
  private before: { x: Vector; lambda: number } | undefined;
  private work = 0;

  constructor(private readonly engine: LeastSquaresEngine) {}

  /** From the engine's solution at `solved`, moves along the trend to `lambda` if that is lower there. */
  carryOn(solved: number, lambda: number): void {
    const { engine, before } = this;
    const isDear = engine.work - this.work > TREND_PRODUCTS * engine.productWork;
    this.work = engine.work;
    this.before = isDear ? { x: engine.x.slice(), lambda: solved } : undefined;
    if (!before || !this.before || !(before.lambda > solved)) return;
    const { x } = this.before;
    // Further than the last step, the errors of the two solutions would grow.
    const reach = Math.min(1, (solved - lambda) / (before.lambda - solved));
    const [objective, next] = [engine.objective(lambda), before.x];
    for (let j = 0; j < x.length; j++) {
      const entry = x[j] + reach * (x[j] - next[j]);
      next[j] = entry * x[j] > 0 ? entry : 0;
    }
    engine.moveTo(next);
    if (!(engine.objective(lambda) <= objective)) engine.moveTo(x);
  }
}

/**
 * Moves the engine through falling λ, and yields each for the caller to solve at, from the last solution.
 * @param search Where the penalty is not convex, try other descents at each λ.
 */
export function* followPath(
  engine: LeastSquaresEngine,
  lambdas: Vector,
  budget: Budget,
  search = false,
): Generator<number> {
  continueTo(engine, lambdas[0], budget);
  const rival = new LassoRival(engine, budget);
  const trend = new LassoTrend(engine);
  for (const [k, lambda] of lambdas.entries()) {
    if (engine.terms.p === 1 && k > 0) trend.carryOn(lambdas[k - 1], lambda);
    if (search && engine.terms.p !== 1) {
      if (engine.searchesWidely) detour(engine, lambda, budget);
      else solveAt(engine, lambda, MEDIUM, budget, STAGE_ITERATIONS);
      rival.challenge(lambda);
    }
    yield lambda;
  }
}
