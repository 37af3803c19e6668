import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { combine, dot, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import type { LeastSquaresEngine } from "../penalised/least-squares.js";
import { PricedEntries } from "../penalised/priced-entries.js";
import { shrunk } from "../shared/soft-threshold.js";

/**
 * The gradient is taken this share of the momentum ahead. Nesterov's 1 damps the stiff directions most, and Polyak's 0 allows
 * a step three times as long.
 */
const LOOK_AHEAD = 0.15;
/** The share of the longest stable step that is taken. */
const SAFETY = 0.85;
/** The estimate of the curvature falls by the first at each step, and stays above what a step meets by the second. */
const [RELAX, MARGIN] = [0.98, 1.1];
/** A step that meets this many times the curvature it was made for is taken back. */
const TOO_STIFF = 1.5;
/** The share of the way to the bound that a change of λ aims to go. The whole way would make it swing. */
const STEERING = 0.6;
/** The most that λ changes in a step. */
const [FALL, RISE] = [0.7, 1.3];
/** λ waits for x while it is below this share of the hardest pull on a zero, or the support would fill with entries that must leave. */
const LAG = 0.5;

/**
 * min Σcⱼ|xⱼ| subject to ‖Ax − b‖ ≤ radius in one run of proximal gradient with momentum, at two products a step.
 * Each step takes the λ that moves the residual towards the bound, to first order. Every cost must be positive.
 */
export class SteeredLasso {
  /** The residual just ahead of x. The pulls are its correlations, so it vouches for x. */
  readonly dual: Vector;
  /** The multiple of x that lies on the bound; NaN if none does. */
  stretch = NaN;
  private readonly free: PricedEntries;
  private residual: Vector;
  private previous: Vector;
  private next: Vector;
  private curvature = 1;

  /** Moves the engine's x, and leaves its residual behind. */
  constructor(
    private readonly engine: LeastSquaresEngine,
    private readonly radius: number,
    public lambda: number,
  ) {
    this.free = new PricedEntries(engine.design);
    this.free.setCosts(engine.terms.costs);
    this.free.listNonzeros(engine.x);
    [this.residual, this.previous] = [engine.residual.slice(), engine.residual.slice()];
    [this.next, this.dual] = [zerosLike(this.residual), zerosLike(this.residual)];
  }

  /** Of the pulls over their costs: the least along the sign of a nonzero, the largest, and the largest on a zero. */
  private survey(): { weakest: number; hardest: number; outside: number; objective: number } {
    const { values, pulls, costs, squares, count } = this.free;
    const { nonNegative } = this.engine;
    let weakest = Infinity;
    let hardest = 0;
    let outside = 0;
    let objective = 0;
    for (let c = 0; c < count; c++) {
      if (squares[c] === 0) continue;
      const ratio = pulls[c] / costs[c];
      const size = nonNegative ? ratio : Math.abs(ratio);
      hardest = Math.max(hardest, size);
      if (values[c] === 0) {
        outside = Math.max(outside, size);
        continue;
      }
      const along = ratio * (values[c] / Math.abs(values[c]));
      if (along < weakest) weakest = along;
      objective += costs[c] * Math.abs(values[c]);
    }
    return { weakest, hardest, outside, objective };
  }

  /** Sets `stretch`, and returns the relative duality gap of that multiple, if no pull is above `hardest` times its cost. */
  private gap(hardest: number, objective: number): number {
    const { residual, dual, radius } = this;
    const { target } = this.engine.design;
    let along = 0;
    let fitted = 0;
    for (let i = 0; i < target.length; i++) {
      along += residual[i] * (target[i] - residual[i]);
      fitted += (target[i] - residual[i]) * (target[i] - residual[i]);
    }
    const excess = dot(residual, residual) - radius * radius;
    this.stretch = 1 + excess / (along + Math.sqrt(along * along - fitted * excess));
    const lowest = (dot(dual, target) - radius * norm(dual)) / hardest;
    return this.stretch * objective > 0 && lowest > 0 ? 1 - lowest / (this.stretch * objective) : 1;
  }

  /** The λ at which a step would leave the residual nearer to the bound, within its limits. */
  private steer(momentum: number, length: number, outside: number): number {
    const { values, pulls, strides, costs, squares, count } = this.free;
    const { lambda, engine, radius } = this;
    let gain = 0;
    let rate = 0;
    for (let c = 0; c < count; c++) {
      if (squares[c] === 0) continue;
      const step = length / squares[c];
      const threshold = step * lambda * costs[c];
      const next = shrunk(values[c] + step * pulls[c] + momentum * strides[c], threshold, engine.nonNegative);
      gain += pulls[c] * (next - values[c] - LOOK_AHEAD * momentum * strides[c]);
      rate += +(next !== 0) * threshold * costs[c];
    }
    const size = norm(this.dual);
    const wanted = lambda + (STEERING * (gain - size * (size - radius))) / rate;
    const least = Math.max(FALL * lambda, Math.min(lambda, LAG * outside));
    return wanted > least ? Math.min(wanted, RISE * lambda) : least;
  }

  /** Offers a step. Returns the curvature along what it adds to the momentum, and its objective. */
  private propose(momentum: number, length: number, lambda: number): { met: number; objective: number } {
    const { free, residual, previous, next } = this;
    const { values, offer, pulls, strides, costs, squares, count } = free;
    const { design, nonNegative } = this.engine;
    let moved = 0;
    let objective = 0;
    for (let c = 0; c < count; c++) {
      const step = squares[c] > 0 ? length / squares[c] : 0;
      const lead = values[c] + momentum * strides[c];
      offer[c] = shrunk(lead + step * pulls[c], step * lambda * costs[c], nonNegative);
      moved += squares[c] * (offer[c] - lead) * (offer[c] - lead);
      objective += costs[c] * Math.abs(offer[c]);
    }
    free.imageOfOffer(next);
    const { target } = design;
    let bend = 0;
    for (let i = 0; i < target.length; i++) {
      next[i] = target[i] - next[i];
      const change = next[i] - residual[i] - momentum * (residual[i] - previous[i]);
      bend += change * change;
    }
    if (Number.isNaN(bend)) throw new NumericalError("A", "a product gave NaN");
    return { met: moved > 0 ? bend / moved : 0, objective };
  }

  /**
   * Yields before each step. The residual is the duality gap on the bound, or a share of the breach of the optimality conditions.
   * @param rough Whether being near the bound will do. The share by which it is missed then stands in for the gap.
   */
  *steps(rough: boolean): Iterates {
    const { free } = this;
    const { x } = this.engine;
    const leastCost = free.leastUnlistedCost();
    for (let run = 0, trend = FALL; ; ) {
      const momentum = run / (run + 3);
      const ahead = LOOK_AHEAD * momentum;
      combine(1 + ahead, this.residual, -ahead, this.previous, this.dual);
      const screened = Math.min(1, trend) * this.lambda;
      // An entry that has just become zero is still part of the momentum.
      if (run === 0) free.dropZeros(leastCost);
      free.admitFrom(this.dual, screened * leastCost);
      const { weakest, hardest, outside, objective } = this.survey();
      if (Number.isNaN(hardest)) throw new NumericalError("A", "a product gave NaN");
      const gap = rough
        ? Math.min(1, Math.abs(norm(this.residual) / this.radius - 1))
        : this.gap(Math.max(hardest, screened), objective);
      // The gap hardly sees a tiny entry that should be zero.
      const breach = objective > 0 ? 1 - weakest / Math.max(hardest, screened) : 1;
      yield { x, residual: Math.max(gap, breach / 4) };

      this.curvature *= RELAX;
      for (let taken = false; !taken; ) {
        const length = (SAFETY * 2 * (1 + momentum)) / (1 + 2 * ahead) / this.curvature;
        const lambda = this.steer(momentum, length, outside);
        const step = this.propose(momentum, length, lambda);
        taken = step.met <= TOO_STIFF * this.curvature;
        this.curvature = Math.max(this.curvature, MARGIN * step.met);
        if (!taken) continue;
        const loss = (dot(this.next, this.next) - dot(this.residual, this.residual)) / 2;
        run = loss + lambda * (step.objective - objective) > 0 ? 0 : run + 1;
        [trend, this.lambda] = [lambda / this.lambda, lambda];
      }
      free.move(x);
      [this.previous, this.residual, this.next] = [this.residual, this.next, this.previous];
    }
  }
}
