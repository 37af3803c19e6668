import { type Budget, drive, type Iterates } from "../../core/driver.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { apg } from "../papers/sleem/apg.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { proximalGradient } from "../shared/proximal-step.js";
import { anneal, SCHEDULES } from "../shared/reweighting.js";
import { continueTo, LOOSE, MEDIUM, STAGE_ITERATIONS, solveAt, startAtZero } from "./continuation.js";
import type { Engine } from "./engine.js";

/** The zero entries that a pass of the local search tries to bring in, at two solves each. */
const ADDITIONS = 8;
/** What a solve costs before its first product, and for each entry, in multiply-adds. */
const OVERHEAD = { solve: 1e5, step: 1e4, entry: 100 };

/** For a penalty that is not convex, and any loss: descends from several starts and keeps the lowest objective. */
export class Search {
  best: Vector;
  private lowest = Infinity;
  private readonly terms: Terms;

  constructor(
    private readonly engine: Engine,
    private readonly lambda: number,
    private readonly budget: Budget,
  ) {
    this.best = engine.x.slice();
    this.terms = engine.terms;
  }

  private approach(lambda: number, limit = STAGE_ITERATIONS): void {
    solveAt(this.engine, lambda, LOOSE, this.budget, limit);
  }

  /** Descends on the true objective from `start`, or from the engine's point; true if that is clearly the best yet. */
  descend(start?: Vector): boolean {
    const { engine, lambda } = this;
    engine.terms = this.terms;
    if (start) engine.moveTo(start);
    solveAt(engine, lambda, MEDIUM, this.budget, 2.5 * STAGE_ITERATIONS);
    const value = engine.objective(lambda);
    const better = value < this.lowest - 1e-7 * Math.abs(value);
    if (value < this.lowest) [this.lowest, this.best] = [value, engine.x.slice()];
    return better;
  }

  /** At once, more entries come in together than by stages. */
  fromZero(byStages = true): void {
    if (byStages) continueTo(this.engine, this.lambda, this.budget);
    else startAtZero(this.engine, this.budget);
    this.descend();
  }

  /** By reweighting from the ℓ1 solution, which it returns. */
  fromLasso(thorough: boolean): Vector {
    const { engine, terms, lambda, budget } = this;
    engine.terms = terms.lasso();
    continueTo(engine, lambda, budget);
    if (thorough) solveAt(engine, lambda, 1e-6, budget, 10 * STAGE_ITERATIONS);
    const lasso = engine.x.slice();
    const schedule = SCHEDULES[thorough && engine.searchesWidely ? "steady" : "quick"];
    for (const weights of anneal(terms, () => engine.x, schedule, lambda)) {
      engine.terms = Terms.l1(weights);
      this.approach(lambda);
    }
    this.descend();
    engine.moveTo(lasso);
    if (engine.objective(lambda) < this.lowest) this.descend();
    return lasso;
  }

  /** The textbook methods, with their step 1/L. Their slow drift can end in another basin than the engine does. */
  byGradientFrom(start: Vector): void {
    const { terms, lambda, budget } = this;
    const { loss, nonNegative, productWork, searchesWidely } = this.engine;
    const { p } = terms;
    const steps = SECOND_OF_WORK / (2 * productWork + OVERHEAD.entry * start.length + OVERHEAD.step);
    const follow = (iterates: Iterates, limit: number): void => {
      if (budget.remains()) this.descend(drive(iterates, 1e-5, budget, limit).last.x);
    };
    if (p && searchesWidely)
      follow(apg(loss, { p, lambda, weights: start.map((_, j) => terms.value(j, 1, 1)), start }), steps);
    // Without momentum it seldom ends sooner than its limit.
    follow(proximalGradient(loss, terms.proxAt(lambda, nonNegative), start.slice()), steps / 4);
  }

  /** Zero may be a local minimum at every λ, so points of the ℓ1 path are tried in turn until one leads lower. */
  leaveZero(): void {
    const { engine, terms, budget } = this;
    const goesOn = this.allowance();
    const lasso = terms.lasso();
    if (terms.total(this.best) > 0) return;
    engine.terms = lasso;
    const first = startAtZero(engine, budget);
    for (
      let lambda = first / 2;
      lambda > 1e-4 * first && terms.total(this.best) === 0 && goesOn();
      lambda /= 2
    ) {
      this.approach(lambda);
      const onPath = engine.x.slice();
      this.descend();
      engine.terms = lasso;
      engine.moveTo(onPath);
    }
    engine.terms = terms;
  }

  /** From the best point with λ lowered for a while, which lets in groups of entries that only pay together. */
  fromSmallerLambda(): void {
    this.engine.moveTo(this.best);
    this.approach(this.lambda / 5);
    this.descend();
  }

  /** Asked before each solve of an optional stage: whether the stage may go on. */
  private allowance(): () => boolean {
    const { engine, budget } = this;
    const limit = engine.work + SECOND_OF_WORK / 4;
    return () => {
      engine.work += OVERHEAD.solve + OVERHEAD.entry * engine.x.length;
      return engine.work <= limit && budget.remains();
    };
  }

  /** Bars one entry, or frees one of its penalty, lets the others adapt, and descends again, while that pays. */
  moveEntries(): void {
    const { engine, terms, lambda } = this;
    const goesOn = this.allowance();
    for (let improved = true; improved; ) {
      improved = false;
      engine.moveTo(this.best);
      const share = (j: number): number => engine.squares[j] * engine.x[j] ** 2;
      const drops = supportOf(terms.sizes(engine.x)).sort((i, j) => share(i) - share(j));
      for (const j of drops.toSpliced(ADDITIONS, 0, ...engine.mostEager(ADDITIONS, lambda))) {
        if (!goesOn()) return;
        if (!engine.admits(this.best.with(j, 0))) continue;
        const cost = terms.costs[j];
        engine.moveTo(this.best);
        engine.setCost(j, this.best[j] === 0 ? 0 : 1e30 * cost);
        this.approach(lambda, STAGE_ITERATIONS / 4);
        engine.setCost(j, cost);
        improved = this.descend() || improved;
      }
    }
  }
}
