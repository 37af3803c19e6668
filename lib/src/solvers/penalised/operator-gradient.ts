import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { times } from "../../linalg/operator.js";
import { combine, distance, dot, maxAbs, zerosLike } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import { proxLpScalar } from "../../prox/prox-lp.js";
import { PenalisedSolver } from "./least-squares.js";

/** The curvature estimate falls by this at each step, and rises when a step shows more. */
const RELAX = 0.93;
const ESCAPE_CANDIDATES = 16;

/**
 * Accelerated proximal gradient for operators, one product each way for a step. The step follows the curvature that the
 * iterates meet, which on sparse directions is far below ‖A‖². Momentum restarts whenever the objective would rise.
 */
export class AdaptiveApg extends PenalisedSolver {
  private curvature = 1;
  private readonly previous = zerosLike(this.x);
  private readonly next = zerosLike(this.x);
  private readonly previousResidual = zerosLike(this.residual);
  private readonly leadResidual = zerosLike(this.residual);
  protected readonly nextResidual = zerosLike(this.residual);

  /** Writes the proximal step from x + momentum·(x − previous) into `next`. */
  private step(lambda: number, momentum: number): { moved: number; violation: number; penalty: number } {
    const { x, previous, next, correlations, thresholds, costs, p, curvature, nonNegative } = this;
    const { squares } = this.design;
    const level = (lambda / curvature) ** (1 / (2 - p));
    const floor = this.noiseFloor() / curvature;
    let moved = 0;
    let violation = 0;
    let penalty = 0;
    for (let j = 0; j < x.length; j++) {
      const lead = x[j] + momentum * (x[j] - previous[j]);
      const inverse = 1 / (curvature * squares[j]);
      const z = lead + correlations[j] * inverse;
      const threshold = level * thresholds[j];
      const size = nonNegative ? z : Math.abs(z);
      next[j] = 0;
      if (size > threshold) {
        next[j] =
          p === 1 ? Math.sign(z) * (size - threshold) : proxLpScalar(z, p, lambda * costs[j] * inverse);
        penalty +=
          costs[j] *
          (p === 1 ? size - threshold : p === 0.5 ? Math.sqrt(Math.abs(next[j])) : Math.abs(next[j]) ** p);
      } else if (lead === 0) continue;
      const change = Math.abs(next[j] - lead);
      moved += squares[j] * change * change;
      if (change > violation * threshold)
        violation = Math.max(violation, change / Math.max(threshold, floor / Math.sqrt(squares[j])));
    }
    return { moved, violation, penalty };
  }

  /** The step is too short to leave zero where an exact move along one coordinate would pay. */
  private escapeZero(lambda: number): boolean {
    const candidates = new Int32Array(ESCAPE_CANDIDATES);
    const count = largestIndices(this.eagerness(), ESCAPE_CANDIDATES, candidates);
    const unit = this.next.fill(0);
    for (const j of candidates.subarray(0, count)) {
      unit[j] = 1;
      const column = times(this.design, unit);
      const squares = dot(column, column);
      unit[j] = proxLpScalar(this.correlations[j] / squares, this.p, (lambda * this.costs[j]) / squares);
      if (unit[j] === 0) continue;
      this.moveTo(unit);
      return true;
    }
    return false;
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    const { design, x, previous, next, residual, previousResidual, leadResidual, nextResidual } = this;
    let value = this.objective(lambda);
    for (let run = 0, escaped = this.p === 1; ; ) {
      const momentum = run / (run + 3);
      combine(1 + momentum, residual, -momentum, previousResidual, leadResidual);
      design.applyTransposed(leadResidual, this.correlations);
      this.correlated = false;
      this.curvature *= RELAX;
      let step = this.step(lambda, momentum);
      while (step.moved > 0) {
        design.apply(next, nextResidual);
        combine(1, design.target, -1, nextResidual, nextResidual);
        this.work += 2 * design.productWork;
        const met = distance(nextResidual, leadResidual) ** 2 / step.moved;
        if (Number.isNaN(met)) throw new NumericalError("A", "a product gave NaN");
        if (met <= this.curvature || step.violation < 1e-3 * tolerance) break;
        this.curvature = Math.max(1.3 * this.curvature, Math.min(met, 10 * this.curvature));
        step = this.step(lambda, momentum);
      }
      if (step.moved === 0) {
        nextResidual.set(leadResidual);
        this.curvature /= RELAX;
      }
      const nextValue = dot(nextResidual, nextResidual) / 2 + lambda * step.penalty;
      if (run > 0 && nextValue > value * (1 + 1e-15)) {
        run = 0;
        continue;
      }
      previous.set(x);
      x.set(next);
      previousResidual.set(residual);
      residual.set(nextResidual);
      [value, run] = [nextValue, run + 1];
      if (step.violation <= tolerance && !escaped && maxAbs(x) === 0) {
        escaped = true;
        if (this.escapeZero(lambda)) [value, run, step.violation] = [this.objective(lambda), 0, Infinity];
      }
      yield { x, residual: step.violation };
    }
  }
}
