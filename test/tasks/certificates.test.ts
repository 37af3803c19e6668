/** What "converged" promises, and what a call says when it cannot keep that. */
import { describe, expect, test } from "vitest";
import {
  classify,
  complete,
  identify,
  losses,
  minimizeLoss,
  minimizeNorm,
  minimizeSchatten,
  Random,
  recover,
  sets,
  sparsePca,
  summaryOf,
  transforms,
} from "../../lib/src/index.js";
import { dot, lpSum, range } from "../properties/tables.js";

const random = new Random(1);
const A = range(30).map(() => [...random.normals(60)]);
const b = A.map((row) => 2 * row[3] - row[10] + 0.3 * random.normal());
const y = b.map((entry) => +(entry > 0));
const M = range(12).map((i) =>
  range(12).map((j) => ((i + 2 * j) % 3 ? (1 + i) * Math.sin(j) + 0.1 * random.normal() : null)),
);
const input = [...random.normals(60)];
const output = input.map((entry, t) => entry + 0.5 * (input[t - 1] ?? 0) + 0.05 * random.normal());

const CALLS = {
  "recover under a bound": (options) => recover(A, b, { epsilon: 1, ...options }),
  "recover with a λ": (options) => recover(A, b, { lambda: 0.1, ...options }),
  minimizeLoss: (options) => minimizeLoss(losses.logistic(A, y), { lambda: 0.1, ...options }),
  classify: (options) => classify(A, y, { epsilon: 0.1, ...options }),
  minimizeNorm: (options) => minimizeNorm([sets.residualBall(A, b, 1), sets.box(-1, 1, 60)], options),
  complete: (options) => complete(M, { epsilon: 0.3, ...options }),
  minimizeSchatten: (options) => minimizeSchatten(sets.observedEntries(M, 0.3), options),
};

describe("optimality", () => {
  test.each(Object.entries(CALLS))("is small at a solution: %s", (_, call) => {
    for (const [p, accepted] of [
      [1, 1e-4],
      [0.5, 1e-2],
    ]) {
      const fit = call({ p });
      expect(fit.status).toBe("converged");
      expect(fit.optimality).toBeLessThanOrEqual(accepted);
      expect(fit).not.toHaveProperty("reason");
    }
  });

  test("is reported by identify and sparsePca too", () => {
    for (const fit of [
      identify(input, output, { length: 8, epsilon: 0.6, p: 1 }),
      sparsePca(A, { nonzeros: 4 }),
    ]) {
      expect(fit.status).toBe("converged");
      expect(fit.optimality).toBeLessThan(1e-4);
    }
    expect(sparsePca(A, { nonzeros: 20, maxIterations: 1 }).optimality).toBeGreaterThan(1e-2);
  });

  test.each([
    ["recover", (options) => recover(A, b, { epsilon: 1, ...options })],
    ["minimizeNorm", CALLS.minimizeNorm],
    ["minimizeSchatten", CALLS.minimizeSchatten],
  ])("bounds the true gap of a convex problem at every step: %s", (_, call) => {
    const { objective: optimum, iterations } = call({ p: 1 });
    const early = range(Math.min(iterations, 40)).map((k) => call({ p: 1, maxIterations: k + 1 }));
    const gaps = early.map(({ objective }) => 1 - optimum / objective);
    for (const [k, { optimality }] of early.entries())
      expect(optimality).toBeGreaterThanOrEqual(gaps[k] - 1e-7);
    expect(Math.max(...gaps)).toBeGreaterThan(1e-4);
  });

  test("is the lasso's breach of its conditions, over λ", () => {
    const { x, optimality } = recover(A, b, { p: 1, lambda: 0.5, maxIterations: 4 });
    const residual = A.map((row, i) => b[i] - dot(row, x));
    const breaches = range(60).map((j) => {
      const pull =
        dot(
          A.map((row) => row[j]),
          residual,
        ) / 0.5;
      return x[j] === 0 ? Math.abs(pull) - 1 : Math.abs(pull - Math.sign(x[j]));
    });
    expect(optimality).toBeGreaterThan(0.1);
    expect(optimality).toBeCloseTo(Math.max(...breaches), 8);
  });
});

