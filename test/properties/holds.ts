import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../lib/src/index.js";

/** `QUASINORM_PROPERTY_SCALE=100` draws a hundred times as many problems. */
const SCALE = Number(process.env.QUASINORM_PROPERTY_SCALE ?? 1);

/** A test of `property` on `runs` seeded problems. */
export function holds(name, runs, property) {
  const seeds = fc.noBias(fc.noShrink(fc.nat()));
  const check = fc.property(seeds, (seed) => void property(new Random(seed)));
  test(name, () => fc.assert(check, { seed: 1, numRuns: SCALE * runs }), SCALE * 120_000);
}

export function converged(result) {
  expect(result.status, result.reason).toBe("converged");
  return result;
}

export function expectNoHigher(objective, bound, margin) {
  expect(objective / (bound + 1e-300)).toBeLessThanOrEqual(1 + margin);
}

/** Both results are converged, and neither objective is more than `margin` above the other. */
export function expectAsGood(first, second, margin) {
  expectNoHigher(converged(first).objective, converged(second).objective, margin);
  expectNoHigher(second.objective, first.objective, margin);
}
