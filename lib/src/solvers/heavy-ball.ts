import type { Budget, Iterates } from "../core/driver.js";
import { NumericalError } from "../core/errors.js";
import { combine, distance, norm, zerosLike } from "../linalg/vector.js";
import { AdaptiveApg } from "./adaptive-apg.js";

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
export class HeavyBall extends AdaptiveApg {
  /** The step on offer: the entries that are nonzero or want to be, and their new values. */
  private readonly free = new Int32Array(this.x.length);
  private readonly values = zerosLike(this.x);
  private count = 0;
  /** What it would gain if the loss were linear. */
  private fall = 0;
  /** How far each nonzero entry, in order, moved at the last step, and would move at this one. */
  private strides = zerosLike(this.x);
  private nextStrides = zerosLike(this.x);
  private nonzeros = 0;
  private momentum = 0;
  private misses = 0;
  private leastCost = 0;

  private begin(): void {
    const { costs } = this;
    let least = Infinity;
    for (let j = 0; j < costs.length; j++) if (costs[j] < least) least = costs[j];
    [this.leastCost, this.momentum, this.misses] = [least, 0, 0];
  }

  /** Prepares a step, and returns the largest breach of the optimality conditions, over λ, before it. */
  private propose(lambda: number): number {
    this.correlate();
    const { x, correlations, costs, free, values, strides, nextStrides, momentum, nonNegative } = this;
    const { squares } = this.design;
    const length = SHORTEN ** this.misses;
    const leastPrice = lambda * this.leastCost;
    const floor = this.noiseFloor();
    let count = 0;
    let seen = 0;
    let nonzeros = 0;
    let fall = 0;
    let violation = 0;
    for (let j = 0; j < x.length; j++) {
      const old = x[j];
      const pull = correlations[j];
      if ((Math.abs(pull) <= leastPrice && old === 0) || squares[j] === 0) continue;
      const price = lambda * costs[j];
      const step = length / squares[j];
      const z = old + step * pull + (old === 0 ? 0 : momentum * strides[seen++]);
      const bound = step * price;
      const next = Math.max(z - bound, 0) + (nonNegative ? 0 : Math.min(z + bound, 0));
      const breach =
        old === 0 ? (nonNegative ? pull : Math.abs(pull)) - price : Math.abs(pull - Math.sign(old) * price);
      if (!(breach <= violation * price))
        violation = Math.max(violation, breach / Math.max(price, floor * Math.sqrt(squares[j])));
      fall += pull * (next - old) - price * (Math.abs(next) - Math.abs(old));
      if (next !== 0) nextStrides[nonzeros++] = next - old;
      free[count] = j;
      values[count++] = next;
    }
    if (Number.isNaN(violation)) throw new NumericalError("A", "a product gave NaN");
    [this.count, this.nonzeros, this.fall] = [count, nonzeros, fall];
    return violation;
  }

  private exchange(): void {
    const { x, free, values, count } = this;
    for (let c = 0; c < count; c++) {
      const old = x[free[c]];
      x[free[c]] = values[c];
      values[c] = old;
    }
  }

  /** Takes the step, unless it would raise the objective. */
  private advance(): boolean {
    const { design, residual, nextResidual } = this;
    this.exchange();
    design.apply(this.x, nextResidual);
    combine(1, design.target, -1, nextResidual, nextResidual);
    this.work += design.productWork;
    const bend = distance(nextResidual, residual) ** 2;
    if (Number.isNaN(bend)) throw new NumericalError("A", "a product gave NaN");
    if (this.fall < bend / 2) {
      this.exchange();
      this.momentum = 0;
      this.misses++;
      return false;
    }
    residual.set(nextResidual);
    this.correlated = false;
    [this.strides, this.nextStrides] = [this.nextStrides, this.strides];
    this.momentum = Math.min(this.nonzeros / design.rows, MOST_MOMENTUM);
    return true;
  }

  /** One step at each λ, which follows the residual down. */
  override shortcut(first: number, lambda: number, budget: Budget): number {
    if (this.p < 1) return first;
    const { costs, design } = this;
    let [lengths, prices] = [0, 0];
    for (let j = 0; j < costs.length; j++) {
      lengths += Math.sqrt(design.squares[j]);
      prices += costs[j];
    }
    const chance = (DEVIATIONS * lengths) / prices / Math.sqrt(design.rows);
    const last = Math.max(lambda, 1e-12 * first);
    let reached = first;
    this.begin();
    while (reached > last && this.misses < MISSES && budget.remains()) {
      const stage = Math.max(last, Math.min(DECAY * reached, chance * norm(this.residual)));
      const violation = this.propose(stage);
      if (this.advance()) reached = stage;
      budget.spend({ x: this.x, residual: violation });
    }
    return reached;
  }

  override *minimize(lambda: number, tolerance: number): Iterates {
    this.begin();
    for (let idle = 0, mark = Infinity; this.p === 1 && this.misses < MISSES && idle < PATIENCE; idle++) {
      const violation = this.propose(lambda);
      if (violation <= tolerance) return yield { x: this.x, residual: violation };
      if (violation < mark / 10) [mark, idle] = [violation, 0];
      this.advance();
      yield { x: this.x, residual: violation };
    }
    yield* super.minimize(lambda, tolerance);
  }
}
