import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  InputError,
  losses,
  minimizeLoss,
  NumericalError,
  Random,
  recover,
  type SmoothLoss,
} from "../../lib/src/index.js";

/** Neighbouring columns have the given correlation, and column sizes span `spread` decades. */
function table(seed: number, rows: number, columns: number, correlation = 0, spread = 0) {
  const random = new Random(seed);
  const sizes = Array.from({ length: columns }, () => 10 ** (spread * random.uniform(-0.5, 0.5)));
  const A = Array.from({ length: rows }, () => {
    let value = random.normal();
    return sizes.map((size) => {
      value = correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal();
      return size * value;
    });
  });
  const b = A.map(
    (row) => (2 * row[1]) / sizes[1] - (3 * row[4]) / sizes[4] + row[6] / sizes[6] + 0.5 * random.normal(),
  );
  return { A, b };
}

const scores = (A: number[][], x: ArrayLike<number>) =>
  A.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));

/** Σ term(aᵢ·x, bᵢ), as a user would write it. */
function rowLoss(
  A: number[][],
  b: number[],
  term: (s: number, b: number) => number,
  slope: typeof term,
): SmoothLoss {
  return {
    dimension: A[0].length,
    value: (x) => scores(A, x).reduce((sum, s, i) => sum + term(s, b[i]), 0),
    gradient(x, out) {
      for (const [i, s] of scores(A, x).entries())
        for (let j = 0; j < out.length; j++) out[j] += slope(s, b[i]) * A[i][j];
    },
  };
}
const square = (s: number, b: number) => (s - b) ** 2 / 2;
const ownSquares = (A: number[][], b: number[]) => rowLoss(A, b, square, (s, t) => s - t);

function optimalityGap(loss: SmoothLoss, x: Float64Array, lambda: number, weights?: number[]): number {
  const gradient = new Float64Array(x.length);
  loss.gradient(x, gradient);
  const pull = (j: number) => lambda * (weights?.[j] ?? 1);
  return (
    Math.max(
      ...gradient.map((g, j) =>
        x[j] === 0 ? Math.abs(g) - pull(j) : Math.abs(g + pull(j) * Math.sign(x[j])),
      ),
    ) / lambda
  );
}

describe("p = 1 meets the optimality conditions", () => {
  test.each([
    [60, 20, 0, 0],
    [30, 80, 0.95, 0],
    [60, 20, 0.9, 6],
  ])("least squares, %i × %i, correlation %f, %i decades", (rows, columns, correlation, spread) => {
    const { A, b } = table(1, rows, columns, correlation, spread);
    for (const lambda of [10, 0.05]) {
      const { x, status } = minimizeLoss(losses.leastSquares(A, b), { p: 1, lambda });
      expect(status).toBe("converged");
      expect(optimalityGap(ownSquares(A, b), x, lambda)).toBeLessThan(1e-4);
    }
  });

  test.each(["auto", "fista"] as const)("logistic with a free intercept, by %s", (method) => {
    const { A, b } = table(2, 80, 10, 0.5);
    const X = A.map((row) => [...row, 1]);
    const y = b.map((t) => (t > 1 ? 1 : 0));
    const weights = [...new Array(10).fill(1), 0];
    const { x, status } = minimizeLoss(losses.logistic(X, y), { p: 1, lambda: 1, weights, method });
    const own = rowLoss(
      X,
      y,
      (s, t) => Math.log(1 + Math.exp(s)) - t * s,
      (s, t) => 1 / (1 + Math.exp(-s)) - t,
    );
    expect(status).toBe("converged");
    expect(optimalityGap(own, x, 1, weights)).toBeLessThan(1e-4);
  });

  test("Poisson, whose gradient has no Lipschitz constant", () => {
    const { A, b } = table(3, 60, 10);
    const loss = rowLoss(
      A,
      b.map((t) => Math.round(Math.exp(t / 2))),
      (s, t) => Math.exp(s) - t * s,
      (s, t) => Math.exp(s) - t,
    );
    expect(optimalityGap(loss, minimizeLoss(loss, { p: 1, lambda: 5 }).x, 5)).toBeLessThan(1e-4);
  });

  test("a loss that is infinite at zero", () => {
    const barrier: SmoothLoss = {
      dimension: 1,
      value: ([t]) => (t > 0 ? -Math.log(t) : Infinity),
      gradient: ([t], out) => out.set([-1 / t]),
    };
    expect(minimizeLoss(barrier, { p: 1, lambda: 4, x0: [9] }).x[0]).toBeCloseTo(1 / 4, 6);
    expect(minimizeLoss(barrier, { lambda: 4, x0: [9] }).x[0]).toBeCloseTo(1 / 4, 6);
    expect(() => minimizeLoss(barrier, { lambda: 4 })).toThrow(
      /x0: must be a point where the loss is finite/,
    );
  });
});

