/** The best subset of one size, for any loss. */

import type { Budget } from "../../core/driver.js";
import { ascending } from "../../numeric/indices.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { bestSubset, type Subset, type SubsetOptions } from "../subset/auto.js";
import { subsetCount } from "../subset/branch-and-bound.js";
import { Entrants, type Refit } from "./entrants.js";
import { quadraticOf } from "./expansion.js";
import { Eagerness } from "./lasso-path.js";
import { GroupNewton } from "./newton.js";
import { columnsOf, type GroupProblem } from "./problem.js";
import { bestRefit, resizedNearby } from "./subsets.js";

const TOLERANCE = 1e-9;
/** A subset must be lower by this share to count as better. */
const MARGIN = 1e-7;
/** What a proof that nobody asked for may spend, and what the caller's starts share. */
const [PROOF_WORK, STARTS_WORK] = [SECOND_OF_WORK / 2, 2 * SECOND_OF_WORK];
/** The swaps after forward selection end here, which takes a large table, or many classes or columns to choose. */
const SWAP_WORK = 30 * SECOND_OF_WORK;

/** Subsets compared by refitting each. */
class Refits {
  best: Refit;
  private readonly engine: GroupNewton;
  private readonly entrants: Entrants;
  /** Subsets that no swap improves. Several starts often end at the same. */
  private readonly ends = new Set<string>();

  constructor(
    private readonly problem: GroupProblem,
    private readonly size: number,
    private readonly budget: Budget,
  ) {
    this.engine = new GroupNewton(problem, budget);
    this.entrants = new Entrants(this.engine, budget);
    this.best = { point: this.engine.solve(problem.fixed, TOLERANCE), objective: this.engine.objective };
  }

  get work(): number {
    return this.engine.work + this.entrants.work;
  }

  private note(): void {
    const { point, objective } = this.engine;
    if (point.groups.length <= this.size && objective < this.best.objective * (1 - MARGIN))
      this.best = { point, objective };
  }

  private settleAt({ point }: Refit): void {
    this.engine.moveTo(point);
    this.engine.solve(point.groups, TOLERANCE);
    this.note();
  }

  private bestSwap(workLimit: number): Refit | undefined {
    const { engine, problem, budget } = this;
    const { point, objective } = engine;
    if (this.ends.has(String(point.groups))) return undefined;
    let best: Refit | undefined;
    for (const out of point.groups.filter((g) => !problem.fixed.includes(g))) {
      if (!budget.remains() || this.work > workLimit) return best;
      engine.moveTo(point);
      engine.renew();
      engine.solve(
        point.groups.filter((g) => g !== out),
        TOLERANCE,
      );
      best = this.entrants.best(best?.objective ?? objective * (1 - MARGIN), out) ?? best;
    }
    if (!best) this.ends.add(String(point.groups));
    return best;
  }

  /** Brings a subset to the size, then makes the best swap until none gains, or the work reaches `workLimit`. */
  descendFrom(start: readonly number[], workLimit: number): void {
    const { engine, budget, size } = this;
    engine.renew();
    engine.solve(start, TOLERANCE);
    if (start.length > size) bestRefit(engine, resizedNearby(engine, [], size, budget), TOLERANCE);
    this.note();
    while (engine.point.groups.length < size) {
      const grown = this.entrants.best(engine.objective);
      if (!grown) return;
      this.settleAt(grown);
    }
    for (let swap = this.bestSwap(workLimit); swap; swap = this.bestSwap(workLimit)) this.settleAt(swap);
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
    const eager = new Eagerness(engine).update();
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
    const subset = bestSubset(quadraticOf(problem), size, { ...options, fixed, rows: problem.rows }, budget);
    return { ...subset, lowerBound: Math.max(0, subset.lowerBound / 2) };
  }
  const refits = new Refits(problem, size, budget);
  // Forward selection comes first: what `Entrants` learns near another start can hide groups from it.
  refits.descendFrom(fixed, SWAP_WORK);
  const workLimit = refits.work + STARTS_WORK;
  for (const start of options.starts ?? []) {
    refits.descendFrom(start, workLimit);
    if (refits.work > workLimit) break;
  }
  const open = refits.ranking();
  const isQuick = open.length <= 20 || size <= fixed.length + 1;
  const floor = options.certify ? refits.bound([...fixed, ...open]) : 0;
  const optimal =
    Boolean(options.certify || isQuick) &&
    refits.prove(fixed, open, options.certify ? Infinity : refits.work + PROOF_WORK);
  const { point, objective } = refits.best;
  return { groups: [...point.groups], optimal, lowerBound: optimal ? objective : floor };
}
