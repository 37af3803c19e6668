import { all, type BigNumber, create } from "mathjs";

const math = create(all, { number: "BigNumber", precision: 130 });

/** A double in 130-digit arithmetic. */
export const big = (value: number): BigNumber => math.bignumber(value.toPrecision(100));

export const EXPONENTS = [1e-9, 0.01, 0.1, 0.25, 1 / 3, 0.499, 0.5, 0.501, 2 / 3, 0.9, 0.999, 1 - 1e-12, 1];

/** The least `cost` on [0, top]: at 0, on a linear and a logarithmic grid, then on finer grids round the best. */
export function bruteMinimum(cost: (x: number) => number, top: number): number {
  let least = cost(0);
  for (const place of [(s: number) => top * s, (s: number) => top * 10 ** (-300 * (1 - s))]) {
    let [low, high, best, value] = [0, 1, 0, Number.POSITIVE_INFINITY];
    for (const count of [400, 40, 40, 40, 40]) {
      const width = (high - low) / count;
      for (let k = 0; k <= count; k++) {
        const s = Math.min(low + k * width, 1);
        const here = cost(place(s));
        if (here < value) [best, value] = [s, here];
      }
      [low, high] = [Math.max(best - width, 0), Math.min(best + width, 1)];
    }
    least = Math.min(least, value);
  }
  return least;
}

/** Whether `derivative` goes from negative to positive within a relative `tolerance` of x. */
export function bracketsMinimum(
  derivative: (x: BigNumber) => BigNumber,
  x: number,
  tolerance: number,
): boolean {
  return (
    derivative(big(x * (1 - tolerance))).isNegative() && derivative(big(x * (1 + tolerance))).isPositive()
  );
}
