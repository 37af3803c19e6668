import { describe, expect, it } from "vitest";
import { phantomInstance } from "../../lib/src/experiments/bayram/tomography.js";
import { InfeasibleError, minimizeNorm, Random, sets, transforms } from "../../lib/src/index.js";
import { distance, lpSum, norm, times } from "../../lib/src/linalg/index.js";
import { bayram, bayramDual, douglasRachford, spingarn } from "../../lib/src/solvers/index.js";
// Optima from CVXPY with Clarabel, for the exponents below.
import cases from "./intersection-optima.json";

const EXPONENTS = [1, 8 / 7, 4 / 3, 2, 3];
const setsOf = ({ A, b, lower, upper, center, radius }, unit = 1) => {
  const scaled = (values) => values.map((value) => value * unit);
  return [
    sets.affine(A, scaled(b)),
    sets.box(scaled(lower), scaled(upper)),
    sets.ball(scaled(center), radius * unit),
  ];
};
const opaque = (set) => sets.custom(set.dimension, (point, out) => set.project(point, out));
const after = (iterates, steps) => {
  for (let k = 1; k < steps; k++) iterates.next();
  return iterates.next().value;
};

function violation({ A, b, lower, upper, center, radius }, x) {
  return Math.max(
    ...A.map((row, i) => Math.abs(row.reduce((sum, a, j) => sum + a * x[j], -b[i]))),
    ...lower.map((low, j) => Math.max(low - x[j], x[j] - upper[j])),
    Math.hypot(...center.map((c, j) => x[j] - c)) - radius,
  );
}

describe("an affine set, a box and a ball", () => {
  it.each(["auto", "bayram", "spingarn"])("%s finds CVXPY's optimum at its defaults", (method) => {
    for (const problem of cases) {
      for (const [k, p] of EXPONENTS.entries()) {
        if (p === 1 && method !== "auto") continue;
        const { x, objective, status, violations } = minimizeNorm(setsOf(problem), { p, method });
        expect(status).toBe("converged");
        expect(Math.abs(objective / problem.optima[k] - 1)).toBeLessThan(1e-5);
        expect(violation(problem, x)).toBeLessThan(1e-5);
        expect(violations).toHaveLength(3);
        expect(Math.max(...violations)).toBeLessThan(1e-5);
      }
    }
  });

  it.each([1e-7, 1e8])("gives the same point at scale %f", (unit) => {
    for (const p of [8 / 7, 3]) {
      const { x, status } = minimizeNorm(setsOf(cases[0], unit), { p });
      expect(status).toBe("converged");
      expect(
        distance(
          x.map((entry) => entry / unit),
          minimizeNorm(setsOf(cases[0]), { p }).x,
        ),
      ).toBeLessThan(1e-5);
    }
  });

  it("agrees with Dykstra's projection of zero at p = 2", () => {
    for (const problem of cases) {
      const nearest = new Float64Array(problem.lower.length);
      sets.intersection(setsOf(problem)).project(nearest, nearest);
      expect(distance(minimizeNorm(setsOf(problem), { p: 2 }).x, nearest)).toBeLessThan(1e-5);
    }
  });

  it("nears the l1 optimum as p nears 1", () => {
    for (const problem of cases) {
      const { x, status } = minimizeNorm(setsOf(problem), { p: 1.01 });
      expect(status).toBe("converged");
      expect(lpSum(x, 1) / problem.optima[0]).toBeCloseTo(1, 2);
    }
  });

  it.each(["auto", "admm"])("%s returns a feasible point with exact zeros at p = ½", (method) => {
    for (const problem of cases) {
      const { x, support, objective } = minimizeNorm(setsOf(problem), { method });
      expect(violation(problem, x)).toBeLessThan(1e-5);
      expect(support.length).toBeLessThan(x.length);
      if (method === "auto")
        expect(objective).toBeLessThanOrEqual(lpSum(minimizeNorm(setsOf(problem), { p: 1 }).x, 0.5));
    }
  });
});

