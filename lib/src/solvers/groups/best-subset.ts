/** The best subset of one size, for any loss. */

import type { Budget } from "../../core/driver.js";
import { ascending } from "../../numeric/indices.js";
import { largestIndices } from "../../numeric/select.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { bestSubset, type Subset, type SubsetOptions } from "../subset/auto.js";
import { subsetCount } from "../subset/branch-and-bound.js";
import { eagerness } from "./lasso-path.js";
import { GroupNewton, type Point } from "./newton.js";
import { columnsOf, type GroupProblem } from "./problem.js";
import { bestRefit, Neighbourhood, quadraticOf } from "./subsets.js";

/** For a subset that may be the answer, and for one of many that compete to be that. */
const [TOLERANCE, RANKING_TOLERANCE] = [1e-9, 1e-4];
const MOST_RANKED = 2000;
/** A subset must be lower by this share to count as better. */
const MARGIN = 1e-7;
/** Groups are ranked by their expansion in batches of this many, and at least the second many are refitted. */
const [BATCH, LEAST_REFITS] = [40, 6];
/** What filling every place of a subset once may spend on more batches, and as much again on more refits. */
const ROUND_WORK = SECOND_OF_WORK / 4;
/** What a proof that nobody asked for may spend. New starts end at four times that, and swaps at ten times. */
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
    const { engine, problem, budget } = this;
    const [start, allowance] = [engine.point, ROUND_WORK / this.size];
    const outsiders = largestIndices(eagerness(engine), Math.min(problem.freedoms.length, MOST_RANKED));
    const ranked: { group: number; gain: number }[] = [];
    for (
      let first = 0, limit = engine.work + allowance;
      first < outsiders.length && engine.work < limit;
      first += BATCH
    ) {
      engine.renew();
      ranked.push(...new Neighbourhood(engine, outsiders.subarray(first, first + BATCH), budget).promises());
    }
    engine.renew();
    function* subsets(limit: number): Generator<number[]> {
      for (const [rank, { group, gain }] of ranked.sort((a, b) => b.gain - a.gain).entries()) {
        if (!(gain > 0) || (rank >= LEAST_REFITS && engine.work > limit)) return;
        yield ascending([...start.groups, group]);
      }
    }
    bestRefit(engine, subsets(engine.work + allowance), RANKING_TOLERANCE);
    engine.solve(engine.point.groups, TOLERANCE);
  }

  /** Brings a subset to the size, then makes the best swap until none gains. */
  descendFrom(start: readonly number[]): void {
    const { engine, budget, size, problem } = this;
    engine.solve(start, TOLERANCE);
    if (start.length > size)
      bestRefit(engine, new Neighbourhood(engine, [], budget).resized(size), TOLERANCE);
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
    if (refits.work < 4 * SEARCH_WORK || start === fixed) refits.descendFrom(start);
  const open = refits.ranking();
  const isQuick = open.length <= 20 || size <= fixed.length + 1;
  const floor = options.certify ? refits.bound([...fixed, ...open]) : 0;
  const optimal =
    Boolean(options.certify || isQuick) &&
    refits.prove(fixed, open, options.certify ? Infinity : refits.work + SEARCH_WORK);
  const { point, objective } = refits.best;
  return { groups: [...point.groups], optimal, lowerBound: optimal ? objective : floor };
}
