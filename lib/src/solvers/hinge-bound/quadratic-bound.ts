import type { DenseMatrix } from "../../linalg/dense.js";
import { UpdatableInverse } from "../../linalg/factor/updatable-inverse.js";
import { DenseColumns } from "../../linalg/pinned/listed-columns.js";
import { addScaled, dot, type Vector } from "../../linalg/vector.js";

/** A zero weight enters once its slope passes its price by this share. */
const SLACK = 1e-3;
/** What a step costs beside its products, in multiply-adds for each unknown. */
const OVERHEAD = 60;

/** A point, with the loss there less its bound, and the loss's gradient. */
export interface Expansion {
  readonly w: Vector;
  readonly excess: number;
  readonly gradient: Vector;
}

function pinSymmetric(H: DenseMatrix): DenseColumns {
  return new DenseColumns(H.rows, H.rows, (out, height) => {
    for (let j = 0; j < H.rows; j++) out.set(H.row(j), j * height);
  });
}

/** An active-set method for min Σcⱼ|wⱼ| under a bound on a convex quadratic, whose Hessian stays while its other terms may change. */
export class QuadraticBound implements Expansion {
  readonly w: Vector;
  excess = 0;
  readonly gradient: Vector;
  /** The bound's multiplier in the last solve, as the price of the costs. */
  lambda = 0;
  private columns: DenseColumns;
  /** Of the Hessian among the active weights. */
  private readonly inverse: UpdatableInverse;
  private readonly active: Int32Array;
  /** The sign that each active weight keeps, and 0 for the others. */
  private readonly signs: Int8Array;
  private readonly slopes: Vector;
  private readonly prices: Vector;
  private readonly step: Vector;
  private readonly shrinking: Vector;
  private readonly bent: Vector;

  /**
   * @param hessian Positive definite. `addCurvature` writes to it.
   * @param charge Is told about how many multiply-adds each step takes.
   */
  constructor(
    private readonly hessian: DenseMatrix,
    private readonly charge: (work: number) => void,
  ) {
    const { rows: size } = hessian;
    this.columns = pinSymmetric(hessian);
    this.inverse = new UpdatableInverse(size);
    this.active = new Int32Array(size);
    this.signs = new Int8Array(size);
    [this.w, this.gradient, this.slopes, this.prices, this.step, this.shrinking, this.bent] = Array.from(
      { length: 7 },
      () => new Float64Array(size),
    );
  }

  /** H ← H + weight·v·vᵀ */
  addCurvature(weight: number, v: Vector): void {
    const { hessian, inverse, active, slopes: part, step: solved } = this;
    for (let j = 0; j < v.length; j++) addScaled(weight * v[j], v, hessian.row(j));
    this.columns.discard();
    this.columns = pinSymmetric(hessian);
    for (let at = 0; at < inverse.size; at++) part[at] = v[active[at]];
    inverse.solve(part, solved);
    inverse.addOuter(-weight / (1 + weight * dot(part.subarray(0, inverse.size), solved)), solved, solved);
    this.charge(5 * v.length ** 2);
  }

  private enter(j: number, sign: number): void {
    const { inverse, active, slopes: column, step: solved, hessian } = this;
    const { size } = inverse;
    for (let at = 0; at < size; at++) column[at] = hessian.get(j, active[at]);
    inverse.solve(column, solved);
    const left = hessian.get(j, j) - dot(column.subarray(0, size), solved);
    inverse.extend();
    solved[size] = -1;
    inverse.addOuter(1 / left, solved, solved);
    active[size] = j;
    this.signs[j] = sign;
    this.charge(2 * size ** 2);
  }

  private leave(place: number): void {
    const { inverse, active, slopes: unit, step: solved } = this;
    inverse.solve(unit.fill(0).fill(1, place, place + 1), solved);
    inverse.addOuter(-1 / solved[place], solved, solved);
    inverse.shrink(place, place);
    this.w[active[place]] = this.signs[active[place]] = 0;
    active[place] = active[inverse.size];
    this.charge(2 * inverse.size ** 2);
  }

  /** Takes the quadratic through this expansion, and stands there. */
  moveTo({ w, excess, gradient }: Expansion): void {
    for (let at = this.inverse.size - 1; at >= 0; at--) if (w[this.active[at]] === 0) this.leave(at);
    for (let j = 0; j < w.length; j++) {
      if (w[j] !== 0 && this.signs[j] === 0) this.enter(j, 1);
      this.signs[j] = Math.sign(w[j]);
    }
    this.w.set(w);
    this.gradient.set(gradient);
    this.excess = excess;
  }

  /** Finds the step to the cheapest point of the active weights that meets the bound, or else to their least loss. True in the first case. */
  private aim(costs: Vector): boolean {
    const { inverse, active, slopes, prices, step, shrinking } = this;
    const { size } = inverse;
    for (let at = 0; at < size; at++) {
      slopes[at] = this.gradient[active[at]];
      prices[at] = costs[active[at]] * this.signs[active[at]];
    }
    inverse.solve(slopes, step);
    inverse.solve(prices, shrinking);
    const room = dot(slopes.subarray(0, size), step) - 2 * this.excess;
    const spread = dot(prices.subarray(0, size), shrinking);
    this.lambda = room > 0 && spread > 0 ? Math.sqrt(room / spread) : 0;
    for (let at = 0; at < size; at++) step[at] = -step[at] - this.lambda * shrinking[at];
    return room > 0;
  }

  /** Takes the step, or as much of it as keeps the signs. Returns the place of the weight that stopped it, or −1. */
  private advance(costs: Vector): number {
    const { w, active, signs, step, bent, gradient } = this;
    const { size } = this.inverse;
    let [share, blocking] = [1, -1];
    for (let at = 0; at < size; at++) {
      const j = active[at];
      if (costs[j] > 0 && signs[j] * (w[j] + share * step[at]) < 0)
        [share, blocking] = [-w[j] / step[at], at];
    }
    this.columns.combine(active.subarray(0, size), step, bent);
    for (let at = 0; at < size; at++) {
      const j = active[at];
      w[j] += share * step[at];
      this.excess += share * step[at] * (gradient[j] + (share * bent[j]) / 2);
    }
    addScaled(share, bent, gradient);
    this.charge((size + OVERHEAD) * w.length + 2 * size ** 2);
    return blocking;
  }

  /** The zero weight whose slope is the largest multiple of its cost, if that passes λ; else −1. */
  private newcomer(costs: Vector): number {
    const { signs, gradient } = this;
    let best = -1;
    for (let j = 0, most = this.lambda * (1 + SLACK); j < costs.length; j++) {
      if (signs[j] !== 0 || !(Math.abs(gradient[j]) / costs[j] > most)) continue;
      best = j;
      most = Math.abs(gradient[j]) / costs[j];
    }
    return best;
  }

  /** False if no point with a cost meets the bound just so. A cost may be 0, or infinite for a weight that is zero. */
  minimize(costs: Vector): boolean {
    // Only rounding could make it circle.
    for (let steps = 0; steps < 10 * costs.length; steps++) {
      const isMet = this.aim(costs);
      const blocking = this.advance(costs);
      if (blocking >= 0) this.leave(blocking);
      else if (isMet && this.lambda === 0) return false;
      else {
        const j = this.newcomer(costs);
        if (j < 0) return isMet;
        this.enter(j, -Math.sign(this.gradient[j]));
      }
    }
    return false;
  }
}
