import type { Budget } from "../../core/driver.js";
import { maxAbs, scale, type Vector } from "../../linalg/vector.js";
import { ascending } from "../../numeric/indices.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { Tableau } from "../subset/tableau.js";
import { quadraticOf } from "./expansion.js";
import type { GroupNewton, Point } from "./newton.js";
import { columnsOf, scoresOf } from "./problem.js";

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
  private readonly scores: Vector;

  constructor(
    private readonly engine: GroupNewton,
    private readonly budget: Budget,
  ) {
    this.surprises = new Float64Array(engine.problem.freedoms.length);
    this.scores = new Float64Array(engine.problem.X.rows);
  }

  /**
   * The most that a group can gain, as a multiple of its promise; infinite if that is not known. For two classes, Newton's step gives
   * a point of the dual problem if it moves no score by 1. The bound from that takes one product, where a refit takes many.
   */
  private mostSurprise(tableau: Tableau, groups: readonly number[], g: number): number {
    const { problem } = this.engine;
    const { X, loss, starts } = problem;
    if (loss.outputs > 1 || starts[g + 1] - starts[g] > 1) return Infinity;
    const list = columnsOf(problem, [...groups, g]);
    this.work += X.workOn(list);
    const move = maxAbs(scoresOf(X, list, tableau.solutionOn(list, starts[g]), this.scores));
    return move < 1 ? 1 / (1 - move) : Infinity;
  }

  /**
   * The best fit on the engine's groups and one more, if it is below `limit`. The engine must be at the best fit on its groups, and is moved.
   * @param barred A group that may not be the one.
   */
  best(limit: number, barred?: number): Refit | undefined {
    const { engine, surprises, budget } = this;
    const { point: start, objective: before } = engine;
    const tableau = Tableau.of(quadraticOf(engine.problem, start), start.groups);
    const promises = tableau.gains();
    scale(0.5, promises);
    this.work += tableau.quadratic.work;
    let best: Refit | undefined;
    const couldWin = (g: number): boolean =>
      g !== barred &&
      promises[g] > 0 &&
      before - promises[g] * (ROOM * surprises[g] ** 2 || UNTRIED) < (best?.objective ?? limit);
    const likely = (g: number): number => promises[g] * (surprises[g] || 1);
    const workLimit = engine.work + PLACE_WORK;
    let refits = 0;
    const hopeful: number[] = [];
    for (let g = 0; g < promises.length; g++) if (couldWin(g)) hopeful.push(g);
    for (const g of hopeful.sort((a, b) => likely(b) - likely(a))) {
      if (!budget.remains() || (refits >= LEAST_REFITS && engine.work > workLimit)) break;
      if (!couldWin(g)) continue;
      if (before - promises[g] * this.mostSurprise(tableau, start.groups, g) >= (best?.objective ?? limit)) {
        surprises[g] ||= 1;
        continue;
      }
      if (refits++ > 0) engine.moveTo(start);
      engine.renew();
      const point = engine.solve(ascending([...start.groups, g]), TOLERANCE);
      const { objective } = engine;
      surprises[g] = Math.max(1, surprises[g], (before - objective) / promises[g]);
      if (objective < (best?.objective ?? limit)) best = { point, objective };
    }
    tableau.discard();
    return best;
  }
}
