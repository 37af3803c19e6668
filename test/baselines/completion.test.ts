import { describe, expect, test } from "vitest";
import { irlsP, matrixIrls, sirlsP, tirucLq } from "../../lib/src/baselines/index.js";
import { type Iterates, run } from "../../lib/src/core/driver.js";
import { InputError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import { completionInstance } from "../../lib/src/experiments/sleem/completion-instances.js";
import {
  cholesky,
  DenseMatrix,
  distance,
  multiply,
  norm,
  singularValues,
  svd,
  type Vector,
} from "../../lib/src/linalg/index.js";

const SIDE = 9;
const small = completionInstance(
  { rows: SIDE, columns: SIDE, rank: 2, observed: 55, sigma: 0.1 },
  new Random(1),
).M;
const known = small.data.map((entry) => (Number.isNaN(entry) ? 0 : 1));
const filled = small.data.map((entry) => entry || 0);
const square = (x: Vector) => new DenseMatrix(SIDE, SIDE, x);
const after = (steps: number, iterates: Iterates) =>
  run(iterates, { maxIterations: steps, tolerance: 1e-300 }).last.x;
const error = (x: Vector, wanted: Vector) => distance(x, wanted) / norm(wanted);

/** argmin ⟨X, W(X)⟩ + ‖misfit‖²/λ by one dense solve, for a W that scales X's entries in the bases U and V. */
function weightedFit(
  U: DenseMatrix,
  V: DenseMatrix,
  weight: (i: number, j: number) => number,
  lambda: number,
): Vector {
  const size = SIDE * SIDE;
  const [row, column] = [(at: number) => Math.floor(at / SIDE), (at: number) => at % SIDE];
  const root = DenseMatrix.from(
    size,
    size,
    (a, b) => U.get(row(a), row(b)) * V.get(column(a), column(b)) * Math.sqrt(weight(row(b), column(b))),
  );
  const W = multiply(root, root, { transposeRight: true });
  const x = filled.slice();
  cholesky(DenseMatrix.from(size, size, (a, b) => lambda * W.get(a, b) + (a === b ? known[a] : 0))).solve(
    x,
    x,
  );
  return x;
}

describe("a step matches the dense solution of its weighted problem", () => {
  const { U, values, V } = svd(square(filled));

  test.each([
    [0, 0],
    [0.5, 0],
    [1, 0],
    [0.5, 0.3],
  ])("MatrixIRLS at p = %f, λ = %f", (p, lambda) => {
    const epsilon = values[2] / SIDE ** (p / (2 - p));
    const s = values.map((value) => Math.max(value, epsilon));
    const weight = (i: number, j: number) =>
      p === 0 ? 1 / (s[i] * s[j]) : (2 / (s[i] ** p + s[j] ** p)) ** ((2 - p) / p);
    const wanted = weightedFit(U, V, weight, lambda || 1e-9);
    expect(error(after(1, matrixIrls(small, { rank: 2, p, lambda })), wanted)).toBeLessThan(1e-4);
  });

  test.each([1e-6, 0.5])("tIRucLq at λ = %f", (lambda) => {
    const p = 0.6;
    const s = values.map((value) => value / (1 + lambda * p));
    const wanted = weightedFit(U, V, (i) => ((i < 2 ? s[i] ** 2 : 0) + s[2] ** 2) ** (p / 2 - 1), lambda * p);
    expect(error(after(1, tirucLq(small, { rank: 2, p, lambda })), wanted)).toBeLessThan(1e-10);
  });

  const weight = (gamma: number) => (_: number, j: number) => ((j < 2 ? values[j] ** 2 : 0) + gamma) ** -0.75;

  test("IRLS-p, to its inner tolerance", () => {
    const wanted = weightedFit(U, V, weight(values[0]), 1e-9);
    expect(error(after(1, irlsP(small, { rank: 2 })), wanted)).toBeLessThan(2e-3);
    expect(error(after(1, sirlsP(small, { rank: 2 })), wanted)).toBeGreaterThan(2e-2);
  });

  test("sIRLS-p takes one projected gradient step of it", () => {
    const gamma = 0.01 * values[0];
    const W = multiply(
      DenseMatrix.from(SIDE, SIDE, (i, j) => V.get(i, j) * weight(gamma)(i, j)),
      V,
      { transposeRight: true },
    );
    const gradient = multiply(square(filled), W).data;
    const wanted = filled.map((entry, at) => (known[at] ? entry : -(gamma ** 0.75) * gradient[at]));
    expect(error(after(1, sirlsP(small, { rank: 2, schedule: "geometric" })), wanted)).toBeLessThan(1e-12);
  });
});

describe.each(Object.entries({ matrixIrls, tirucLq, irlsP, sirlsP }))("%s", (_, method) => {
  test.each([
    [20, 30],
    [30, 20],
    [25, 25],
  ])("recovers a %i × %i matrix without noise", (rows, columns) => {
    const { M, truth } = completionInstance({ rows, columns, rank: 2, observed: 380 }, new Random(rows));
    const { last, status } = run(method(M, { rank: 2 }), { tolerance: 1e-8 });
    expect(status).toBe("converged");
    expect(error(last.x, truth.data)).toBeLessThan(1e-4);
  });

  test("reads null as a gap, and zeros as observations", () => {
    const { x } = run(
      method(
        [
          [1, 0, 2],
          [2, 0, null],
          [3, 0, 6],
        ],
        { rank: 1 },
      ),
      { tolerance: 1e-9 },
    ).last;
    expect(error(x, Float64Array.of(1, 0, 2, 2, 0, 4, 3, 0, 6))).toBeLessThan(1e-3);
  });

  test("completes zeros with zeros", () => {
    expect(
      norm(
        run(
          method(
            [
              [0, null],
              [0, 0],
            ],
            { rank: 1 },
          ),
        ).last.x,
      ),
    ).toBe(0);
  });

  test("refuses bad input before the first step", () => {
    for (const options of [
      { rank: 0 },
      { rank: 1.5 },
      { rank: SIDE },
      { rank: 2, p: 1.1 },
      { rank: 2, p: -1 },
      { rank: 2, q: 1 },
    ]) {
      expect(() => method(small, options)).toThrow(InputError);
    }
    expect(() =>
      method(
        [
          [null, null],
          [null, null],
        ],
        { rank: 1 },
      ),
    ).toThrow(/no observed entry/);
  });
});

describe("without the true rank", () => {
  const { M, truth } = completionInstance({ rows: 30, columns: 30, rank: 3, observed: 600 }, new Random(2));

  test.each([irlsP, sirlsP])(
    "Mohan and Fazel's methods estimate it, at the spectral norm of 1 that their γ assumes",
    (method) => {
      const size = singularValues(truth)[0];
      const x = after(
        400,
        method(
          new DenseMatrix(
            30,
            30,
            M.data.map((entry) => entry / size),
          ),
        ),
      );
      expect(
        error(
          x.map((entry) => entry * size),
          truth.data,
        ),
      ).toBeLessThan(1e-3);
      expect(() => method(M, { schedule: "adaptive" })).toThrow(/^rank/);
    },
  );

  test("tIRucLq cuts an overestimate, which would fit the noise", () => {
    const noisy = completionInstance(
      { rows: 30, columns: 30, rank: 3, observed: 600, sigma: 0.05 },
      new Random(2),
    );
    const fourth = (minRank?: number) =>
      singularValues(new DenseMatrix(30, 30, after(300, tirucLq(noisy.M, { rank: 8, minRank }))))[3];
    expect(fourth(1)).toBeLessThan(0.9 * fourth());
    expect(() => tirucLq(M, { rank: 3, minRank: 4 })).toThrow(/^minRank/);
  });
});
