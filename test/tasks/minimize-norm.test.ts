import { expect, it } from "vitest";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { InputError, minimizeNorm, NumericalError, Random, recover, sets } from "../../lib/src/index.js";
import { distance, norm, residualOf } from "../../lib/src/linalg/index.js";

/** Hides a set's type, so that only its projection can be used. */
const opaque = (set) => sets.custom(set.dimension, (point, out) => set.project(point, out));

it.each([1e-8, 1, 1e9])("finds the corners of simple sets at scale %f", (unit) => {
  for (const p of [1, 0.5, 0.2]) {
    const expectAt = (set, expected) => {
      const { x, status } = minimizeNorm([set], { p });
      expect(status).toBe("converged");
      expect([...x].map((entry) => entry === 0)).toEqual(expected.map((entry) => entry === 0));
      expect(
        distance(
          x.map((entry) => entry / unit),
          Float64Array.from(expected),
        ),
      ).toBeLessThan(1e-5);
    };
    expectAt(sets.halfspace([-1, -2, -4], -8 * unit), [0, 0, 2]);
    expectAt(sets.box([unit, -unit, -3 * unit], [2 * unit, unit, -2 * unit]), [1, 0, -2]);
    expectAt(sets.ball([5 * unit, 0.6 * unit], unit), [4.2, 0]);
    expectAt(sets.nonNegative(2), [0, 0]);
  }
});

it("breaks the tie on the simplex", () => {
  const { support, objective } = minimizeNorm([sets.simplex(6)]);
  expect(support).toHaveLength(1);
  expect(objective).toBeCloseTo(1, 9);
});

it.each([0, 0.05])("agrees with the active-set solver through a projection alone, σ = %f", (sigma) => {
  for (let seed = 0; seed < 5; seed++) {
    const { A, b, noiseNorm } = gaussianInstance(
      { rows: 20, columns: 60, nonzeros: 8, sigma },
      new Random(seed),
    );
    const set = sets.residualBall(A, b, noiseNorm);
    const exact = recover(A, b, { p: 1, epsilon: noiseNorm });
    const convex = minimizeNorm([opaque(set)], { p: 1 });
    expect(convex.status).toBe("converged");
    expect(convex.objective / exact.objective).toBeCloseTo(1, 5);
    for (const each of [set, opaque(set)]) {
      const half = minimizeNorm([each]);
      expect(half.status).toBe("converged");
      expect(half.objective).toBeLessThanOrEqual(exact.x.reduce((sum, v) => sum + Math.abs(v) ** 0.5, 1e-5));
      expect(half.support.length).toBeLessThanOrEqual(exact.support.length);
      expect(norm(residualOf(A, half.x, b))).toBeLessThan(noiseNorm * (1 + 1e-6) + 1e-8 * norm(b));
    }
  }
});

it("finishes the published ADMM at a sparse, feasible point", () => {
  const { A, b, noiseNorm } = gaussianInstance(
    { rows: 20, columns: 60, nonzeros: 4, sigma: 0.05 },
    new Random(1),
  );
  const { x, support } = minimizeNorm([sets.residualBall(A, b, noiseNorm)], { method: "admm" });
  expect(support.length).toBeLessThanOrEqual(20);
  expect(norm(residualOf(A, x, b))).toBeLessThan(noiseNorm * (1 + 1e-6));
});

it("says when it was cut short", () => {
  const set = sets.ball([3, 2, 1], 1);
  expect(minimizeNorm([set], { maxIterations: 2 }).status).toBe("max-iterations");
  expect(minimizeNorm([set], { onIteration: () => false }).status).toBe("stopped");
});

it("refuses bad input", () => {
  expect(() => minimizeNorm([])).toThrow(InputError);
  expect(() => minimizeNorm([{ dimension: 2 }])).toThrow(/sets\[0\]/);
  expect(() => minimizeNorm([sets.simplex(2)], { p: 0 })).toThrow(/^p:/);
  expect(() => minimizeNorm([sets.custom(1, () => [Number.NaN])])).toThrow(NumericalError);
});
