import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { combine, distance, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import type { Prox } from "../../prox/prox.js";

/** The t, within a factor of 2, up to which the loss at x + t·direction falls by half of what `slope` promises. */
function descentReach(loss: SmoothLoss, x: Vector, direction: Vector, slope: number): number {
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
  const downhill = gradient.map((entry) => -entry / size);
  return size === 0 ? 1 : size / descentReach(loss, x, downhill, -size);
}

/** Differences of the loss below this share of it are mostly rounding. */
const RESOLUTION = 1e-10;

/** A smooth loss beside its tangent at one point. */
export class Tangent {
  readonly gradient: Vector;
  private readonly nextGradient: Vector;
  private largestValue = 0;

  /** @param rounding How far the loss near a point may be off, where that is known to be more than usual. */
  constructor(
    private readonly loss: SmoothLoss,
    private readonly rounding: (x: Vector) => number = () => 0,
  ) {
    [this.gradient, this.nextGradient] = [0, 1].map(() => new Float64Array(loss.dimension));
  }

  /** How far the loss at `next` lies above the tangent at `v`. Where values are too close to tell, the gradients decide. */
  excess(v: Vector, value: number, next: Vector, nextValue: number): number {
    const { gradient, nextGradient } = this;
    let excess = nextValue - value;
    for (let j = 0; j < v.length; j++) excess -= gradient[j] * (next[j] - v[j]);
    this.largestValue = Math.max(this.largestValue, Math.abs(value));
    if (Math.abs(excess) > RESOLUTION * this.largestValue + 100 * this.rounding(v)) return excess;
    this.loss.gradient(next, nextGradient);
    let bend = 0;
    for (let j = 0; j < v.length; j++) bend += (nextGradient[j] - gradient[j]) * (next[j] - v[j]);
    return bend / 2;
  }
}

export function noStepLowers(): NumericalError {
  return new NumericalError("loss", "no step lowers it; it must be smooth and bounded below");
}

/** The proximal gradient step, Sleem (50), of length 1/L. Without a Lipschitz constant, a guess at L doubles until (48) holds. */
export class ProximalStep {
  private curvature: number;
  private readonly backtracks: boolean;
  private readonly tangent: Tangent;

  constructor(
    private readonly loss: SmoothLoss,
    start: Vector,
    private readonly prox: Prox,
  ) {
    this.backtracks = !loss.lipschitz;
    this.curvature = loss.lipschitz || curvatureAt(loss, start);
    this.tangent = new Tangent(loss);
  }

  /** Writes the step from `v` into `next`. Returns the loss at `next` if backtracking computed it. */
  take(v: Vector, next: Vector, knownValue?: number): number | undefined {
    const { loss, tangent } = this;
    loss.gradient(v, tangent.gradient);
    for (let value = knownValue; this.curvature < Infinity; this.curvature *= 2) {
      combine(1, v, -1 / this.curvature, tangent.gradient, next);
      this.prox(next, 1 / this.curvature, next);
      if (!this.backtracks) return undefined;
      value ??= loss.value(v);
      const nextValue = loss.value(next);
      const allowance = (this.curvature * distance(next, v) ** 2) / 2;
      if (allowance === 0 || tangent.excess(v, value, next, nextValue) <= allowance) return nextValue;
    }
    throw noStepLowers();
  }
}

/** Proximal gradient with no momentum, which moves `x` itself. */
export function* proximalGradient(loss: SmoothLoss, prox: Prox, x: Vector): Iterates {
  const [step, next] = [new ProximalStep(loss, x, prox), zerosLike(x)];
  for (let value: number | undefined; ; ) {
    value = step.take(x, next, value);
    const residual = distance(next, x) / (Math.max(norm(next), norm(x)) || 1);
    x.set(next);
    yield { x, residual };
  }
}
