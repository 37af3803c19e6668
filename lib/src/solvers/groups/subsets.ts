/** Best subsets of groups: by exchanges alone for least squares, and for other losses by exchanges that a refit has to confirm. */

import type { Budget } from "../../core/driver.js";
import { gather, type Vector } from "../../linalg/vector.js";
import { ascending } from "../../numeric/indices.js";
import { largestIndices } from "../../numeric/select.js";
import { Exchanges } from "../subset/exchange.js";
import { Quadratic } from "../subset/quadratic.js";
import type { Tableau } from "../subset/tableau.js";
import { quadraticOf } from "./expansion.js";
import { eagerness } from "./lasso-path.js";
import type { GroupNewton, Point } from "./newton.js";
import { columnsOf, type GroupProblem, offsetsOf } from "./problem.js";

function pointOf(problem: GroupProblem, tableau: Tableau): Point {
  const groups = ascending(tableau.chosen);
  return { groups, values: gather(tableau.solution(), columnsOf(problem, groups)) };
}

/** Exchanges on the second-order expansion of any loss, among the groups in use and some others. */
export class Neighbourhood {
  private readonly pool: number[];
  private readonly exchanges: Exchanges;
  private readonly here: Tableau;

  /** @param engine At the best fit on its groups. */
  constructor(engine: GroupNewton, outsiders: Iterable<number>, budget: Budget) {
    const { problem, point } = engine;
    const pool = ascending([...point.groups, ...outsiders]);
    const [{ H, pulls }, z, starts] = [
      engine.expansion(pool),
      engine.valuesOn(pool),
      offsetsOf(problem, pool),
    ];
    const bent = new Float64Array(z.length);
    H.apply(z, bent);
    const quadratic = new Quadratic({
      starts,
      base: z.reduce((total, entry, i) => total + entry * bent[i], 2 * engine.objective),
      pulls: pulls.map((pull, i) => pull + bent[i]),
      column: (j): Vector => H.row(j).slice(),
      columnWork: z.length,
      within(k) {
        const width = starts[k + 1] - starts[k];
        return new Float64Array(width * width).map((_, at) =>
          H.get(starts[k] + Math.floor(at / width), starts[k] + (at % width)),
        );
      },
    });
    const placesOf = (groups: readonly number[]): number[] => groups.map((g) => pool.indexOf(g));
    this.pool = pool;
    this.exchanges = new Exchanges(quadratic, { fixed: placesOf(problem.fixed) }, budget);
    this.here = this.exchanges.start(placesOf(point.groups));
  }

  /** The subset of this size by adding or dropping, and if it differs, the one that swaps then lead to. */
  resized(size: number): number[][] {
    const direct = this.exchanges.resize(this.here.clone(), size);
    return [...new Set([direct, this.exchanges.descend(direct)])].map(({ chosen }) =>
      ascending(chosen.map((k) => this.pool[k])),
    );
  }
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

/**
 * Grows a subset through `sizes`, which count the fixed groups, with swaps at each. It ends where no group gains anything.
 * @param engine At the fit of the fixed groups.
 */
export function* subsetPath(
  engine: GroupNewton,
  sizes: Iterable<number>,
  tolerance: number,
  budget: Budget,
): Generator<Point & { value: number; work: number }> {
  const { problem } = engine;
  const exchanges = problem.loss.isQuadratic
    ? new Exchanges(quadraticOf(problem), problem, budget)
    : undefined;
  let [tableau, last, work, ranking] = [exchanges?.start(), engine.point, 0, 0];
  for (const size of sizes) {
    let [point, value] = [last, 0];
    if (exchanges && tableau) {
      tableau = exchanges.descend(exchanges.resize(tableau, size));
      [point, value, work] = [
        pointOf(problem, tableau),
        Math.max(0, tableau.value / 2),
        exchanges.quadratic.work,
      ];
    } else {
      const nearby = new Neighbourhood(
        engine,
        largestIndices(eagerness(engine), OUTSIDERS + 2 * (size - last.groups.length)),
        budget,
      );
      point = bestRefit(engine, nearby.resized(size), tolerance);
      ranking += 10 * point.values.length ** 3;
      [value, work] = [engine.value, ranking + engine.work / REFIT_SPEED];
    }
    if (point.groups.length === last.groups.length || !budget.remains()) return;
    last = point;
    yield { ...point, value, work };
  }
}
