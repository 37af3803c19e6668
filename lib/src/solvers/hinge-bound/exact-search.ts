import { type Budget, drive } from "../../core/driver.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { anneal, majorise, SCHEDULES, tangentWeights, typicalSize } from "../shared/reweighting.js";
import type { Guess, WeightedHinge } from "./lambda-bracket.js";
import type { Limit } from "./limit.js";

/** The gaps to which a solve on the way is taken, and one whose point may be returned. */
export const LOOSE = 1e-3;
export const EXACT = 1e-10;
/** A relative weight that keeps a feature out, unless the bound needs it. */
const BARRED = 1e3;
/** A trial is hopeless once it holds this multiple of the ℓ1 solution's features, and the second count more. */
const [MOST_MULTIPLE, MOST_MORE] = [2, 30];

/** The weights of a trial without feature j. Others may come in, at the slope that a share of the typical nonzero has. */
export function weightsWithout(terms: Terms, x: Vector, j: number, share: number): Vector {
  return tangentWeights(terms, x, share * typicalSize(terms, x)).with(j, BARRED);
}

/** The penalised nonzeros. */
export function weakestFirst(terms: Terms, x: Vector): number[] {
  const sizes = terms.sizes(x);
  return supportOf(sizes).sort((i, j) => sizes[i] - sizes[j]);
}

/** Reweighted solves of the true problem, from its ℓ1 solution. Every point is feasible, and the best is kept. */
export class ExactSearch {
  /** The solver's work when it reached the best point. */
  workAtBest = 0;
  private best: Guess;
  /** Whether the solver has gone on to other features since. */
  private hasLeft = false;
  private limit: Limit;
  private readonly mostFeatures: number;

  constructor(
    private readonly solver: WeightedHinge,
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {
    this.best = { x: solver.x.slice(), lambda: 0 };
    this.limit = budget;
    this.mostFeatures = MOST_MULTIPLE * supportOf(solver.x).length + MOST_MORE;
  }

  private readonly point = (): Vector => this.solver.x;

  get total(): number {
    return this.terms.total(this.best.x);
  }

  /** False if the limit cut it short. */
  private solveEach(stages: Iterable<Vector>, gap: number, guess?: Guess): boolean {
    const { solver, limit, budget } = this;
    let start = guess;
    for (const weights of stages) {
      if (!limit.remains()) return false;
      drive(solver.minimize(weights, limit, start), gap, budget);
      start = undefined;
    }
    return limit.remains();
  }

  /** Among many examples, the solves may alternate between points that only rounding tells apart. */
  private *whileFalling(stages: Iterable<Vector>): Generator<Vector> {
    let last = Infinity;
    for (const weights of stages) {
      yield weights;
      const total = this.terms.total(this.solver.x);
      if (total >= last * (1 - EXACT)) return;
      last = total;
    }
  }

  /** True if that improves on the best point. */
  descend(from: Vector, change: number, guess?: Guess): boolean {
    const { solver, terms } = this;
    const isWhole = this.solveEach(
      this.whileFalling(majorise(terms, from, this.point, change)),
      Math.max(EXACT, change / 100),
      guess,
    );
    const gain = 1 - terms.total(solver.x) / this.total;
    if (gain > 0) this.best = { x: solver.x.slice(), lambda: isWhole ? solver.lambda : 0 };
    if (gain > 1e-6) this.workAtBest = solver.work;
    this.hasLeft = !(gain > 0);
    return gain > 1e-6;
  }

  anneal(): void {
    this.solveEach(anneal(this.terms, this.point, SCHEDULES.steady), LOOSE);
    this.descend(this.solver.x, LOOSE);
  }

  /** Tries to do without each feature, smallest weight first, letting others in at a moderate price. */
  dropEach(hasRoom: () => boolean): void {
    const { solver, terms, budget } = this;
    const tried = new Set<number>();
    // After a hopeless trial, only stronger features are left.
    this.limit = { remains: () => budget.remains() && hasRoom() && solver.nonzeros <= this.mostFeatures };
    while (this.limit.remains()) {
      const dropped = weakestFirst(terms, this.best.x).find((j) => !tried.has(j));
      if (dropped === undefined) break;
      tried.add(dropped);
      this.solveEach([weightsWithout(terms, this.best.x, dropped, 0.1)], LOOSE);
      if (this.descend(this.solver.x, 1e-2)) tried.clear();
    }
    this.limit = budget;
  }

  /** The best point, after a last descent. */
  settle(change: number): Vector {
    const { best, hasLeft } = this;
    this.descend(best.x, change, hasLeft && best.lambda > 0 ? best : undefined);
    return this.best.x;
  }
}
