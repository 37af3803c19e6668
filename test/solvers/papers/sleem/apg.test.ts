import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { inexactProxApg, majorisedProx } from "../../../../lib/src/baselines/inexact-prox.js";
import { dctInstance, dctTrial } from "../../../../lib/src/experiments/sleem/dct-trials.js";
import { losses, Random, type SmoothLoss } from "../../../../lib/src/index.js";
import { apg, fista, type Iterates, run } from "../../../../lib/src/solvers/index.js";

const random = new Random(3);
const A = Array.from({ length: 12 }, () => Array.from(random.normals(20)));
const b = Array.from(random.normals(12, 3));
const L = new SingularValueDecomposition(new Matrix(A), { autoTranspose: true }).norm2 ** 2;
const squares = losses.leastSquares(A, b);
const withoutConstant = ({ dimension, value, gradient }: SmoothLoss): SmoothLoss => ({
  dimension,
  value,
  gradient,
});

const residual = (x: number[]) => A.map((row, i) => row.reduce((sum, a, j) => sum + a * x[j], -b[i]));
const gradientAt = (x: number[]) => x.map((_, j) => residual(x).reduce((sum, r, i) => sum + r * A[i][j], 0));
const objective = (x: number[], p: number, lambda: number) =>
  Math.hypot(...residual(x)) ** 2 / 2 + lambda * x.reduce((sum, t) => sum + Math.abs(t) ** p, 0);

/** Xu's half thresholding. */
const half = (z: number, lambda: number) =>
  Math.abs(z) <= 1.5 * lambda ** (2 / 3)
    ? 0
    : ((2 * z) / 3) *
      (1 + Math.cos((2 * Math.PI) / 3 - (2 / 3) * Math.acos((lambda / 4) * (Math.abs(z) / 3) ** -1.5)));

function firstOf(iterates: Iterates, count: number): number[][] {
  const points: number[][] = [];
  for (const { x } of iterates) if (points.push(Array.from(x)) === count) break;
  return points;
}

describe("losses", () => {
  test("least squares has the Lipschitz constant ‖A‖²", () => {
    expect((squares.lipschitz as number) / L).toBeCloseTo(1, 6);
  });

  test("the logistic loss takes any two labels, and does not overflow", () => {
    const loss = losses.logistic([[1], [2]], [7, 3]);
    expect(loss.value(Float64Array.of(0.5))).toBeCloseTo(
      Math.log(1 + Math.exp(-0.5)) + Math.log(1 + Math.E),
      12,
    );
    expect(loss.value(Float64Array.of(1000))).toBe(2000);
    const out = new Float64Array(1);
    loss.gradient(Float64Array.of(1000), out);
    expect(out[0]).toBe(2);
    expect(() => losses.logistic([[1], [2]], [1, 1])).toThrow(/y: must hold two distinct labels/);
  });

  test("an operator with a wrong adjoint is refused", () => {
    const wrong = {
      rows: 1,
      columns: 1,
      apply: (x: Float64Array, out: Float64Array) => out.set(x),
      applyTransposed: (y: Float64Array, out: Float64Array) => out.set([2 * y[0]]),
    };
    expect(() => losses.leastSquares(wrong, [1])).toThrow(/^A/);
  });
});

