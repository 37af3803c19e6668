import type { Vector } from "../../linalg/vector.js";
import { Power } from "../../numeric/power.js";

/**
 * Shortens each size t by threshold·(t/threshold)^(p−1), the slope of ℓp there, down to zero at most. At p = 1 this is the prox
 * of ℓ1. Below, it is Chartrand's p-shrinkage: unlike the prox of ℓp it has no jump, so a search by it does not stick.
 */
export class Shrinkage {
  threshold = 1;
  /** Each size's own multiple of the threshold. */
  weights: Vector | undefined;
  private power = new Power(0, 0);

  constructor(
    private readonly n: number,
    private readonly free: readonly number[],
  ) {}

  set p(p: number) {
    this.power = new Power(1 - p, Infinity);
  }

  /** `input` is changed on the way, and put back. */
  apply(input: Vector, out: Vector): void {
    const { n, free, threshold, weights, power } = this;
    const kept = free.map((k) => input[k]);
    for (const k of free) input[k] = 0;
    const [paired, convex] = [input.length > n, power.p === 0];
    for (let j = 0; j < n; j++) {
      const first = input[j];
      const second = paired ? input[n + j] : 0;
      const square = first * first + second * second;
      const level = weights ? threshold * weights[j] : threshold;
      let share = 0;
      if (square > level * level) {
        const ratio = level / Math.sqrt(square);
        share = 1 - (convex ? ratio : ratio * power.of(ratio));
      }
      out[j] = share * first;
      if (paired) out[n + j] = share * second;
    }
    for (const [i, k] of free.entries()) out[k] = input[k] = kept[i];
  }
}
