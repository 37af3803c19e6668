import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { uniformAmplitudeInstance } from "../../lib/src/experiments/index.js";
import { projectLpBall, Random, sets } from "../../lib/src/index.js";
import { distance, lpSum } from "../../lib/src/linalg/index.js";
import { ballRoots, ballTangent, fixedStepMcca, run, spingarnOnNorm } from "../../lib/src/solvers/index.js";
import cases from "../tasks/intersection-optima.json";

const after = (iterates, maxIterations) =>
  run(iterates, { maxIterations, tolerance: Number.MIN_VALUE }).last.x;

describe("Spingarn's method on the norm", () => {
  const { A, b, lower, upper, center, radius, optima } = cases[1];
  const family = [sets.affine(A, b), sets.box(lower, upper), sets.ball(center, radius)];

  it.each([2, 4 / 3, 8 / 7, 3])(
    "takes the steps of Algorithm 4, with the prox by Moreau's identity, p = %f",
    (p) => {
      let x = new Float64Array(center.length);
      let y = [0, 1, 2, 3].map(() => x);
      const mean = (parts) => x.map((_, j) => parts.reduce((sum, part) => sum + part[j], 0) / parts.length);
      for (let step = 0; step < 25; step++) {
        const shifted = y.map((part) => part.map((entry, j) => entry + x[j]));
        const inDualBall = projectLpBall(shifted[0], { p: p / (p - 1), bound: 1 });
        const t = shifted.map((point) => point.map((entry, j) => entry - inDualBall[j]));
        for (let i = 1; i < 4; i++) family[i - 1].project(shifted[i], t[i]);
        const u = shifted.map((point, i) => point.map((entry, j) => entry - t[i][j]));
        x = mean(t);
        y = u.map((part) => part.map((entry, j) => entry - mean(u)[j]));
      }
      expect(distance(after(spingarnOnNorm(family, { p }), 25), x)).toBeLessThan(1e-9);
    },
  );

  it.each([1, 8 / 7, 4 / 3, 2, 3].map((p, k) => [p, optima[k]]))(
    "reaches CVXPY's optimum at any step, p = %f",
    (p, optimum) => {
      for (const step of [undefined, 5]) {
        const { last } = run(spingarnOnNorm(family, { p, step }), { tolerance: 1e-9, maxIterations: 50_000 });
        expect(lpSum(last.x, p) / optimum).toBeCloseTo(1, 4);
      }
    },
  );
});

describe("Mourad's fixed step", () => {
  const { A, b, signal } = uniformAmplitudeInstance({ rows: 20, columns: 40, nonzeros: 3 }, new Random(1));
  const dense = new Matrix(A.to2DArray());

  it.each([0.1, 0.4, 0.7])("takes the steps of equation 14, p = %f", (p) => {
    let s = pseudoInverse(dense)
      .mmul(Matrix.columnVector([...b]))
      .to1DArray();
    const share = p / (p - 1);
    for (let step = 0; step < 4; step++) {
      const w = s.map((entry) => Math.abs(entry) ** (1 - p / 2));
      const target = pseudoInverse(dense.clone().mulRowVector(w))
        .mmul(Matrix.columnVector([...b]))
        .to1DArray();
      s = s.map((entry, j) => share * entry + (1 - share) * w[j] * target[j]);
    }
    expect(distance(after(fixedStepMcca(A, b, { p }), 4), Float64Array.from(s))).toBeLessThan(1e-7);
  });

  it("recovers the signal at p = 0.3, does not settle at p = 0.7, and refuses p = 1", () => {
    expect(distance(run(fixedStepMcca(A, b, { p: 0.3 }), { tolerance: 1e-9 }).last.x, signal)).toBeLessThan(
      1e-7,
    );
    expect(run(fixedStepMcca(A, b, { p: 0.7 }), { maxIterations: 20 }).status).toBe("max-iterations");
    expect(() => fixedStepMcca(A, b, { p: 1 })).toThrow(/^p: must be below 1/);
  });
});

describe("Das Gupta's equation 7", () => {
  it("has the roots of a cubic at p = ½", () => {
    // With x = a², v = 7 and θ = 12 it is (a − 1)(a − 2)(a + 3) = 0.
    expect(ballRoots(7, 0.5, 12)).toEqual([expect.closeTo(1, 12), expect.closeTo(4, 12)]);
  });

  it.each([0.1, 0.6, 0.9])("loses both roots at the θ of equation 9, p = %f", (p) => {
    const theta = 3 ** (2 - p) / (p * (1 - p) * (1 / (1 - p) + 1) ** (2 - p));
    const tangent = ballTangent(3, p);
    expect(tangent.theta).toBeCloseTo(theta, 12);
    expect(ballRoots(3, p, theta * (1 - 1e-10))).toEqual([
      expect.closeTo(tangent.x, 3),
      expect.closeTo(tangent.x, 3),
    ]);
    expect(ballRoots(3, p, theta * 1.001)).toEqual([]);
  });
});