describe("the published iterations", () => {
  const family = setsOf(cases[1]);
  const n = family[0].dimension;

  it.each([8 / 7, 2, 3])("bayram takes the steps of Algorithms 1 to 3, p = %f", (p) => {
    const { f, g, primal } = bayramDual(family, p);
    for (const steps of [1, 2, 25]) {
      const { x: z } = after(douglasRachford(f, g, new Float64Array(3 * n), 0.7), steps);
      const { dual } = after(bayram(family, { p, step: 0.7 }), steps);
      expect(
        distance(
          dual,
          dual.map((_, j) => (z[j] + z[n + j] + z[2 * n + j]) / 0.7),
        ),
      ).toBeLessThan(1e-10);
    }
    const { x: limit } = after(douglasRachford(f, g, new Float64Array(3 * n), 0.7), 5000);
    expect(lpSum(primal(limit), p) / cases[1].optima[EXPONENTS.indexOf(p)]).toBeCloseTo(1, 5);
  });

  it("spingarn takes the steps of Algorithm 4", () => {
    let x = new Float64Array(n);
    let y = [0, 1, 2, 3].map(() => new Float64Array(n));
    const mean = (parts) => x.map((_, j) => parts.reduce((sum, part) => sum + part[j], 0) / parts.length);
    for (let step = 0; step < 25; step++) {
      const shifted = y.map((part) => part.map((entry, j) => entry + x[j]));
      const t = shifted.map((point) => point.map((entry) => entry / 1.7));
      for (let i = 1; i < 4; i++) family[i - 1].project(shifted[i], t[i]);
      const u = shifted.map((point, i) => point.map((entry, j) => entry - t[i][j]));
      x = mean(t);
      y = u.map((part) => part.map((entry, j) => entry - mean(u)[j]));
    }
    expect(distance(after(spingarn(family, { p: 2, step: 0.7 }), 25).x, x)).toBeLessThan(1e-12);
  });
});

describe("sets that do not meet", () => {
  const apart = (gap) => [sets.ball([1, 1], 1), sets.halfspace([-1, 0], -2 - gap)];

  it.each([0.5, 1, 4 / 3, 3])("never converge, p = %f", (p) => {
    for (const gap of [1, 1e-3]) {
      for (const method of p > 1 ? ["auto", "bayram", "spingarn"] : ["auto"]) {
        const { status, violations } = minimizeNorm(apart(gap), { p, method, maxIterations: 3000 });
        expect(status).toBe("max-iterations");
        expect(Math.max(...violations)).toBeGreaterThan(0.49 * gap);
      }
    }
  });

  it("make Dykstra's projection throw", () => {
    const point = new Float64Array(2);
    expect(() => sets.intersection(apart(1), { maxIterations: 500 }).project(point, point)).toThrow(
      InfeasibleError,
    );
  });
});

describe("the phantom", () => {
  const instance = phantomInstance({ size: 16, angles: 5, sigma: 0.2 }, new Random(3));

  it.each([2, 4 / 3, 1])(
    "has the same solution when each set is used through its projection alone, p = %f",
    (p) => {
      const shared = minimizeNorm(instance.sets, { p });
      const plain = minimizeNorm(instance.sets.map(opaque), { p });
      expect([shared.status, plain.status]).toEqual(["converged", "converged"]);
      expect(shared.objective / plain.objective).toBeCloseTo(1, 5);
      const lineSums = transforms.radon(16, 16, 5);
      const data = times(lineSums, instance.clean);
      expect(distance(times(lineSums, times(instance.synthesis, shared.x)), data)).toBeLessThan(
        1e-8 * norm(data),
      );
    },
  );

  it("takes one transform each way in an iteration", () => {
    let products = 0;
    const counted = (product) => (x, out) => {
      products++;
      instance.synthesis[product](x, out);
    };
    const W = {
      rows: 256,
      columns: 256,
      apply: counted("apply"),
      applyTransposed: counted("applyTransposed"),
    };
    const iterates = bayram(
      instance.sets.map((set) => sets.through(W, set.inner)),
      { p: 2 },
    );
    products = 0;
    after(iterates, 10);
    expect(products).toBe(20);
  });
});

it("names bad input", () => {
  const ball = sets.ball([3, 0], 1);
  expect(() => minimizeNorm([ball, sets.nonNegative(3)])).toThrow(/sets\[1\].*dimension 3/);
  expect(() => minimizeNorm([ball], { p: 1, method: "bayram" })).toThrow(/above 1/);
  expect(() => minimizeNorm([ball], { p: 2, step: 1 })).toThrow(/^step:/);
  expect(() =>
    sets.through(
      [
        [1, 1],
        [0, 1],
      ],
      ball,
    ),
  ).toThrow(/not orthonormal/);
});
