import { type Vector, zerosLike } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";
import type { Prox } from "../prox/prox.js";
import { lp, lpExponent } from "./lp.js";
import type { Penalty } from "./penalty.js";

const L1 = lp(1);

/** A penalty over a vector: Σcⱼ·value(sⱼ|xⱼ|, λ), with a cost cⱼ and a scale sⱼ for each entry. */
export class Terms {
  /** The exponent, if the penalty is ℓp. */
  readonly p: number | undefined;

  /** @param scales 1 each by default. */
  constructor(
    readonly penalty: Required<Penalty>,
    readonly costs: Vector,
    readonly scales?: Vector,
  ) {
    this.p = lpExponent(penalty);
  }

  /** Σ|xⱼ|ᵖ over the first `penalized` of `length` entries. */
  static lp(p: number, length: number, penalized: number = length): Terms {
    return new Terms(lp(p), new Float64Array(length).fill(1, 0, penalized));
  }

  /** Σwⱼ|xⱼ| */
  static l1(weights: Vector): Terms {
    return new Terms(L1, weights);
  }

  /** ℓ1 with the same costs and scales, where every search starts. Its scales are folded into its costs. */
  lasso(): Terms {
    const { costs, scales } = this;
    return Terms.l1(scales ? costs.map((cost, j) => cost * scales[j]) : costs);
  }

  scale(j: number): number {
    return this.scales ? this.scales[j] : 1;
  }

  size(j: number, entry: number): number {
    return this.scale(j) * Math.abs(entry);
  }

  /** What is penalised of each entry: sⱼ|xⱼ|, or 0 where it costs nothing. */
  sizes(x: Vector): Vector {
    const sizes = zerosLike(x);
    for (let j = 0; j < x.length; j++) if (x[j] !== 0 && this.costs[j] > 0) sizes[j] = this.size(j, x[j]);
    return sizes;
  }

  value(j: number, entry: number, lambda: number): number {
    return this.costs[j] * this.penalty.value(this.size(j, entry), lambda);
  }

  total(x: Vector, lambda = 1): number {
    let total = 0;
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) total += this.value(j, x[j], lambda);
    return total;
  }

  /** argmin ½(u − z)² + step·(term j at u) */
  prox(j: number, z: number, lambda: number, step: number): number {
    const scale = this.scale(j);
    const reach = step * this.costs[j] * scale * scale;
    return reach > 0 ? (Math.sign(z) * this.penalty.prox(scale * Math.abs(z), lambda, reach)) / scale : z;
  }

  /** The largest |z| whose prox is 0. */
  threshold(j: number, lambda: number, step: number): number {
    const scale = this.scale(j);
    const reach = step * this.costs[j] * scale * scale;
    return reach > 0 ? this.penalty.threshold(lambda, reach) / scale : 0;
  }

  /** The prox of the whole sum. It keeps the thresholds while the step stays, as most entries need no more. */
  proxAt(lambda: number, nonNegative = false): Prox {
    let [thresholds, lastStep] = [this.costs, NaN];
    return (v, step, out) => {
      if (step !== lastStep)
        [thresholds, lastStep] = [v.map((_, j) => this.threshold(j, lambda, step)), step];
      for (let j = 0; j < v.length; j++)
        out[j] =
          (nonNegative ? v[j] : Math.abs(v[j])) <= thresholds[j] ? 0 : this.prox(j, v[j], lambda, step);
    };
  }

  /** The λ at which a penalised entry has this threshold. */
  lambdaAt(j: number, threshold: number, step: number): number {
    const guess = (threshold / this.threshold(j, 1, step)) ** (2 - (this.p ?? 1));
    if (this.p) return guess;
    const excess = (log: number): number =>
      Math.log(this.threshold(j, guess * Math.exp(log), step) / threshold);
    let reach = 1;
    while (reach < 100 && excess(-reach) * excess(reach) > 0) reach *= 2;
    return guess * Math.exp(findRoot(excess, -reach, reach));
  }
}
