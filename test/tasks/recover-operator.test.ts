import { describe, expect, test } from "vitest";
import { DenseMatrix, InfeasibleError, Random, recover, transforms } from "../../lib/src/index.js";

const { blur, compose, dct2d, diagonal, inverse, selectRows, wavelet2d } = transforms;
const norm = (v) => Math.sqrt(v.reduce((sum, entry) => sum + entry * entry, 0));

function image(A, x) {
  const b = new Float64Array(A.rows);
  A.apply(x, b);
  return b;
}

function entriesOf(A) {
  const unit = (j) => new Float64Array(A.columns).fill(1, j, j + 1);
  const columns = Array.from({ length: A.columns }, (_, j) => image(A, unit(j)));
  return DenseMatrix.from(A.rows, A.columns, (i, j) => columns[j][i]);
}

/** A shaded disc, measured with noise. The operators are past the size that is read whole, and too large to fall back on it. */
function photographed(side: number, kind: "dct" | "blur", sigma = 0.02) {
  const random = new Random(side);
  const n = side * side;
  const scene = new Float64Array(n).map((_, k) => {
    const [u, v] = [Math.floor(k / side) / side, (k % side) / side];
    return Math.hypot(u - 0.4, v - 0.55) < 0.3 ? 1 - u : 0.3 * v;
  });
  const signs = diagonal(random.normals(n).map(Math.sign));
  const camera =
    kind === "blur"
      ? blur(side, side, 1)
      : compose(selectRows(dct2d(side, side), random.sample(n, n / 4)), signs);
  const noise = random.normals(camera.rows, sigma);
  const b = image(camera, scene).map((entry, i) => entry + noise[i]);
  return {
    A: compose(camera, inverse(wavelet2d(side, side, { vanishingMoments: 2 }))),
    b,
    epsilon: norm(noise),
  };
}

describe("ℓ1 under a bound, through an operator", () => {
  const { A, b, epsilon } = photographed(48, "dct");
  const matrix = entriesOf(A);
  const weights = new Random(1).normals(A.columns, 0.5).map(Math.exp);

  test.each([
    ["plainly", {}],
    ["with weights", { weights }],
    ["with an intercept", { intercept: true }],
    ["with a column that is free", { weights: weights.map((weight, j) => (j === 0 ? 0 : weight)) }],
    ["without negative entries", { nonNegative: true, epsilon: 0.2 * norm(b) }],
  ])("reaches the active set's optimum %s", (_, settings) => {
    const options = { p: 1, epsilon, ...settings };
    const [fit, exact] = [recover(A, b, options), recover(matrix, b, options)];
    expect(fit.status).toBe("converged");
    expect(fit.residual).toBeLessThanOrEqual(options.epsilon * (1 + 1e-6));
    expect(Math.abs(fit.objective / exact.objective - 1)).toBeLessThan(1e-6);
  });

  test("closes the gap further at a tighter tolerance", () => {
    const fit = recover(A, b, { p: 1, epsilon, tolerance: 1e-11 });
    expect(fit.optimality).toBeLessThan(1e-8);
  });

  test.each([1e-100, 1e100])("only rescales when b and ε are %d times as large", (unit) => {
    const scaled = b.map((entry) => unit * entry);
    const fit = recover(A, scaled, { p: 1, epsilon: unit * epsilon });
    expect(fit.status).toBe("converged");
    expect(fit.objective / unit / recover(A, b, { p: 1, epsilon }).objective).toBeCloseTo(1, 6);
  });

  test("says so when it is cut short, and reports the residual of its point", () => {
    for (const maxIterations of [1, 2, 3, 10, 30]) {
      const fit = recover(A, b, { p: 1, epsilon, maxIterations });
      expect([fit.status, fit.iterations]).toEqual(["max-iterations", maxIterations]);
      expect(fit.residual).toBeCloseTo(norm(image(A, fit.x).map((entry, i) => entry - b[i])), 10);
    }
  });

  test.each(["dct", "blur"] as const)(
    "needs only some hundred steps for a %s, by its own dual bound",
    (kind) => {
      const { A, b, epsilon } = photographed(96, kind);
      const fit = recover(A, b, { p: 1, epsilon });
      const residual = image(A, fit.x).map((entry, i) => b[i] - entry);
      const pulls = new Float64Array(A.columns);
      A.applyTransposed(residual, pulls);
      const hardest = pulls.reduce((most, pull) => Math.max(most, Math.abs(pull)), 0);
      const along = residual.reduce((sum, entry, i) => sum + entry * b[i], 0);
      expect(norm(residual)).toBeLessThanOrEqual(epsilon);
      expect((along - epsilon * norm(residual)) / hardest / fit.objective).toBeGreaterThan(0.999);
      expect(fit.status).toBe("converged");
      expect(fit.iterations).toBeLessThan(500);
    },
  );

  test("finds that a tall operator cannot meet the bound", () => {
    const tall = transforms.stack(transforms.dct(4096), transforms.identity(4096));
    const noise = new Random(2).normals(tall.rows);
    expect(() => recover(tall, noise, { p: 1, epsilon: 0.5 * norm(noise) })).toThrow(InfeasibleError);
  });
});
