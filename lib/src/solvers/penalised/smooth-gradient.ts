import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { combine, copy, maxAbs, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/index.js";
import { proxLpThreshold } from "../../prox/prox-lp.js";
import { curvatureAt, type LpPenalty, ProximalStep, penaltyAt } from "../shared/proximal-step.js";

/** The curvature estimate falls by this at each step; backtracking raises it again. */
const RELAX = 0.9;
const ROUNDS = 6;
const PROBES = 8;

/** u ↦ loss(units ∘ u), with no Lipschitz constant. */
export function inUnits(loss: SmoothLoss, units: Vector): SmoothLoss {
  const x = zerosLike(units);
  const pointAt = (u: Vector): Vector => {
    for (let j = 0; j < x.length; j++) x[j] = units[j] * u[j];
    return x;
  };
  return {
    dimension: loss.dimension,
    value: (u) => loss.value(pointAt(u)),
    gradient(u, out) {
      loss.gradient(pointAt(u), out);
      for (let j = 0; j < x.length; j++) out[j] *= units[j];
    },
  };
}

/** Units in which all coordinates bend alike near `x`: Ruiz's equilibration of the Hessian, read through random secants. */
export function balancedUnits(loss: SmoothLoss, x: Vector): Vector {
  const units = zerosLike(x).fill(1);
  const scaled = inUnits(loss, units);
  const random = new Random(1);
  const [gradient, probed] = [zerosLike(x), zerosLike(x)];
  for (let round = 0; round < ROUNDS; round++) {
    const u = x.map((entry, j) => entry / units[j]);
    scaled.gradient(u, gradient);
    const length = norm(gradient) / curvatureAt(scaled, u) / Math.sqrt(x.length);
    const bends = zerosLike(x);
    for (let k = 0; k < PROBES; k++) {
      const point = random.normals(x.length);
      combine(1, u, length, point, point);
      if (scaled.value(point) === Infinity) continue;
      scaled.gradient(point, probed);
      for (let j = 0; j < x.length; j++) bends[j] += (probed[j] - gradient[j]) ** 2;
    }
    const largest = maxAbs(bends);
    if (!(largest > 0 && largest < Infinity)) break;
    for (let j = 0; j < x.length; j++) if (bends[j] > 0) units[j] *= (largest / bends[j]) ** 0.25;
  }
  return units;
}

/** Accelerated proximal gradient whose step follows the curvature it meets, and whose momentum restarts when it misleads. */
export class LossDescent {
  readonly x: Vector;
  readonly step: ProximalStep;
  /** The gradient's size at the start, against which unpenalised entries are judged. */
  private readonly pull: number;

  constructor(
    readonly loss: SmoothLoss,
    start: Vector,
  ) {
    this.x = copy(start);
    this.step = new ProximalStep(loss, start);
    loss.gradient(start, this.step.gradient);
    this.pull = maxAbs(this.step.gradient);
  }

  /** The largest move from `v` to `next`, relative to the prox's threshold: at p = 1, the optimality gap over λ. */
  private violation(v: Vector, next: Vector, { p, lambda, weights }: Required<LpPenalty>): number {
    const { curvature } = this.step;
    let worst = 0;
    for (let j = 0; j < v.length; j++) {
      if (next[j] === v[j]) continue;
      const cost = (lambda * weights[j]) / curvature;
      const floor = ((cost > 0 ? 1e-5 : 1e-3) * this.pull) / curvature;
      worst = Math.max(worst, Math.abs(next[j] - v[j]) / Math.max(proxLpThreshold(p, cost), floor));
    }
    return worst;
  }

  *minimize(penalty: Required<LpPenalty>): Iterates {
    const { loss, x, step } = this;
    const [previous, y, next] = [copy(x), zerosLike(x), zerosLike(x)];
    let objective = loss.value(x) + penaltyAt(x, penalty);
    for (let run = 0; ; ) {
      const momentum = run / (run + 3);
      combine(1 + momentum, x, -momentum, previous, y);
      const value = loss.value(y);
      if (value === Infinity && run > 0) {
        run = 0;
        continue;
      }
      step.curvature *= RELAX;
      const reached = (step.take(y, penalty, next, value) as number) + penaltyAt(next, penalty);
      if (maxAbs(next) > 1e100)
        throw new NumericalError("loss", "falls without bound, so there is no minimum");
      if (run > 0 && reached > objective + 1e-12 * Math.abs(objective)) {
        run = 0;
        continue;
      }
      const residual = this.violation(y, next, penalty);
      if (residual === 0) step.curvature /= RELAX;
      let against = 0;
      for (let j = 0; j < x.length; j++) against += (y[j] - next[j]) * (next[j] - x[j]);
      run = against > 0 ? 0 : run + 1;
      objective = reached;
      previous.set(x);
      x.set(next);
      yield { x, residual };
    }
  }
}
