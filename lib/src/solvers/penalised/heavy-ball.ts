import type { Budget, Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { norm, type Vector } from "../../linalg/vector.js";
import { shrunk } from "../shared/soft-threshold.js";
import { OperatorGradient } from "./operator-gradient.js";
import { PricedEntries } from "./priced-entries.js";

/** A run ends at this many steps that would raise the objective; each of them shortens the next. */
const MISSES = 3;
const SHORTEN = 0.75;
const MOST_MOMENTUM = 0.8;
/** A run also ends if this many steps have not gained a digit. */
const PATIENCE = 20;
/** Continuation keeps λ at this many standard deviations of a chance correlation with the residual, but lowers it by at least `DECAY`. */
const DEVIATIONS = 1.8;
const DECAY = 0.9;

/**
 * For an operator at p = 1: proximal gradient with Polyak's momentum. If k of the columns behave like random ones of m rows,
 * their Gram matrix has its spectrum within (1 ± √(k/m))², for which the best step is 1 and the best momentum k/m.
 * Where that guess fails, accelerated gradient takes over.
 */
export class HeavyBall extends OperatorGradient {
  private readonly free = new PricedEntries(this.design);
  /** Every zero entry that pulls harder than this is among the free ones; `Infinity` once their pulls are out of date. */
  private screenedAt = Infinity;
  /** What the step on offer would gain if the loss were linear. */
  private fall = 0;
  private momentum = 0;
  private misses = 0;
  /** Cheaper entries stay among the free ones. Else reweighting, which makes the nonzeros cheap, would let every column through the screen. */
  private leastCost = 0;

  private begin(lambda: number): void {
    this.free.setCosts(this.terms.lasso().costs);
    if (this.screenedAt === Infinity) this.free.listNonzeros(this.x);
    [this.leastCost, this.misses] = [this.free.leastUnlistedCost(), 0];
    // A solve that only tightens the last one keeps its momentum.
    if (this.screenedAt !== lambda * this.leastCost) this.momentum = 0;
  }

  override moveTo(x: Vector): void {
    super.moveTo(x);
    this.screenedAt = Infinity;
  }

  /** After a solve at p = 1 the free entries' pulls are known, and no other entry is near to entering. */
  override correlationsAt(lambda: number): Vector {
    const { free, correlations, terms } = this;
    const known =
      terms.p === 1 && terms.costs === free.allCosts && this.screenedAt <= lambda * this.leastCost;
    if (this.correlated || !known) return super.correlationsAt(lambda);
    correlations.fill(0);
    for (let c = 0; c < free.count; c++) correlations[free.indices[c]] = free.pulls[c];
    return correlations;
  }

  /** At p = 1 it is the hardest pull over its cost, which needs no threshold for each column. */
  override enteringLambda(): number {
    if (this.terms.p !== 1) return super.enteringLambda();
    this.correlate();
    const { x, correlations, squares, nonNegative } = this;
    const { costs } = this.terms.lasso();
    let lambda = 0;
    for (let j = 0; j < costs.length; j++) {
      const pull = nonNegative ? correlations[j] : Math.abs(correlations[j]);
      if (pull > lambda * costs[j] && x[j] === 0 && squares[j] > 0 && costs[j] > 0) lambda = pull / costs[j];
    }
    return lambda;
  }

  private screen(level: number): void {
    if (level >= this.screenedAt && this.screenedAt < Infinity) return;
    this.free.dropZeros(this.leastCost);
    if (this.free.count === 0) {
      // At zero the search for the first λ needs every correlation, so they are shared.
      this.correlate();
      this.free.startFrom(this.correlations, level);
    } else {
      this.free.admitFrom(this.residual, level);
      this.work += this.design.productWork;
    }
    this.screenedAt = level;
  }

  /** Prepares a step, and returns the largest breach of the optimality conditions, over λ, before it. */
  private propose(lambda: number): number {
    this.screen(lambda * this.leastCost);
    const { momentum, nonNegative } = this;
    const { values, offer, pulls, strides, costs, squares, count } = this.free;
    const length = SHORTEN ** this.misses;
    const floor = this.noiseFloor();
    let fall = 0;
    let violation = 0;
    for (let c = 0; c < count; c++) {
      const old = values[c];
      const pull = pulls[c];
      const price = lambda * costs[c];
      offer[c] = old;
      if ((old === 0 && Math.abs(pull) <= price) || squares[c] === 0) continue;
      const step = length / squares[c];
      const z = old + step * pull + momentum * strides[c];
      const next = shrunk(z, step * price, nonNegative);
      const breach =
        old === 0
          ? (nonNegative ? pull : Math.abs(pull)) - price
          : Math.abs(pull - (old / Math.abs(old)) * price);
      if (!(breach <= violation * price))
        violation = Math.max(violation, breach / Math.max(price, floor * Math.sqrt(squares[c])));
      fall += pull * (next - old) - price * (Math.abs(next) - Math.abs(old));
      offer[c] = next;
    }
    if (Number.isNaN(violation)) throw new NumericalError("A", "a product gave NaN");
    this.fall = fall;
    return violation;
  }

  /** Takes the step, unless it would raise the objective. */
  private advance(): boolean {
    const { design, free, residual, nextResidual } = this;
    free.imageOfOffer(nextResidual);
    this.work += design.productWork;
    const { target } = design;
    let bend = 0;
    for (let i = 0; i < target.length; i++) {
      const next = target[i] - nextResidual[i];
      const change = next - residual[i];
      nextResidual[i] = next;
      bend += change * change;
    }
    if (Number.isNaN(bend)) throw new NumericalError("A", "a product gave NaN");
    if (this.fall < bend / 2) {
      this.momentum = 0;
      this.misses++;
      return false;
    }
    const nonzeros = free.move(this.x);
    residual.set(nextResidual);
    this.correlated = false;
    this.screenedAt = Infinity;
    this.momentum = Math.min(nonzeros / design.rows, MOST_MOMENTUM);
    return true;
  }

  /** One step at each λ, which follows the residual down. */
  override shortcut(first: number, lambda: number, budget: Budget): number {
    if (this.terms.p !== 1) return first;
    this.begin(first);
    const chance = (DEVIATIONS * this.free.lengthPerCost()) / Math.sqrt(this.design.rows);
    const last = Math.max(lambda, 1e-12 * first);
    let reached = first;
    while (reached > last && this.misses < MISSES && budget.remains()) {
      const stage = Math.max(last, Math.min(DECAY * reached, chance * norm(this.residual)));
      const violation = this.propose(stage);
      if (this.advance()) reached = stage;
      budget.spend({ x: this.x, residual: violation });
    }
    return reached;
  }

  override *minimize(lambda: number, tolerance: number): Iterates {
    if (this.terms.p === 1) this.begin(lambda);
    for (
      let idle = 0, mark = Infinity;
      this.terms.p === 1 && this.misses < MISSES && idle < PATIENCE;
      idle++
    ) {
      const violation = this.propose(lambda);
      if (violation <= tolerance) return yield { x: this.x, residual: violation };
      if (violation < mark / 10) [mark, idle] = [violation, 0];
      this.advance();
      yield { x: this.x, residual: violation };
    }
    this.screenedAt = Infinity;
    yield* super.minimize(lambda, tolerance);
  }
}
