import { type Budget, drive, type Iterates } from "../../core/driver.js";
import { maxAbs, zerosLike } from "../../linalg/vector.js";
import type { Engine } from "./engine.js";

/** The tolerances of a solve that only leads to the next, and of one whose objective is compared with others. */
export const LOOSE = 0.03;
export const MEDIUM = 1e-3;
/** A solve on the way is cut off here; the next carries on from it. */
export const STAGE_ITERATIONS = 200;
/** Each stage lowers the thresholds by this. Nearer 1 keeps the supports on the way smaller, and takes more stages. */
const CONTINUATION = 0.4;
/** Steps that each gain less than this share of the objective are no progress. */
const LEAST_GAIN = 1e-13;
/** A λ at which only the unpenalised entries are nonzero. */
const PROHIBITIVE = 1e150;

/** The engine's steps, until rounding keeps both the objective and the residual from falling. */
function* untilStalled(engine: Engine, lambda: number, tolerance: number): Iterates {
  let [steps, lowest, least, mark] = [0, Infinity, Infinity, Infinity];
  for (const iterate of engine.minimize(lambda, tolerance)) {
    yield iterate;
    least = Math.min(least, iterate.residual);
    if (++steps % engine.patience !== 0) continue;
    const objective = engine.objective(lambda);
    if (objective >= lowest - LEAST_GAIN * engine.patience * Math.abs(objective) && least > 0.9 * mark)
      return;
    [lowest, mark] = [Math.min(lowest, objective), least];
  }
}

/** False if the budget ends first. A solve that has stalled is at its end, for the certificate to judge. */
export function solveAt(
  engine: Engine,
  lambda: number,
  tolerance: number,
  budget: Budget,
  stageLimit?: number,
): boolean {
  return (
    budget.remains() &&
    drive(untilStalled(engine, lambda, tolerance), tolerance, budget, stageLimit).status === "converged"
  );
}

/** Moves to the point with every penalised entry zero, if the loss allows, and returns the λ at which the first comes in. */
export function startAtZero(engine: Engine, budget: Budget): number {
  const { terms } = engine;
  const zero = zerosLike(engine.x);
  if (!engine.admits(zero)) return 0;
  if (maxAbs(engine.x) > 0) engine.moveTo(zero);
  // Only ℓp is sure to keep entries out at any λ, and not to overflow.
  if (!terms.p) engine.terms = terms.lasso();
  solveAt(engine, PROHIBITIVE, MEDIUM, budget);
  engine.terms = terms;
  return engine.enteringLambda();
}

/** From zero, through ever smaller λ, to a loose solution at `lambda`. */
export function continueTo(engine: Engine, lambda: number, budget: Budget): void {
  const first = startAtZero(engine, budget);
  const shrink = engine.lambdaFactor(first, CONTINUATION);
  const reached = engine.shortcut(first, lambda, budget);
  for (let stage = reached * shrink; stage > lambda && stage > 1e-12 * first; stage *= shrink)
    solveAt(engine, stage, LOOSE, budget, STAGE_ITERATIONS);
  solveAt(engine, lambda, LOOSE, budget, STAGE_ITERATIONS);
}
