import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../lib/src/index.js";

/** `QUASINORM_PROPERTY_SCALE=100` draws a hundred times as many problems. */
const SCALE = Number(process.env.QUASINORM_PROPERTY_SCALE ?? 1);

/**
 * For p < 1, rounding or another order of the columns can lead a search to another local solution. The objective may then
 * be higher by `usual`, and on a `share` of the draws by up to `rare`.
 */
export const LOCAL = { usual: 0.05, rare: 0.5, share: 0.01 };
let isOutlier = false;

/** A test of `property` on `runs` seeded problems. */
export function holds(name, runs, property) {
  const run = () => {
    let outliers = 0;
    const check = fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      isOutlier = false;
      property(new Random(seed));
      outliers += +isOutlier;
    });
    fc.assert(check, { seed: 1, numRuns: SCALE * runs });
    expect(outliers).toBeLessThanOrEqual(Math.ceil(LOCAL.share * SCALE * runs));
  };
  test(name, run, SCALE * 120_000);
}

export const marginFor = (p) => (p >= 1 ? 2e-4 : LOCAL);

export function converged(result) {
  expect(result.status, result.reason).toBe("converged");
  return result;
}

export function expectNoHigher(objective, bound, margin) {
  const excess = objective / (bound + 1e-300) - 1;
  isOutlier ||= margin === LOCAL && excess > LOCAL.usual;
  expect(excess).toBeLessThanOrEqual(margin === LOCAL ? LOCAL.rare : margin);
}

/** Both results are converged, and neither objective is more than `margin` above the other. */
export function expectAsGood(first, second, margin) {
  expectNoHigher(converged(first).objective, converged(second).objective, margin);
  expectNoHigher(second.objective, first.objective, margin);
}
