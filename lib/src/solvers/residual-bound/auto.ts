import { Budget, drive, type Fit, type SolveOptions } from "../../core/driver.js";
import { maxAbs, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { tangentDescent } from "../shared/duality-gap.js";
import { type FinishingOptions, finishIterate } from "../shared/finishing.js";
import { anneal, follow, majorise, SCHEDULES, tangentWeights, typicalSize } from "../shared/reweighting.js";
import type { WeightedL1 } from "./active-set.js";
import { looksArbitrary, sparserVertices } from "./crowded.js";
import { onFewerColumns } from "./fewer-columns.js";

/** Steps on the way need no exact solve; each is feasible regardless. */
const LOOSE = 1e-3;
/** Solves are exact, so this can lie below entries that are tiny only because their columns are long. */
const FINAL_SMOOTHING = 1e-12;
/** Of the typical entry: a smoothing that keeps near a start, and lets other columns in where its own are dependent. */
const NEAR_START = 0.01;
/** Up to p = ½ the penalty stands for a count, so fewer nonzeros are worth an objective this much above the lowest met. */
const PRICE_OF_FEWER = 1.1;
/** In stages. A longer one could pass over the smoothing at which another column would come in. */
const LONGEST_STRIDE = 4;

/** The patient schedule, as long as columns compete. While they only leave, stages are skipped after one in which none did. */
function* stagesFor(solver: WeightedL1): Generator<number> {
  const { shares } = SCHEDULES.patient;
  for (let stage = 0, stride = 1, competing = false; stage < shares.length; stage += stride) {
    const before = solver.counts;
    yield shares[stage];
    const after = solver.counts;
    competing ||= stage > 0 && after.entered > before.entered;
    stride = competing || after.size !== before.size ? 1 : Math.min(stride + 1, LONGEST_STRIDE);
  }
}

/**
 * The default for min terms(x) subject to ‖Ax − b‖ ≤ ε: reweighted ℓ1 from the ℓ1 vertex, then exchanges, keeping the best point met.
 * That is a feasible vertex, unless the budget ends before one is found.
 */
export function sparsestFit(
  solver: WeightedL1,
  terms: Terms,
  options: Omit<SolveOptions, "p">,
  budget: Budget,
): Fit {
  const convex = terms.p === 1;
  const { status } = drive(
    solver.minimize(terms.lasso().costs),
    (convex && options.tolerance) || 1e-9,
    budget,
  );
  let best = solver.solution();
  if (convex || status !== "converged") return { x: best, finished: status === "converged" };
  const point = (): Vector => solver.x;
  const ceiling = terms.total(best);
  const countOf = (x: Vector): number => supportOf(terms.sizes(x)).length;
  let affordable = 0;
  const solve = (weights: Vector): unknown => drive(solver.minimize(weights), LOOSE, budget);
  const consider = (x: Vector): void => {
    if (terms.total(x) < terms.total(best) || (terms.total(x) < affordable && countOf(x) < countOf(best)))
      best = x;
  };
  const descend = (start: Vector, tolerance: number): void => {
    follow(majorise(terms, start, point, tolerance, FINAL_SMOOTHING), budget, solve);
    consider(solver.solution());
  };
  // Entries are annealed by what they add to A·x, so the columns' scales do not matter.
  const { norms } = solver.A;
  const longest = maxAbs(norms);
  const levelled = new Terms(
    terms.penalty,
    terms.costs,
    norms.map((length) => length / longest),
  );
  if (looksArbitrary(solver, best)) {
    for (const vertex of sparserVertices(solver, levelled, best, solve, budget)) consider(vertex);
    if (!budget.remains()) return { x: best, finished: false };
    solver.moveTo(best);
  } else {
    const stages = anneal(levelled, point, { ...SCHEDULES.patient, shares: stagesFor(solver) });
    // The first weights drive out most of the entries that only fit the noise.
    let stage = 0;
    follow(stages, budget, (weights) => drive(solver.minimize(weights, stage++ === 0), LOOSE, budget));
    consider(solver.solution());
  }
  if (options.start) descend(options.start, LOOSE);
  descend(best, options.tolerance ?? 1e-8);
  if ((terms.p ?? 1) <= 0.5) affordable = Math.min(ceiling, PRICE_OF_FEWER * terms.total(best));
  for (const start of onFewerColumns(solver, supportOf(best), budget))
    descend(start, options.tolerance ?? 1e-8);
  return { x: best, finished: budget.interruption === undefined };
}

/** From a feasible point that another method has left, down to a vertex that is a local solution. */
export function descendToVertex(solver: WeightedL1, terms: Terms, start: Vector, budget: Budget): Fit {
  const solve = (weights: Vector): unknown => drive(solver.minimize(weights), LOOSE, budget);
  solve(tangentWeights(terms, start, NEAR_START * typicalSize(terms, start)));
  follow(
    majorise(terms, solver.x, () => solver.x, LOOSE, FINAL_SMOOTHING),
    budget,
    solve,
  );
  return { x: solver.solution(), finished: budget.interruption === undefined };
}

/** The last step of every method. It leaves the solver with the residual that vouches for the point returned. */
export function withDual(solver: WeightedL1, terms: Terms, fit: Fit): Fit {
  if (!solver.feasible || !fit.finished) return fit;
  const x = tangentDescent(terms, fit.x, solver.A.norms, (weights) => {
    drive(solver.minimize(weights), 1e-9, new Budget());
    return solver.solution();
  });
  return { x, finished: true };
}

/** The finishing step under a residual bound. It ends at a vertex. */
export function restoreFeasibility(solver: WeightedL1, x: Vector, options: FinishingOptions): Vector {
  const solve = (weights: Vector): Vector => {
    drive(solver.minimize(weights), 1e-9, new Budget());
    return solver.solution();
  };
  return finishIterate(solve, x, options) ?? x;
}