describe.each([
  ["the library's least squares", losses.leastSquares],
  ["the same as a loss of one's own", ownSquares],
])("p = ½, with %s", (_, squares) => {
  test.each([1, 2, 3, 4])("is no higher than APG from the lasso on a correlated design (%i)", (seed) => {
    const { A, b } = table(seed, 30, 60, 0.9);
    for (const lambda of [0.3, 5]) {
      const auto = minimizeLoss(squares(A, b), { lambda });
      expect(auto.status).toBe("converged");
      expect(auto.objective).toBeLessThanOrEqual(
        recover(A, b, { lambda, method: "apg" }).objective * (1 + 1e-9),
      );
      expect(auto.objective).toBeCloseTo(
        ownSquares(A, b).value(auto.x) + lambda * auto.x.reduce((sum, t) => sum + Math.sqrt(Math.abs(t)), 0),
        9,
      );
    }
  });

  test("leaves zero when one entry barely pays, and stays when it barely does not", () => {
    const { A, b } = table(5, 20, 40, 0.9);
    // Along column a, zero is beaten once |a·b|/‖a‖² passes 1.5·(λ/‖a‖²)^⅔.
    const entering = Math.max(
      ...A[0].map((_, j) => {
        const squares = A.reduce((sum, row) => sum + row[j] ** 2, 0);
        return squares * (Math.abs(A.reduce((sum, row, i) => sum + row[j] * b[i], 0)) / squares / 1.5) ** 1.5;
      }),
    );
    const loss = squares(A, b);
    expect(
      minimizeLoss(loss, { lambda: 0.99 * entering, method: "apg", x0: new Float64Array(40) }).support,
    ).toEqual([]);
    expect(minimizeLoss(loss, { lambda: 0.99 * entering }).objective).toBeLessThan(
      loss.value(new Float64Array(40)),
    );
    expect(minimizeLoss(loss, { lambda: 10 * entering }).support).toEqual([]);
  });

  test("leaves zero when two entries pay only together", () => {
    const { support, objective } = minimizeLoss(
      squares(
        [
          [1, -1],
          [0.05, 0.05],
        ],
        [0, 1],
      ),
      { lambda: 0.05 },
    );
    expect(support).toEqual([0, 1]);
    expect(objective).toBeLessThanOrEqual(0.05 * 2 * Math.sqrt(10));
  });

  test.each([1e-8, 1e8])("does not depend on the scale %f of the data", (size) => {
    const { A, b } = table(7, 30, 10, 0.5);
    const plain = minimizeLoss(squares(A, b), { lambda: 2 });
    const scaled = minimizeLoss(
      squares(
        A,
        b.map((t) => size * t),
      ),
      { lambda: 2 * size ** 1.5 },
    );
    for (let j = 0; j < 10; j++) expect(scaled.x[j] / size).toBeCloseTo(plain.x[j], 5);
  });
});

test("a robust loss that is not convex finds the support despite outliers", () => {
  const { A, b } = table(6, 60, 12);
  const spoilt = b.map((t, i) => (i % 10 === 0 ? t + 100 : t));
  const cauchy = rowLoss(
    A,
    spoilt,
    (s, t) => Math.log1p((s - t) ** 2),
    (s, t) => (2 * (s - t)) / (1 + (s - t) ** 2),
  );
  expect(minimizeLoss(cauchy, { lambda: 5 }).support).toEqual([1, 4, 6]);
});

