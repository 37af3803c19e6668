import { expect, it } from "vitest";
import { naikalPca } from "../../lib/src/baselines/naikal.js";
import { run } from "../../lib/src/core/driver.js";

const covariance = [
  [5, 3, 2, 0.2, 0.1],
  [3, 4, 1.5, -0.3, 0],
  [2, 1.5, 3, 0.1, 0.4],
  [0.2, -0.3, 0.1, 2, 1],
  [0.1, 0, 0.4, 1, 2],
];

it.each([1, 1e6])("reaches CVXPY's solution of the semidefinite program at scale %d", (unit) => {
  const scaled = covariance.map((row) => row.map((value) => value * unit));
  const { last, status } = run(naikalPca(scaled, { rho: 0.8 * unit }));
  expect(status).toBe("converged");
  expect(last.value / unit).toBeCloseTo(6.406171, 2);
  for (const [j, value] of [0.750562, 0.582947, 0.311173, 0, 0].entries()) {
    expect(Math.abs(last.x[j])).toBeCloseTo(value, 2);
  }
});

it("refuses what is no covariance", () => {
  expect(() => run(naikalPca([[1, 2]], { rho: 1 }))).toThrow(/square/);
  expect(() => run(naikalPca([[0]], { rho: 1 }))).toThrow(/positive/);
});
