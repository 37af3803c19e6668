import type { Iterates } from "../../core/driver.js";
import { type Vector, zerosLike } from "../../linalg/vector.js";
import { noStepLowers } from "../shared/proximal-step.js";
import type { Engine } from "./engine.js";

/** The curvature estimate falls by this at each step: faster lengthens the steps sooner, and has more of them refused. */
const RELAX = 0.93;

/** How an engine evaluates its loss along the iteration. */
export interface Track {
  /** Writes the correlations at x + momentum·(x − previous) into the engine; false if the loss is infinite there. */
  lead(momentum: number, previous: Vector): boolean;
  /** The loss at `next`, and how far that lies above the tangent at the lead. */
  evaluate(next: Vector): [value: number, excess: number];
  /** The point last evaluated has become x. */
  accept(): void;
}

/**
 * Accelerated proximal gradient, with a step for each coordinate. The steps follow the curvature that the iterates meet,
 * which on sparse directions is far below the largest. Momentum restarts whenever it misleads.
 */
export class AcceleratedGradient {
  private curvature = 1;
  private readonly previous: Vector;
  private readonly next: Vector;

  constructor(
    private readonly engine: Engine,
    private readonly track: Track,
  ) {
    [this.previous, this.next] = [zerosLike(engine.x), zerosLike(engine.x)];
  }

  /** Writes the proximal step from the lead into `next`. */
  private step(
    lambda: number,
    momentum: number,
  ): Record<"moved" | "violation" | "penalty" | "against", number> {
    const { engine, previous, next, curvature } = this;
    const { x, correlations, thresholds, squares, terms, nonNegative } = engine;
    const level = engine.levelAt(lambda, 1 / curvature);
    const floor = engine.noiseFloor() / curvature;
    let moved = 0;
    let violation = 0;
    let penalty = 0;
    let against = 0;
    for (let j = 0; j < x.length; j++) {
      const lead = x[j] + momentum * (x[j] - previous[j]);
      const step = 1 / (curvature * squares[j]);
      const z = lead + correlations[j] * step;
      const threshold = level * thresholds[j];
      next[j] = 0;
      if ((nonNegative ? z : Math.abs(z)) > threshold) {
        next[j] = terms.prox(j, z, lambda, step);
        penalty += terms.value(j, next[j], lambda);
      } else if (lead === 0) continue;
      const change = Math.abs(next[j] - lead);
      moved += squares[j] * change * change;
      against += squares[j] * (lead - next[j]) * (next[j] - x[j]);
      if (change > violation * threshold)
        violation = Math.max(violation, change / Math.max(threshold, floor / Math.sqrt(squares[j])));
    }
    return { moved, violation, penalty, against };
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    const { engine, track, previous, next } = this;
    const { x } = engine;
    for (let run = 0, objective = Infinity; ; ) {
      const momentum = run / (run + 3);
      if (!track.lead(momentum, previous)) {
        run = 0;
        continue;
      }
      engine.correlated = false;
      this.curvature *= RELAX;
      let step = this.step(lambda, momentum);
      let [value, excess] = track.evaluate(next);
      // A step far within the tolerance shows only rounding.
      while (
        2 * excess > this.curvature * step.moved &&
        (step.violation >= 1e-3 * tolerance || value === Infinity)
      ) {
        const met = (2 * excess) / step.moved;
        this.curvature = Math.max(1.3 * this.curvature, Math.min(met, 10 * this.curvature));
        if (this.curvature === Infinity) throw noStepLowers();
        step = this.step(lambda, momentum);
        [value, excess] = track.evaluate(next);
      }
      if (step.moved === 0) this.curvature /= RELAX;
      if (run > 0 && value + step.penalty > objective + 1e-14 * Math.abs(objective)) {
        run = 0;
        continue;
      }
      previous.set(x);
      x.set(next);
      track.accept();
      [objective, run] = [value + step.penalty, step.against > 0 ? 0 : run + 1];
      yield { x, residual: step.violation };
    }
  }
}
