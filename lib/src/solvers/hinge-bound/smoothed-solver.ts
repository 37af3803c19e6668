import type { Budget } from "../../core/driver.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { type Expansion, QuadraticBound } from "./quadratic-bound.js";
import type { SmoothedHinge } from "./smoothed-hinge.js";

/** Where the loss bends this many times more or less than the model along a step, the model is corrected. */
const MISMATCH = 1.5;
/** No correction leaves less than this share of the model's curvature. */
const FLATTEST = 0.01;
/** The Hessian is renewed after this many steps in one solve, and the solve given up after the second count. */
const [STALE, MOST_STEPS] = [6, 20];

const difference = (a: Vector, b: Vector): Vector => a.map((entry, j) => entry - b[j]);

/** Newton's method for a weighted ℓ1 norm under a bound on the smoothed hinge loss. One Hessian serves for as long as it can. */
export class SmoothedSolver {
  private model: QuadraticBound;
  private modelWork = 0;

  /**
   * @param scales What the loss's columns have been divided by.
   * @param start The loss's last expansion.
   */
  constructor(
    private readonly loss: SmoothedHinge,
    private readonly scales: Vector,
    start: Expansion,
  ) {
    this.model = this.modelAt(start);
  }

  get x(): Vector {
    return this.model.w.map((entry, j) => entry / this.scales[j]);
  }

  /** The bound's multiplier in the last solve. */
  get lambda(): number {
    return this.model.lambda;
  }

  /** About the multiply-adds so far. */
  get work(): number {
    return this.modelWork + this.loss.work;
  }

  private modelAt(expansion: Expansion): QuadraticBound {
    const model = new QuadraticBound(this.loss.hessian(), (work) => {
      this.modelWork += work;
    });
    model.moveTo(expansion);
    return model;
  }

  private here(): Expansion {
    const { w, excess, gradient } = this.model;
    return { w: w.slice(), excess, gradient: gradient.slice() };
  }

  /** Returns the function that comes back here. */
  checkpoint(): () => void {
    const [model, here] = [this.model, this.here()];
    return () => {
      this.model = model;
      model.moveTo(here);
    };
  }

  /** Solves on the quadratic model alone, without a pass over the examples. False if that has no solution. */
  predict(weights: Vector): boolean {
    return this.model.minimize(weights.map((weight, j) => weight / this.scales[j]));
  }

  /** Expands the loss at the model's point. */
  recentre(): void {
    this.model.moveTo(this.loss.expand(this.model.w));
  }

  /** The same, with a new Hessian. */
  renew(): void {
    this.model = this.modelAt(this.loss.expand(this.model.w));
  }

  /** Makes the bound that of the true loss, at the point last expanded. */
  calibrate(): void {
    this.model.excess -= this.loss.calibrate();
  }

  /** One step. True if the model's error along it was within `gap` of the objective. */
  private step(weights: Vector, gap: number): boolean {
    const { model, loss } = this;
    const from = this.here();
    const isMet = this.predict(weights);
    const next = loss.expand(model.w);
    const step = difference(model.w, from.w);
    const [predicted, observed] = [model, next].map(({ gradient }) => difference(gradient, from.gradient));
    const [expected, found] = [dot(step, predicted), dot(step, observed)];
    const error = Math.abs(next.excess - model.excess) + Math.abs(found - expected) / 2;
    const isDone = isMet && error <= gap * model.lambda * dot(weights, this.x.map(Math.abs));
    const ratio = isDone || !(expected > 0) ? 1 : found / expected;
    if (ratio > MISMATCH || (ratio < 1 / MISMATCH && ratio > FLATTEST)) {
      // The BFGS update.
      model.addCurvature(1 / found, observed);
      model.addCurvature(-1 / expected, predicted);
    }
    model.moveTo(ratio > MISMATCH ? loss.expand(from.w.map((entry, j) => entry + step[j] / ratio)) : next);
    return isDone;
  }

  /** False if it does not reach the gap soon. */
  solve(weights: Vector, gap: number, budget: Budget): boolean {
    for (let steps = 1; steps <= MOST_STEPS && budget.remains(); steps++) {
      if (this.step(weights, gap)) return true;
      if (steps % STALE === 0) this.renew();
    }
    return false;
  }
}
