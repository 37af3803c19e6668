import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { InfeasibleError, type LinearOperator, losses, Random } from "../../../../lib/src/index.js";
import { distance, lpSum, supportOf } from "../../../../lib/src/linalg/vector.js";
import { halfQuadratic, lpPocs, projectedGradient, run } from "../../../../lib/src/solvers/index.js";

const random = new Random(5);
const rows = Array.from({ length: 20 }, () => Array.from(random.normals(40)));
const A = new Matrix(rows);
const column = (x: ArrayLike<number>): Matrix => Matrix.columnVector(Array.from(x));
const signal = Float64Array.from({ length: 40 }, (_, j) => ({ 3: 2, 17: -1, 30: 1.5 })[j] ?? 0);
const b = A.mmul(column(signal)).to1DArray();
const gradientAt = (x: Float64Array, target = b): number[] =>
  A.transpose()
    .mmul(A.mmul(column(x)).sub(column(target)))
    .to1DArray();
const tight = { tolerance: 1e-11, maxIterations: 50_000 };

describe("projectedGradient", () => {
  const squares = losses.leastSquares(rows, b);
  const backtracked = { dimension: 40, value: squares.value, gradient: squares.gradient };

  test.each([0.3, 0.6, 1, 1.5])("descends inside the ball to a KKT point, p = %s", (p) => {
    for (const loss of [squares, backtracked]) {
      const bound = 0.7 * lpSum(signal, p);
      let previous = Infinity;
      const onIteration = ({ x }: { x: Float64Array }): void => {
        expect(lpSum(x, p)).toBeLessThanOrEqual(bound * (1 + 1e-12));
        expect(squares.value(x)).toBeLessThanOrEqual(previous + 1e-9);
        previous = squares.value(x);
      };
      const { last, status } = run(projectedGradient(loss, { p, bound }), { ...tight, onIteration });
      expect(status).toBe("converged");
      expect(lpSum(last.x, p)).toBeCloseTo(bound, 8);
      const gradient = gradientAt(last.x);
      const multipliers = supportOf(last.x).map((j) => (-gradient[j] * last.x[j]) / Math.abs(last.x[j]) ** p);
      expect(multipliers[0]).toBeGreaterThan(0);
      for (const multiplier of multipliers) expect(multiplier / multipliers[0]).toBeCloseTo(1, 5);
    }
  });

  test("refuses bad input at the call", () => {
    expect(() => projectedGradient(squares, { bound: -1 })).toThrow(/^bound/);
    expect(() => projectedGradient(squares, { bound: 1, p: 0 })).toThrow(/^p/);
    expect(() => projectedGradient(squares, { bound: 1, start: [1] })).toThrow(/^start/);
  });
});

describe("lpPocs", () => {
  test("recovers the signal from its true bound", () => {
    const { last } = run(lpPocs(rows, b, { p: 0.6, bound: lpSum(signal, 0.6) }), tight);
    expect(distance(last.x, signal)).toBeLessThan(1e-7);
    expect(last.gap).toBeLessThan(1e-8);
  });

  test("reports the gap that too small a bound leaves", () => {
    const { last } = run(lpPocs(rows, b, { bound: 1 }), tight);
    const pseudoInverse = A.transpose().mmul(inverse(A.mmul(A.transpose())));
    const away = pseudoInverse.mmul(A.mmul(column(last.x)).sub(column(b))).norm();
    expect(last.gap).toBeCloseTo(away / pseudoInverse.mmul(column(b)).norm(), 9);
    expect(last.gap).toBeGreaterThan(0.1);
  });

  test("refuses equations with no solution", () => {
    expect(() => lpPocs([[1], [1]], [1, 2], { bound: 1 })).toThrow(InfeasibleError);
  });
});

describe("halfQuadratic", () => {
  const differences: LinearOperator = {
    rows: 39,
    columns: 40,
    apply(x, out) {
      for (let i = 0; i < 39; i++) out[i] = x[i + 1] - x[i];
    },
    applyTransposed(y, out) {
      for (let i = 0; i < 40; i++) out[i] = (y[i - 1] ?? 0) - (y[i] ?? 0);
    },
  };
  const step = Float64Array.from({ length: 40 }, (_, j) => (j < 10 ? 0 : 2));
  const limit = { tolerance: 1e-6, maxIterations: 50_000 };

  test("total variation moves each plateau of a step by λ over its length", () => {
    const { last, status } = run(
      halfQuadratic(Matrix.eye(40), step, { analysis: differences, p: 1, lambda: 0.6 }),
      limit,
    );
    expect(status).toBe("converged");
    expect(
      distance(
        last.x,
        step.map((level) => (level === 0 ? 0.06 : 1.98)),
      ),
    ).toBeLessThan(1e-3);
  });

  test("finds one jump from 20 measurements, at a stationary point", () => {
    const [target, lambda] = [A.mmul(column(step)).to1DArray(), 0.5];
    const { last, status } = run(halfQuadratic(rows, target, { analysis: differences, lambda }), limit);
    expect(status).toBe("converged");
    expect(supportOf(last.coefficients)).toEqual([9]);
    const gradient = gradientAt(last.x, target);
    const pull = lambda / (2 * Math.sqrt(last.x[10] - last.x[9]));
    expect(gradient.slice(0, 10).reduce((sum, entry) => sum + entry)).toBeCloseTo(pull, 2);
    expect(gradient.slice(10).reduce((sum, entry) => sum + entry)).toBeCloseTo(-pull, 2);
  });

  test("a fixed ζ with p = 1 gives the Huber estimate", () => {
    const eye = Matrix.eye(2);
    const { last } = run(
      halfQuadratic(eye, [3, 0.6], { analysis: eye, p: 1, lambda: 1, zeta: 2, growth: 1 }),
      tight,
    );
    expect(distance(last.x, Float64Array.of(2, 0.2))).toBeLessThan(1e-9);
  });

  test("gives zero for zero data", () => {
    const { last, status } = run(
      halfQuadratic(rows, new Float64Array(20), { analysis: differences, lambda: 1 }),
    );
    expect([supportOf(last.x), status]).toEqual([[], "converged"]);
  });

  test("refuses bad input at the call", () => {
    const options = { analysis: differences, lambda: 1 };
    expect(() => halfQuadratic(rows, b, { ...options, analysis: [[1, 2]] })).toThrow(
      /^analysis: has 2 columns/,
    );
    expect(() =>
      halfQuadratic(rows, b, { ...options, analysis: { ...differences, applyTransposed() {} } }),
    ).toThrow(/adjoint/);
    expect(() => halfQuadratic(rows, b, { ...options, growth: 0.5 })).toThrow(/^growth/);
    expect(() => halfQuadratic(rows, [1], options)).toThrow(/^b/);
  });
});
