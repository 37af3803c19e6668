import { NumericalError } from "../../core/errors.js";
import { lpSum, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/index.js";
import { proxLpInto, proxLpScalar } from "../../prox/prox-lp.js";

/** λ·Σwⱼ|xⱼ|ᵖ */
export interface LpPenalty {
  p: number;
  lambda: number;
  /** 1 each by default. */
  weights?: Vector;
}

/** argmin ½(t − z)² + λ|t|ᵖ, or an approximation of it. */
export type ScalarProx = (z: number, p: number, lambda: number) => number;

/** Differences of the loss below this share of it are mostly rounding. */
const RESOLUTION = 1e-10;

export function penaltyAt(x: Vector, { p, lambda, weights }: LpPenalty): number {
  if (!weights) return lambda * lpSum(x, p);
  let total = 0;
  for (let j = 0; j < x.length; j++) if (x[j] !== 0) total += weights[j] * Math.abs(x[j]) ** p;
  return lambda * total;
}

/** The t, within a factor of 2, up to which the loss at x + t·direction falls by half of what `slope` promises. */
export function descentReach(loss: SmoothLoss, x: Vector, direction: Vector, slope: number): number {
  const value = loss.value(x);
  const trial = zerosLike(x);
  const falls = (t: number): boolean => {
    for (let j = 0; j < x.length; j++) trial[j] = x[j] + t * direction[j];
    return loss.value(trial) <= value + (t * slope) / 2;
  };
  // From a short step upwards: a long first step can overflow a loss that is sound where it matters.
  let t = (1e-4 * Math.abs(value) || 1e-8) / -slope;
  for (let k = 0; k < 20 && !falls(t); k++) t /= 2;
  for (let k = 0; k < 100 && falls(2 * t); k++) t *= 2;
  return t;
}

/** A first guess at the Lipschitz constant, for backtracking to raise. */
export function curvatureAt(loss: SmoothLoss, x: Vector): number {
  const gradient = zerosLike(x);
  loss.gradient(x, gradient);
  const size = norm(gradient);
  return size === 0
    ? 1
    : size /
        descentReach(
          loss,
          x,
          gradient.map((entry) => -entry / size),
          -size,
        );
}

/** The proximal gradient step, Sleem (50), of length 1/`curvature`. */
export class ProximalStep {
  curvature: number;
  /** At the point of the last step. */
  readonly gradient: Vector;
  private readonly backtracks: boolean;
  private readonly nextGradient: Vector;
  private largestValue = 0;

  constructor(
    private readonly loss: SmoothLoss,
    start: Vector,
    private readonly prox?: ScalarProx,
  ) {
    this.backtracks = !loss.lipschitz;
    this.curvature = loss.lipschitz || curvatureAt(loss, start);
    [this.gradient, this.nextGradient] = [zerosLike(start), zerosLike(start)];
  }

  /** Writes the step from `v` into `next`. Returns the loss at `next` if backtracking computed it. */
  take(v: Vector, penalty: LpPenalty, next: Vector, knownValue?: number): number | undefined {
    this.loss.gradient(v, this.gradient);
    this.propose(v, penalty, next);
    if (!this.backtracks) return undefined;
    const value = knownValue ?? this.loss.value(v);
    while (true) {
      const nextValue = this.loss.value(next);
      if (this.majorises(v, value, next, nextValue)) return nextValue;
      this.curvature *= 2;
      if (this.curvature === Infinity)
        throw new NumericalError("loss", "no step lowers it; it must be smooth and bounded below");
      this.propose(v, penalty, next);
    }
  }

  private propose(v: Vector, { p, lambda, weights }: LpPenalty, next: Vector): void {
    const { gradient, prox = proxLpScalar } = this;
    const step = 1 / this.curvature;
    for (let j = 0; j < v.length; j++) next[j] = v[j] - step * gradient[j];
    if (!weights && !this.prox) proxLpInto(next, p, step * lambda, next);
    else
      for (let j = 0; j < v.length; j++)
        next[j] = prox(next[j], p, step * lambda * (weights ? weights[j] : 1));
  }

  /** Sleem (48) at `next`. Where values are too close to tell, the change of the gradient decides. */
  private majorises(v: Vector, value: number, next: Vector, nextValue: number): boolean {
    const { gradient, nextGradient, curvature } = this;
    if (nextValue === Infinity) return false;
    let slope = 0;
    let squares = 0;
    for (let j = 0; j < v.length; j++) {
      slope += gradient[j] * (next[j] - v[j]);
      squares += (next[j] - v[j]) ** 2;
    }
    const allowance = (curvature * squares) / 2;
    const excess = nextValue - value - slope - allowance;
    this.largestValue = Math.max(this.largestValue, Math.abs(value));
    if (squares === 0) return true;
    if (Math.abs(excess) > RESOLUTION * this.largestValue) return excess < 0;
    this.loss.gradient(next, nextGradient);
    let bend = 0;
    for (let j = 0; j < v.length; j++) bend += (nextGradient[j] - gradient[j]) * (next[j] - v[j]);
    return bend <= 2 * allowance;
  }
}
