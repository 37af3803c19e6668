import { describe, expect, it } from "vitest";
import { projectLpBall, sets } from "../../../../lib/src/index.js";
import { distance, lpSum } from "../../../../lib/src/linalg/index.js";
import { run, spingarnOnNorm } from "../../../../lib/src/solvers/index.js";
import cases from "../../../tasks/intersection-optima.json";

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
