/** The best subset of one size, for any loss. */
import type { Budget } from "../../core/driver.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { bestSubset, type Subset, type SubsetOptions } from "../subset/auto.js";
import { subsetCount } from "../subset/branch-and-bound.js";
import { ascending, eagerness } from "./lasso-path.js";
import { GroupNewton, type Point } from "./newton.js";
import { columnsOf, type GroupProblem } from "./problem.js";
import { bestRefit, Neighbourhood, quadraticOf } from "./subsets.js";

const TOLERANCE = 1e-9;
/** A subset must be lower by this share to count as better. */
const MARGIN = 1e-7;
/** For each place in a subset, this many groups are ranked by their expansion, and this many of them refitted. */
const [RANKED, REFITTED] = [40, 6];
/** Starts after the first end with this much work, and so does a proof that nobody asked for. */
const SEARCH_WORK = SECOND_OF_WORK / 2;

/** Subsets compared by refitting each. */
class Refits {
  best: { point: Point; objective: number };
  private readonly engine: GroupNewton;

  constructor(
    private readonly problem: GroupProblem,
    private readonly size: number,
    private readonly budget: Budget,
  ) {
    this.engine = new GroupNewton(problem, budget);
    this.best = { point: this.engine.solve(problem.fixed, TOLERANCE), objective: this.engine.objective };
  }

  get work(): number {
    return this.engine.work;
  }

  private note(): void {
    const { point, objective } = this.engine;
    if (point.groups.length <= this.size && objective < this.best.objective * (1 - MARGIN))
      this.best = { point, objective };
  }

  private withOneMore(): void {
    const { engine } = this;
    const { groups } = engine.point;
    const entrants = new Neighbourhood(engine, RANKED, this.budget).entrants(REFITTED);
    bestRefit(
      engine,
      entrants.map((g) => ascending([...groups, g])),
      TOLERANCE,
    );
  }

  /** Brings a subset to the size, then makes the best swap until none gains. */
  descendFrom(start: readonly number[]): void {
    const { engine, budget, size, problem } = this;
    engine.solve(start, TOLERANCE);
    if (start.length > size) bestRefit(engine, new Neighbourhood(engine, 0, budget).resized(size), TOLERANCE);
    for (let count = engine.point.groups.length; count < size && budget.remains(); count++)
      this.withOneMore();
    this.note();
    for (
      let before = Infinity;
      engine.objective < before * (1 - MARGIN) && budget.remains() && this.work < 10 * SEARCH_WORK;
    ) {
      const { point } = engine;
      let lowest = { point, objective: engine.objective };
      before = engine.objective;
      for (const out of point.groups.filter((g) => !problem.fixed.includes(g))) {
        engine.moveTo(point);
        engine.solve(
          point.groups.filter((g) => g !== out),
          TOLERANCE,
        );
        this.withOneMore();
        if (engine.objective < lowest.objective)
          lowest = { point: engine.point, objective: engine.objective };
      }
      engine.moveTo(lowest.point);
      this.note();
    }
  }

  /** The objective with all these groups, which none of their subsets is below; 0 where they are too many to tell anything. */
  bound(groups: readonly number[]): number {
    if (columnsOf(this.problem, groups).length > this.problem.rows / 2) return 0;
    this.engine.solve(ascending(groups), TOLERANCE);
    return this.budget.remains() ? this.engine.objective : 0;
  }

  /** The groups that may be chosen, the most promising first. */
  ranking(): number[] {
    const { engine, problem } = this;
    engine.moveTo(this.best.point);
    const eager = eagerness(engine);
    for (const g of this.best.point.groups) eager[g] = Number.MAX_VALUE;
    return [...eager.keys()]
      .filter((g) => problem.freedoms[g] > 0 && !problem.fixed.includes(g))
      .sort((a, b) => eager[b] - eager[a]);
  }

  /** Branch and bound over the ways to fill `chosen` from `open`. False if it was stopped. */
  prove(chosen: readonly number[], open: readonly number[], workLimit: number): boolean {
    const wanted = Math.min(this.size - chosen.length, open.length);
    if (wanted === 0) {
      this.engine.solve(ascending(chosen), TOLERANCE);
      this.note();
      return this.budget.remains() && this.work < workLimit;
    }
    for (let first = 0; first + wanted <= open.length; first++) {
      const rest = open.slice(first);
      const isWorthBounding = first > 0 && subsetCount(rest.length, wanted) > rest.length;
      if (isWorthBounding && this.bound([...chosen, ...rest]) >= this.best.objective * (1 - MARGIN)) break;
      if (!this.prove([...chosen, rest[0]], rest.slice(1), workLimit)) return false;
    }
    return true;
  }
}

/** @param size Counts the fixed groups. The bound is on the objective. */
export function bestGroups(
  problem: GroupProblem,
  size: number,
  options: Omit<SubsetOptions, "fixed">,
  budget: Budget,
): Subset {
  const { fixed } = problem;
  if (problem.loss.isQuadratic) {
    const subset = bestSubset(quadraticOf(problem), size, { ...options, fixed }, budget);
    return { ...subset, lowerBound: Math.max(0, subset.lowerBound / 2) };
  }
  const refits = new Refits(problem, size, budget);
  for (const start of [fixed, ...(options.starts ?? [])])
    if (refits.work < SEARCH_WORK || start === fixed) refits.descendFrom(start);
  const open = refits.ranking();
  const isQuick = open.length <= 20 || size <= fixed.length + 1;
  const floor = options.certify ? refits.bound([...fixed, ...open]) : 0;
  const optimal =
    Boolean(options.certify || isQuick) &&
    refits.prove(fixed, open, options.certify ? Infinity : refits.work + SEARCH_WORK);
  const { point, objective } = refits.best;
  return { groups: [...point.groups], optimal, lowerBound: optimal ? objective : floor };
}
