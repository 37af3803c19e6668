/** Best subsets of groups: by exchanges alone for least squares, and for other losses by exchanges that a refit has to confirm. */

import type { Budget } from "../../core/driver.js";
import { ascending } from "../../numeric/indices.js";
import { pooledCopy, pooledZeros } from "../../numeric/pooled.js";
import { largestIndices } from "../../numeric/select.js";
import { Exchanges } from "../subset/exchange.js";
import { Quadratic } from "../subset/quadratic.js";
import type { Tableau } from "../subset/tableau.js";
import { quadraticOf } from "./expansion.js";
import { Eagerness } from "./lasso-path.js";
import type { GroupNewton, Point } from "./newton.js";
import { columnsOf, type GroupProblem, offsetsOf } from "./problem.js";

/** Twice the objective on a pool of groups, to second order about the engine's point. */
function expansionOn(engine: GroupNewton, pool: readonly number[]): Quadratic {
  const { H, pulls } = engine.expansion(pool);
  const [z, starts] = [engine.valuesOn(pool), offsetsOf(engine.problem, pool)];
  const size = z.length;
  const diagonal = pooledZeros(size);
  let base = 2 * engine.objective;
  for (let i = 0; i < size; i++) {
    let bent = 0;
    for (let j = 0; j < size; j++) bent += H[i * size + j] * z[j];
    base += z[i] * bent;
    pulls[i] += bent;
    diagonal[i] = H[i * size + i];
  }
  return new Quadratic({
    starts,
    base,
    pulls,
    column: (j) => pooledCopy(H.subarray(j * size, (j + 1) * size)),
    columnWork: size,
    diagonal,
    within(k) {
      const width = starts[k + 1] - starts[k];
      const block = pooledZeros(width * width);
      for (let a = 0; a < width; a++)
        for (let b = 0; b < width; b++) block[a * width + b] = H[(starts[k] + a) * size + starts[k] + b];
      return block;
    },
  });
}

/**
 * By exchanges on the loss's expansion, among the groups in use and some others: the subset of a size that adding or dropping
 * gives, and if it differs, the one that swaps then lead to.
 * @param engine At the best fit on its groups.
 */
export function resizedNearby(
  engine: GroupNewton,
  outsiders: Iterable<number>,
  size: number,
  budget: Budget,
): number[][] {
  const { problem, point } = engine;
  const pool = ascending([...point.groups, ...outsiders]);
  const placesOf = (groups: readonly number[]): number[] => groups.map((g) => pool.indexOf(g));
  const groupsOf = ({ chosen }: Tableau): number[] => chosen.map((k) => pool[k]).sort((a, b) => a - b);
  const exchanges = new Exchanges(expansionOn(engine, pool), { fixed: placesOf(problem.fixed) }, budget);
  const tableau = exchanges.resize(exchanges.start(placesOf(point.groups)), size);
  const [direct, swapped] = [groupsOf(tableau), groupsOf(exchanges.descend(tableau))];
  tableau.discard();
  return swapped.every((g, k) => g === direct[k]) ? [direct] : [direct, swapped];
}

/** Refits each subset from the engine's point, and leaves the engine at the best. */
export function bestRefit(engine: GroupNewton, subsets: readonly number[][], tolerance: number): Point {
  const start = engine.point;
  let best = { point: start, objective: Infinity };
  for (const groups of subsets) {
    if (engine.point !== start) engine.moveTo(start);
    const point = engine.solve(groups, tolerance);
    if (engine.objective < best.objective) best = { point, objective: engine.objective };
  }
  if (engine.point !== best.point) engine.moveTo(best.point);
  return best.point;
}

/** The groups beyond those that a step needs which the expansion of a loss takes in. More find better subsets, for a larger Hessian. */
const OUTSIDERS = 12;
/** How much faster the kernels of a refit run than the plain loops of an exchange. */
const REFIT_SPEED = 4;

type Step = Point & { value: number; work: number };

function* byExchanges(problem: GroupProblem, sizes: Iterable<number>, budget: Budget): Generator<Step> {
  const exchanges = new Exchanges(quadraticOf(problem), problem, budget);
  const tableau = exchanges.start();
  try {
    for (const size of sizes) {
      const groups = exchanges.descend(exchanges.resize(tableau, size)).chosen.toSorted((a, b) => a - b);
      const values = tableau.solutionOn(columnsOf(problem, groups));
      yield { groups, values, value: Math.max(0, tableau.value / 2), work: exchanges.quadratic.work };
    }
  } finally {
    tableau.discard();
  }
}

function* byRefits(
  engine: GroupNewton,
  sizes: Iterable<number>,
  tolerance: number,
  budget: Budget,
): Generator<Step> {
  const eagerness = new Eagerness(engine);
  let ranking = 0;
  for (const size of sizes) {
    const outsiders = largestIndices(eagerness.update(), OUTSIDERS + 2 * (size - engine.point.groups.length));
    const { groups, values } = bestRefit(engine, resizedNearby(engine, outsiders, size, budget), tolerance);
    ranking += 10 * values.length ** 3;
    yield { groups, values, value: engine.value, work: ranking + engine.work / REFIT_SPEED };
  }
}

/**
 * Grows a subset through `sizes`, which count the fixed groups, with swaps at each. It ends where no group gains anything.
 * @param engine At the fit of the fixed groups.
 */
export function* subsetPath(
  engine: GroupNewton,
  sizes: Iterable<number>,
  tolerance: number,
  budget: Budget,
): Generator<Step> {
  const { problem } = engine;
  let last = engine.point.groups.length;
  for (const step of problem.loss.isQuadratic
    ? byExchanges(problem, sizes, budget)
    : byRefits(engine, sizes, tolerance, budget)) {
    if (step.groups.length === last || !budget.remains()) return;
    last = step.groups.length;
    yield step;
  }
}
