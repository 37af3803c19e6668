import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { combine, maxAbs, norm, scale, supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import type { Terms } from "../../penalties/terms.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { curvatureAt, Tangent } from "../shared/proximal-step.js";
import { AcceleratedGradient, type Track } from "./accelerated-gradient.js";
import { Engine } from "./engine.js";
import { secantNewtonStep } from "./secant-newton.js";

/** More rounds and probes balance wilder units, for one gradient a probe. */
const ROUNDS = 6;
const PROBES = 8;
/** The gradient steps before a solve's first Newton step and before a later one, beside two for each nonzero. */
const FIRST_WAIT = 40;
const LATER_WAIT = 4;
/** A Newton step's work grows with the cube of the support. */
const NEWTON_ENTRIES = 256;

/** The loss's curvature along each coordinate near `x`: Ruiz's equilibration of the Hessian, read through random secants. */
function balancedSquares(loss: SmoothLoss, x: Vector): Vector {
  const units = zerosLike(x).fill(1);
  const inUnits = (u: Vector): Vector => u.map((entry, j) => entry * units[j]);
  const scaled: SmoothLoss = {
    dimension: loss.dimension,
    value: (u) => loss.value(inUnits(u)),
    gradient(u, out) {
      loss.gradient(inUnits(u), out);
      out.set(inUnits(out));
    },
  };
  const random = new Random(1);
  const [gradient, probed] = [zerosLike(x), zerosLike(x)];
  for (let round = 0; ; round++) {
    const u = x.map((entry, j) => entry / units[j]);
    const [curvature, bends] = [curvatureAt(scaled, u), zerosLike(x)];
    scaled.gradient(u, gradient);
    for (let k = 0; k < PROBES && round < ROUNDS; k++) {
      const point = random.normals(x.length);
      combine(1, u, norm(gradient) / curvature / Math.sqrt(x.length), point, point);
      if (scaled.value(point) === Infinity) continue;
      scaled.gradient(point, probed);
      for (let j = 0; j < x.length; j++) bends[j] += (probed[j] - gradient[j]) ** 2;
    }
    const largest = maxAbs(bends);
    if (!(largest > 0 && largest < Infinity)) return units.map((unit) => curvature / unit ** 2);
    for (let j = 0; j < x.length; j++) if (bends[j] > 0) units[j] *= (largest / bends[j]) ** 0.25;
  }
}

/** Accelerated gradient for a loss known only by its value and its gradient. */
export class SmoothGradient extends Engine implements Track {
  readonly searchesWidely = true;
  /** What a gradient costs is unknown. This price allows each optional stage a few thousand of them. */
  readonly productWork = SECOND_OF_WORK / 4000;
  private readonly tangent: Tangent;
  private readonly ahead = zerosLike(this.x);
  private valueAhead = 0;
  private readonly floor: number;
  private readonly descent = new AcceleratedGradient(this, this);

  /**
   * @param origin A point at which the loss is finite.
   * @param rounding How far the loss near a point may be off, where that is known to be more than usual.
   */
  constructor(
    readonly loss: SmoothLoss,
    terms: Terms,
    origin: Vector,
    private readonly rounding: (x: Vector) => number = () => 0,
  ) {
    super(terms, balancedSquares(loss, origin), false);
    this.tangent = new Tangent(loss, rounding);
    this.moveTo(origin);
    this.correlate();
    this.floor = 1e-5 * maxAbs(this.correlations.map((pull, j) => pull / Math.sqrt(this.squares[j]))) || 1;
  }

  noiseFloor(): number {
    return this.floor;
  }

  override admits(x: Vector): boolean {
    return this.loss.value(x) < Infinity;
  }

  protected lossValue(): number {
    return this.loss.value(this.x);
  }

  protected computeCorrelations(): void {
    this.loss.gradient(this.x, this.correlations);
    scale(-1, this.correlations);
  }

  lead(momentum: number, previous: Vector): boolean {
    const { loss, ahead, tangent } = this;
    combine(1 + momentum, this.x, -momentum, previous, ahead);
    this.valueAhead = loss.value(ahead);
    if (this.valueAhead === Infinity && momentum > 0) return false;
    loss.gradient(ahead, tangent.gradient);
    combine(-1, tangent.gradient, 0, ahead, this.correlations);
    this.work += this.productWork;
    return true;
  }

  evaluate(next: Vector): [number, number] {
    const value = this.loss.value(next);
    return [value, this.tangent.excess(this.ahead, this.valueAhead, next, value)];
  }

  accept(): void {
    if (maxAbs(this.x) > 1e100)
      throw new NumericalError("loss", "falls without bound, so there is no minimum");
  }

  /** Gradient steps crawl where columns are collinear. So a Newton step follows whenever they have cost as much as one. */
  *minimize(lambda: number, tolerance: number): Iterates {
    for (let wait = FIRST_WAIT; ; ) {
      let steps = 0;
      for (const iterate of this.descent.minimize(lambda, tolerance)) {
        yield iterate;
        if (++steps < wait || steps % LATER_WAIT !== 0) continue;
        const { length } = supportOf(this.x);
        if (length > 0 && length <= NEWTON_ENTRIES && steps >= wait + 2 * length) break;
      }
      const support = supportOf(this.x);
      this.work += 2 * support.length * this.productWork;
      const size = Math.abs(this.lossValue()) + (1e3 * this.floor) ** 2;
      wait = secantNewtonStep(this, support, lambda, size, this.rounding(this.x)) ? LATER_WAIT : 2 * steps;
    }
  }
}
