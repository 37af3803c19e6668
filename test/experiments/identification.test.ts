import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { hankelAdmmTrial, identificationTrial, randomSystem } from "../../lib/src/experiments/index.js";
import { Random } from "../../lib/src/index.js";

test("random systems have no pole outside the unit circle, and integrators at drss's rate", () => {
  const radii = Array.from({ length: 600 }, (_, seed) => {
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
      randomSystem(6, new Random(seed)).A,
    );
    return Math.max(...realEigenvalues.map((real, k) => Math.hypot(real, imaginaryEigenvalues[k])));
  });
  expect(Math.max(...radii)).toBeLessThan(1 + 1e-10);
  expect(radii.filter((radius) => radius > 1 - 1e-10).length / 600).toBeCloseTo(1 - 0.9 * 0.99 ** 5, 1);
});

test("auto is feasible within the true order for 90% of systems, and below the nuclear norm on average", () => {
  const runs = (method: "auto" | "nuclear", seeds: number) =>
    [2, 4, 6, 8, 10].flatMap((order) =>
      Array.from({ length: seeds }, (_, seed) => ({
        truth: order,
        ...identificationTrial({ order, method }, 500 + seed),
      })),
    );
  expect(
    runs("auto", 10).filter(({ feasible, order, truth }) => feasible && order <= truth).length,
  ).toBeGreaterThanOrEqual(45);
  const total = (method: "auto" | "nuclear") => runs(method, 2).reduce((sum, { order }) => sum + order, 0);
  expect(total("auto")).toBeLessThan(total("nuclear"));
}, 60_000);

test("the raw ADMM's low-rank iterate has exact zeros", () => {
  const { lowRank } = hankelAdmmTrial({ order: 2, rho: 100, maxIterations: 300 }, 1);
  expect(lowRank[10]).toBeLessThan(1e-12 * lowRank[0]);
});