describe("a run that cannot converge says why", () => {
  test("a loss that adds up milliseconds since 1970 in its own arithmetic", () => {
    const { value, gradient } = losses.logistic(
      range(30).map((i) => [1.7e12 + i / 8, 1]),
      y,
    );
    const fit = minimizeLoss(
      { dimension: 2, value: (w) => value(w), gradient },
      { p: 1, lambda: 0.01, weights: [1, 0] },
    );
    expect(fit.status).toBe("stopped");
    expect(fit.iterations).toBeLessThan(10_000);
    expect(summaryOf(fit)["text/plain"]).toMatch(/because double precision cannot settle/);
  });

  test("an exact fit of noise meets the limit on work, is feasible, and goes on if it is given a limit", () => {
    const noise = range(90).map(() => range(90).map(() => (random.uniform() < 0.8 ? random.normal() : null)));
    const fit = complete(noise);
    expect(fit).toMatchObject({
      status: "max-iterations",
      reason: expect.stringMatching(/give maxIterations/),
    });
    expect(fit.residual).toBeLessThan(1e-6);
    expect(complete(noise, { maxIterations: fit.iterations + 20 }).iterations).toBe(fit.iterations + 20);
  });

  test("cross-validation that is cut short returns the best model so far", () => {
    const table = range(60).map((i) => [1, 2, 3, 4].map((k) => Math.sin(k * i * i + k)));
    const target = table.map((row, i) => 3 * row[0] - 2 * row[2] + 0.1 * Math.cos(i));
    const options = { p: 1, lambda: "auto", intercept: true };
    const whole = recover(table, target, options);
    for (const share of [0.15, 0.3, 0.6, 0.9, 0.995]) {
      const cut = recover(table, target, { ...options, maxIterations: Math.floor(share * whole.iterations) });
      expect(cut.status).toBe("max-iterations");
      expect(cut.residual).toBeLessThan(1.1 * whole.residual);
      expect(cut.crossValidation.lambdas).toContain(cut.lambda);
    }
    expect(recover(table, target, { ...options, timeLimit: 0 }).status).toBe("time-limit");
  });
});

describe("promises", () => {
  test.each([3, 4])("x ≥ 0 leaves no dust in the support, seed %d", (seed) => {
    const own = new Random(seed);
    const wide = range(10).map(() => [...own.normals(25)].map((entry, j) => entry * 10 ** (j / 12)));
    const fit = recover(
      wide,
      wide.map((row) => row[1] + 0.02 * row[20]),
      { p: 1, nonNegative: true },
    );
    expect(fit).toMatchObject({ status: "converged", support: [1, 20] });
  });

  test.each([1, 0.5])("an exact fit through an operator has no more nonzeros than rows, at p = %d", (p) => {
    const [own, rows, columns] = [new Random(5), 160, 8192];
    const operator = transforms.partialDct(columns, own.sample(columns, rows));
    const fit = recover(operator, own.normals(rows), { p });
    expect(fit.status).toBe("converged");
    expect(fit.support.length).toBeLessThanOrEqual(rows);
  });

  test("a completion at p = ½ is no worse than the nuclear norm's", () => {
    const ratings = [
      [1, 4, 5],
      [null, null, 1],
      [4, null, null],
    ];
    const fit = complete(ratings);
    expect(fit.status).toBe("converged");
    expect(fit.objective).toBeLessThan(4.5328);
    expect(fit.objective).toBeLessThanOrEqual(lpSum(complete(ratings, { p: 1 }).singularValues, 0.5));
  });

  test("a large exact completion at p = 1 is not called converged for merely fitting", () => {
    const own = new Random(6);
    const [left, right] = [220, 220].map((size) => own.normals(size));
    const thin = range(220).map((i) =>
      range(220).map((j) => (j === i || own.uniform() < 0.025 ? left[i] * right[j] : null)),
    );
    const { status, objective, optimality } = complete(thin, { p: 1 });
    // The splitting on the full matrix reaches 213.103, to a gap of 1e-4. The first exact fit on the way has 213.94.
    const gap = 1 - 213.103 / objective;
    expect(optimality).toBeGreaterThanOrEqual(gap);
    expect(optimality).toBeLessThan(gap + 1e-3);
    expect(status).toBe(optimality > 1e-4 ? "stopped" : "converged");
  });

  test("empty rows and columns change neither a completion nor its work", () => {
    const own = new Random(1);
    const [u, v] = [own.normals(100), own.normals(100)];
    const cells = range(100).flatMap((i) => [...own.sample(100, 15)].map((j) => [i, j]));
    const [tight, spread] = [1, 1000].map((gap) =>
      complete({
        rows: 100 * gap,
        columns: 100 * gap,
        rowIndices: cells.map(([i]) => gap * i),
        columnIndices: cells.map(([, j]) => gap * j),
        values: cells.map(([i, j]) => u[i] * v[j]),
      }),
    );
    expect(spread).toMatchObject({ status: "converged", rank: 1, iterations: tight.iterations });
    expect(spread.predict(7000, 9000)).toBeCloseTo(u[7] * v[9], 6);
    expect(spread.predict(7001, 9000)).toBeNaN();
    expect(spread.unobservedRows).toHaveLength(99_900);
  });
});
