import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { ascending } from "../../numeric/indices.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { Tableau } from "../subset/tableau.js";
import { quadraticOf } from "./expansion.js";
import type { GroupNewton, Point } from "./newton.js";

/** Much looser, and a refit ends on its first short steps where a few wild rows hold nearly all of a column's curvature. */
const TOLERANCE = 1e-7;
/**
 * A group is thought to gain at most the first of these times its promise until it has been refitted, and after that
 * the second times the square of its surprise: one that has beaten a promise is erratic too. Higher misses fewer groups, for more refits.
 */
const [UNTRIED, ROOM] = [100, 2];
/** What the refits for one place may spend, though there are always this many if they could win. */
const [PLACE_WORK, LEAST_REFITS] = [SECOND_OF_WORK / 2, 6];

export interface Refit {
  readonly point: Point;
  readonly objective: number;
}

/**
 * Finds the best group to add, without refitting them all. The loss's expansion gives each a promise. A column with a long tail
 * can gain many times that, so we learn by how much each group's promises fall short.
 */
export class Entrants {
  /** Of the expansions; the engine counts the refits. */
  work = 0;
  /** For each group, the most that it has gained as a multiple of its promise, at least 1; 0 if it is untried. */
  private readonly surprises: Vector;

  constructor(
    private readonly engine: GroupNewton,
    private readonly budget: Budget,
  ) {
    this.surprises = new Float64Array(engine.problem.freedoms.length);
  }

  private promises(): Vector {
    const { problem, point } = this.engine;
    const quadratic = quadraticOf(problem, point);
    const gains = Tableau.of(quadratic, point.groups).remainder.gains(false);
    for (const g of point.groups) gains[g] = 0;
    this.work += quadratic.work;
    return gains.map((gain) => gain / 2);
  }

  /**
   * The best fit on the engine's groups and one more, if it is below `limit`. The engine must be at the best fit on its groups, and is moved.
   * @param barred A group that may not be the one.
   */
  best(limit: number, barred?: number): Refit | undefined {
    const { engine, surprises, budget } = this;
    const [{ point: start, objective: before }, promises] = [engine, this.promises()];
    let best: Refit | undefined;
    const couldWin = (g: number): boolean =>
      g !== barred &&
      promises[g] > 0 &&
      before - promises[g] * (ROOM * surprises[g] ** 2 || UNTRIED) < (best?.objective ?? limit);
    const likely = (g: number): number => promises[g] * (surprises[g] || 1);
    const workLimit = engine.work + PLACE_WORK;
    let refits = 0;
    for (const g of [...promises.keys()].filter(couldWin).sort((a, b) => likely(b) - likely(a))) {
      if (!budget.remains() || (refits >= LEAST_REFITS && engine.work > workLimit)) break;
      if (!couldWin(g)) continue;
      if (refits++ > 0) engine.moveTo(start);
      engine.renew();
      const point = engine.solve(ascending([...start.groups, g]), TOLERANCE);
      const { objective } = engine;
      surprises[g] = Math.max(1, surprises[g], (before - objective) / promises[g]);
      if (objective < (best?.objective ?? limit)) best = { point, objective };
    }
    return best;
  }
}
