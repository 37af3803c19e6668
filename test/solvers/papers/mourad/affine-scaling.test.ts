import fc from "fast-check";
import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { focuss, generalizedFocuss } from "../../../../lib/src/baselines/focuss.js";
import { run } from "../../../../lib/src/core/driver.js";
import { InfeasibleError, InputError } from "../../../../lib/src/core/errors.js";
import { Random } from "../../../../lib/src/core/random.js";
import {
  exactRecoveryTrial,
  uniformAmplitudeInstance,
} from "../../../../lib/src/experiments/mourad/exact-recovery.js";
import { toDense } from "../../../../lib/src/linalg/input.js";
import { supportOf } from "../../../../lib/src/linalg/vector.js";
import { imcca } from "../../../../lib/src/solvers/papers/mourad/imcca.js";
import { mcca } from "../../../../lib/src/solvers/papers/mourad/mcca.js";
import { AFFINE_SCALING_METHODS } from "../../../../lib/src/tasks/published/affine-scaling.js";
import { recover } from "../../../../lib/src/tasks/recover.js";

const seeded = { seed: 1, numRuns: 25 };
const norm = (v) => Math.hypot(...v);
const gap = (x, y) => norm([...x].map((v, j) => v - y[j]));
const product = (A, x) => A.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
const lp = (x, p) => [...x].reduce((sum, v) => sum + Math.abs(v) ** p, 0);
const limit = (iterates) => run(iterates, { tolerance: 1e-8, maxIterations: Infinity }).last.x;
function fit(method, A, b, epsilon = 0, settings = {}, limits = {}) {
  const { x, status } = recover(A, b, { method, epsilon, ...settings, ...limits });
  return { x, finished: status === "converged" };
}

function problem(seed, rows, columns = 40, nonzeros = 3) {
  const { A, b, signal } = uniformAmplitudeInstance({ rows, columns, nonzeros }, new Random(seed));
  return { A: toDense(A).to2DArray(), b: [...b], signal };
}

/** W(AW)⁺b, by another library's SVD. */
function weightedStep(A, b, x, p) {
  const w = [...x].map((v) => Math.abs(v) ** (1 - p / 2));
  const inverse = pseudoInverse(new Matrix(A).mulRowVector(w));
  return product(inverse.to2DArray(), b).map((v, j) => v * w[j]);
}

describe("the iterations", () => {
  test.each([0, 0.5, 1])("FOCUSS at p = %d takes the pseudo-inverse's steps", (p) => {
    const { A, b } = problem(3, 8);
    const iterates = p === 0 ? focuss(A, b) : generalizedFocuss(A, b, { p });
    let x = weightedStep(A, b, new Array(40).fill(1), 0);
    for (let k = 0; k < 4; k++) {
      x = weightedStep(A, b, x, p);
      expect(gap(iterates.next().value.x, x)).toBeLessThan(1e-9);
    }
  });

  test("MCCA's step is on the paper's segment, and no point of a fine grid on it is better", () => {
    const holds = (seed, p) => {
      const { A, b } = problem(seed, 8);
      const start = weightedStep(A, b, new Array(40).fill(1), 0);
      const end = weightedStep(A, b, start, p);
      const at = (q) => end.map((v, j) => q * start[j] + (1 - q) * v);
      const { x } = mcca(A, b, { p }).next().value;
      const q = -gap(x, end) / gap(start, end);
      expect(q).toBeGreaterThan(-1 - 1e-9);
      expect(gap(x, at(q))).toBeLessThan(1e-9);
      const grid = Array.from({ length: 401 }, (_, i) => lp(at(-i / 400), p));
      expect(lp(x, p)).toBeLessThanOrEqual(Math.min(...grid) + 1e-9);
    };
    fc.assert(fc.property(fc.nat(), fc.constantFrom(0.1, 0.5, 0.9), holds), seeded);
  });

  test("every iterate is a solution and lowers the penalty, down to a vertex", () => {
    const holds = (seed, p, method) => {
      const { A, b } = problem(seed, 10);
      let last = Infinity;
      const onIteration = ({ x }) => {
        expect(gap(product(A, x), b)).toBeLessThan(1e-9 * norm(b));
        expect(lp(x, p)).toBeLessThanOrEqual(last * (1 + 1e-9));
        last = lp(x, p);
      };
      const { x } = run(method(A, b, { p }), { tolerance: 1e-8, onIteration }).last;
      expect(supportOf(x).length).toBeLessThanOrEqual(10);
    };
    const methods = fc.constantFrom(mcca, generalizedFocuss);
    fc.assert(fc.property(fc.nat(), fc.constantFrom(0.1, 0.5, 0.9), methods, holds), seeded);
  });

  test("entries nine orders of magnitude apart all survive", () => {
    const { A, signal } = problem(5, 30);
    const support = supportOf(signal);
    signal[support[0]] *= 1e-9;
    for (const method of [focuss, mcca])
      expect(supportOf(limit(method(A, product(A, signal))))).toEqual(support);
  });

  test("IMCCA at its defaults recovers 3 nonzeros from 8 rows, where ℓ1 mostly fails", () => {
    const shape = { rows: 8, columns: 40, nonzeros: 3, runs: 200, p: 0.1 };
    const random = new Random(2024);
    let exact = 0;
    for (let k = 0; k < shape.runs; k++) {
      const { A, b, signal } = uniformAmplitudeInstance(shape, random);
      if (gap(recover(A, b, { method: "imcca", p: 0.1 }).x, signal) < 1e-8) exact++;
    }
    expect(exact / shape.runs).toBeGreaterThanOrEqual(0.9);
    expect(exactRecoveryTrial({ ...shape, method: "l1" }, 2024)).toBeLessThan(0.35);
  });

  test("IMCCA follows its seed, and without restarts is MCCA", () => {
    const { A, b } = problem(1, 6, 40, 6);
    const from = (seed) => limit(imcca(A, b, { seed, restarts: 5, perturbation: 20 }));
    expect(from(1)).toEqual(from(1));
    expect(from(1)).not.toEqual(from(2));
    expect(limit(imcca(A, b, { restarts: 0 }))).toEqual(limit(mcca(A, b)));
  });
});