describe("apg", () => {
  test.each([0, 5])("follows Algorithm 3 step by step with memory %i", (memory) => {
    const lambda = 0.5;
    const start = new Random(1).normals(20);
    const points = [new Array(20).fill(0), Array.from(start)];
    let rejections = 0;
    for (let k = 1; k <= 200; k++) {
      const y = points[k].map((t, j) => t + ((k - 1) / (k + 2)) * (t - points[k - 1][j]));
      const ceiling = Math.max(
        ...points.slice(Math.max(1, k - memory)).map((x) => objective(x, 0.5, lambda)),
      );
      const v = objective(y, 0.5, lambda) <= ceiling ? y : points[k];
      if (v !== y) rejections++;
      points.push(gradientAt(v).map((g, j) => half(v[j] - g / L, lambda / L)));
    }
    expect(rejections).toBeGreaterThan(0);
    const ours = firstOf(
      apg({ ...withoutConstant(squares), lipschitz: L }, { p: 0.5, lambda, start, memory }),
      200,
    );
    for (const k of [0, 1, 10, 60, 199])
      for (let j = 0; j < 20; j++) expect(ours[k][j]).toBeCloseTo(points[k + 2][j], 6);
  });

  test.each([0.3, 0.5, 0.9])("backtracking ends at a critical point at p = %f", (p) => {
    const { last, status } = run(apg(withoutConstant(squares), { p, lambda: 1 }), {
      tolerance: 1e-11,
      maxIterations: 20_000,
    });
    const x = Array.from(last.x);
    expect(status).toBe("converged");
    expect(objective(x, p, 1)).toBeLessThan(
      objective(
        x.map(() => 0),
        p,
        1,
      ),
    );
    for (const [j, g] of gradientAt(x).entries())
      if (x[j] !== 0) expect(g + p * Math.sign(x[j]) * Math.abs(x[j]) ** (p - 1)).toBeCloseTo(0, 6);
  });
});

describe("fista", () => {
  test.each([squares, withoutConstant(squares)])(
    "meets the lasso's conditions, and the 1/k² bound (%#)",
    (loss) => {
      const x = Array.from(
        run(fista(loss, { lambda: 1 }), { tolerance: 1e-12, maxIterations: 50_000 }).last.x,
      );
      for (const [j, g] of gradientAt(x).entries()) {
        expect(x[j] === 0 ? Math.abs(g) - 1 : Math.abs(g + Math.sign(x[j]))).toBeLessThan(1e-7);
      }
      for (const [k, point] of firstOf(fista(loss, { lambda: 1 }), 200).entries()) {
        const bound = ((loss.lipschitz ? 2 : 4) * L * Math.hypot(...x) ** 2) / (k + 2) ** 2;
        expect(objective(point, 1, 1) - objective(x, 1, 1)).toBeLessThan(bound);
      }
    },
  );
});

describe("the inexact prox", () => {
  test("finds the larger stationary point, even where zero is lower", () => {
    expect(majorisedProx(1.1, 0.5, 1, 500)).toBe(0);
    expect(majorisedProx(1.3, 0.5, 1, 500)).toBeCloseTo(0.704148885, 8);
    expect(half(1.3, 1)).toBe(0);
    expect(majorisedProx(-2, 0.5, 1, 500)).toBeCloseTo(half(-2, 1), 12);
  });

  test("is what its APG applies", () => {
    const identity = losses.leastSquares(
      [
        [1, 0],
        [0, 1],
      ],
      [1.3, 2],
    );
    const [x] = firstOf(inexactProxApg(identity, { p: 0.5, lambda: 1, innerSteps: 500 }), 1);
    expect(x[0]).toBeCloseTo(0.704148885, 6);
    expect(x[1]).toBeCloseTo(1.60537794, 6);
  });
});

describe("the DCT trials", () => {
  test("an instance has m/2 entries between 1 and 1000", () => {
    const { A, signal } = dctInstance({ n: 256, ratio: 4 }, 1);
    const sizes = signal.filter((t) => t !== 0).map(Math.abs);
    expect([A.rows, A.columns, sizes.length]).toEqual([64, 256, 32]);
    expect(sizes.every((size) => size >= 1 && size <= 1000)).toBe(true);
  });

  test("ℓ½ recovers the signal from half of the rows, more sparsely than ℓ1", () => {
    const { l1, exact, approx, auto } = dctTrial({ n: 256, ratio: 2, mu: 10 }, 1);
    for (const outcome of [exact, approx, auto]) {
      expect(outcome.error).toBeLessThan(0.01);
      expect(outcome.nonzeros).toBeLessThan(l1.nonzeros);
    }
  });
});