describe("edges", () => {
  const { A, b } = table(8, 30, 8, 0.5);
  const loss = ownSquares(A, b);

  test("λ = 0 is least squares", () => {
    const { x, status } = minimizeLoss(loss, { lambda: 0 });
    expect(status).toBe("converged");
    for (const [j, t] of solve(new Matrix(A), Matrix.columnVector(b)).to1DArray().entries())
      expect(x[j]).toBeCloseTo(t, 6);
  });

  test.each(["auto", "apg"] as const)("%s gives zero for b = 0, and for a zero column", (method) => {
    expect(
      minimizeLoss(
        losses.leastSquares(
          A,
          b.map(() => 0),
        ),
        { lambda: 1, method },
      ),
    ).toMatchObject({ support: [], status: "converged" });
    expect(minimizeLoss(losses.leastSquares([[0, 1]], [9]), { lambda: 1, method }).support).toEqual([1]);
  });

  test.each(["auto", "apg", "fista"] as const)("%s reports its limits, and changes no input", (method) => {
    const options = { p: method === "fista" ? 1 : 0.5, lambda: 1, method };
    expect(minimizeLoss(loss, { ...options, maxIterations: 3 })).toMatchObject({
      status: "max-iterations",
      iterations: 3,
    });
    expect(minimizeLoss(loss, { ...options, timeLimit: 0 }).status).toBe("time-limit");
    expect(minimizeLoss(loss, { ...options, onIteration: ({ iteration }) => iteration < 2 })).toMatchObject({
      status: "stopped",
      iterations: 2,
    });
    const x0 = new Float64Array(8).fill(1);
    minimizeLoss(loss, { ...options, x0 });
    expect(Array.from(x0)).toEqual(new Array(8).fill(1));
  });

  test("an interrupted search returns the best point it has met", () => {
    let lowest = Infinity;
    const onIteration = ({ x }: { x: Float64Array }) => {
      lowest = Math.min(lowest, loss.value(x) + x.reduce((sum, t) => sum + Math.sqrt(Math.abs(t)), 0));
    };
    expect(minimizeLoss(loss, { lambda: 1, maxIterations: 150, onIteration }).objective).toBeLessThan(
      lowest * 1.001,
    );
  });

  test.each(["auto", "apg"] as const)("%s names a NaN, and a gradient that is not the value's", (method) => {
    const attempt = (changed: Partial<SmoothLoss>) => () =>
      minimizeLoss({ ...loss, ...changed }, { lambda: 1, method });
    expect(attempt({ value: (x) => (Math.abs(x[4]) > 1 ? NaN : loss.value(x)) })).toThrow(
      /loss.value: returned NaN/,
    );
    expect(attempt({ gradient: (_, out) => out.fill(NaN) })).toThrow(NumericalError);
    expect(attempt({ gradient: () => {} })).toThrow(/must write into its second argument/);
    for (const slope of [
      (s: number, t: number) => 2 * (s - t),
      (s: number, t: number) => t - s,
      (s: number, t: number) => 1.2 * s - t,
      (_: number, t: number) => -t,
    ]) {
      expect(attempt(rowLoss(A, b, square, slope))).toThrow(/loss.gradient: does not match loss.value/);
    }
    expect(attempt({ lipschitz: -1, dimension: 0 })).toThrow(InputError);
  });

  test("a Lipschitz constant that is too small is named", () => {
    expect(() => minimizeLoss({ ...loss, lipschitz: 1 }, { lambda: 1, method: "apg" })).toThrow(
      /loss.lipschitz/,
    );
  });

  test("a loss with no lower bound is refused", () => {
    const slope: SmoothLoss = { dimension: 1, value: ([t]) => -2 * t, gradient: (_, out) => out.fill(-2) };
    expect(() => minimizeLoss(slope, { p: 1, lambda: 1 })).toThrow(/without bound/);
  });

  test("a right gradient passes on the plateau of a separable logistic loss", () => {
    expect(minimizeLoss(losses.logistic([[1], [-1], [2]], [1, 0, 1]), { lambda: 0 }).loss).toBeLessThan(1e-8);
  });

  test("bad options are named", () => {
    expect(() => minimizeLoss(loss, { lambda: 1, method: "fista" })).toThrow(
      /p: must be 1 for method "fista"/,
    );
    expect(() => recover(A, b, { lambda: 1, method: "fista" })).toThrow(/p: must be 1/);
    expect(() => minimizeLoss(loss, {} as never)).toThrow(/^lambda/);
    expect(() => minimizeLoss(loss, { lambda: 1, weights: [1] })).toThrow(/^weights: has length 1/);
    expect(() => minimizeLoss(loss, { lambda: 1, weights: new Array(8).fill(-1) })).toThrow(/^weights\[0\]/);
    expect(() => minimizeLoss(A as never, { lambda: 1 })).toThrow(/^loss: must have/);
  });
});