describe.each(AFFINE_SCALING_METHODS)("the method %s", (method) => {
  const { A, b, signal } = problem(7, 28);
  const expectSignal = ({ x, finished }, expected, unit = 1) => {
    expect(finished).toBe(true);
    expect(supportOf(x)).toEqual(supportOf(expected));
    expect(
      gap(
        x.map((v) => v / unit),
        expected,
      ),
    ).toBeLessThan(1e-8);
  };

  test.each([
    [1, 1],
    [1e-170, 1e-170],
    [1e170, 1e20],
    [1e-100, 1e100],
  ])("recovers with A × %d and b × %d", (s, t) => {
    const scaled = A.map((row) => row.map((a) => a * s));
    expectSignal(
      fit(
        method,
        scaled,
        b.map((v) => v * t),
      ),
      signal,
      t / s,
    );
  });

  test("recovers with the log penalty, dependent rows, a zero column and a tall matrix", () => {
    expectSignal(fit(method, A, b, 0, { penalty: "log" }), signal);
    const padded = [...A, ...A, A[0].map(() => 0)].map((row) => [0, ...row]);
    expectSignal(fit(method, padded, [...b, ...b, 0]), Float64Array.of(0, ...signal));
    const tall = problem(2, 30, 10);
    expectSignal(fit(method, tall.A, tall.b), tall.signal);
  });

  test("is a method of recover, with its start and its options", () => {
    expect(recover(A, b, { method, penalty: "log" })).toMatchObject({
      status: "converged",
      support: supportOf(signal),
    });
    const hard = problem(1, 5);
    expect(recover(hard.A, hard.b, { method, x0: hard.signal }).support).toEqual(supportOf(hard.signal));
    expect(recover(A, b, { method, maxIterations: 2 }).status).toBe("max-iterations");
    expect(() => recover(A, b, { method, lambda: 1 })).toThrow(InputError);
  });

  test("keeps one of two equal columns", () => {
    expect(
      supportOf(
        fit(
          method,
          A.map((row) => [...row, ...row]),
          b,
        ).x,
      ),
    ).toHaveLength(3);
  });

  test("is feasible and sparse whatever the columns' scales", () => {
    const holds = (seed, p) => {
      const random = new Random(seed);
      const scales = A[0].map(() => 10 ** random.uniform(-8, 8));
      const scaled = A.slice(0, 10).map((row) => row.map((a, j) => a * scales[j]));
      const { x, finished } = fit(
        method,
        scaled,
        b.slice(0, 10),
        0,
        method === "imcca" ? { p, restarts: 5 } : { p },
      );
      expect(finished).toBe(true);
      expect(supportOf(x).length).toBeLessThanOrEqual(10);
      expect(gap(product(scaled, x), b)).toBeLessThan(1e-9 * norm(b));
    };
    fc.assert(fc.property(fc.nat(), fc.constantFrom(0.1, 0.9, 1), holds), seeded);
  });

  test("meets ε > 0 on the true support, and refuses an unreachable ε", () => {
    const noise = new Random(1).normals(28, 1e-3);
    const noisy = b.map((v, i) => v + noise[i]);
    const { x, finished } = fit(method, A, noisy, 1.5 * norm(noise));
    expect(finished).toBe(true);
    expect(supportOf(x)).toEqual(supportOf(signal));
    expect(gap(product(A, x), noisy)).toBeLessThanOrEqual(1.5 * norm(noise) * (1 + 1e-6));
    expect(() => fit(method, [[1], [1]], [1, 2], 0.1)).toThrow(InfeasibleError);
    expect(() => fit(method, [[0, 0]], [1])).toThrow(InfeasibleError);
    expect([...fit(method, [[1, 2]], [0]).x]).toEqual([0, 0]);
  });

  test("says when it was cut short, and refuses bad options", () => {
    expect(fit(method, A, b, 0, {}, { maxIterations: 2 }).finished).toBe(false);
    expect(fit(method, A, b, 0, {}, { timeLimit: 0 }).finished).toBe(false);
    for (const bad of [
      { penalty: "l2" },
      { restarts: -1 },
      { perturbation: 0 },
      { targetNonzeros: 0.5 },
      { p: 2 },
    ]) {
      expect(() => fit(method, A, b, 0, bad)).toThrow(InputError);
    }
    if (method !== "imcca")
      expect(() => fit(method, A, b, 0, { restarts: 3 })).toThrow(/only to method "imcca"/);
  });
});
