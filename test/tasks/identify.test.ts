import { existsSync, readFileSync } from "node:fs";
import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { systemInstance } from "../../lib/src/experiments/sleem/random-systems.js";
import { type IdentifyOptions, InfeasibleError, InputError, identify, Random } from "../../lib/src/index.js";
import { systemModel } from "../../lib/src/tasks/models/system.js";

type Samples = ArrayLike<number>;
const series = (count: number, at: (t: number) => number) => Array.from({ length: count }, (_, t) => at(t));
const toeplitz = (u: Samples, length: number, count = u.length) =>
  new Matrix(Array.from({ length: count }, (_, t) => series(length, (k) => u[t - k] ?? 0)));
const filter = (h: Samples, u: Samples, count = u.length) =>
  series(count, (t) => Array.from(h).reduce((sum, tap, k) => sum + tap * (u[t - k] ?? 0), 0));
const gap = (a: Samples, b: Samples) =>
  Math.sqrt(Array.from(a).reduce((sum, x, t) => sum + (x - b[t]) ** 2, 0));

function hankelRank(h: Samples): number {
  const rows = h.length >> 1;
  const H = Array.from({ length: h.length - rows }, (_, i) => series(rows, (j) => h[1 + i + j]));
  const { diagonal } = new SingularValueDecomposition(H);
  return diagonal.filter((value) => value > 1e-12 * diagonal[0]).length;
}

const input = new Random(1).normals(120);
const ringing = series(40, (k) => 0.8 ** k * Math.cos(k) + 0.5 ** k);
const noisy = systemInstance({ order: 6 }, 7);

describe("exact data", () => {
  test("gives the poles, and a model that simulates and survives JSON", () => {
    const model = identify(input, filter(ringing, input));
    expect([model.order, model.stable, model.status]).toEqual([3, true, "converged"]);
    expect(model.poles[0].real).toBeCloseTo(0.8 * Math.cos(1), 8);
    expect(Math.abs(model.poles[0].imaginary)).toBeCloseTo(0.8 * Math.sin(1), 8);
    expect(model.poles[2].real).toBeCloseTo(0.5, 8);
    const untruncated = filter(
      series(120, (k) => 0.8 ** k * Math.cos(k) + 0.5 ** k),
      input,
    );
    expect(gap(systemModel(JSON.parse(JSON.stringify(model))).simulate(input), untruncated)).toBeLessThan(
      1e-8,
    );
  });

  test.each<[string, (k: number) => number, number, boolean]>([
    ["nothing", () => 0, 0, true],
    ["a gain", (k) => (k === 0 ? 2 : 0), 0, true],
    ["a delay", (k) => (k === 5 ? 1 : 0), 5, true],
    ["a long delay", (k) => (k < 15 ? 0 : 0.7 ** (k - 15)), 15, true],
    ["a triple pole", (k) => k * k * 0.8 ** k, 3, true],
    ["an unstable pole", (k) => 1.1 ** k + 0.5 ** k, 2, false],
  ])("%s", (_, tap, order, stable) => {
    const h = series(40, tap);
    for (const epsilon of [0, "auto"] as const) {
      // A simulation's response does not end after 40 samples.
      const model = identify(input, filter(epsilon === 0 ? h : series(120, tap), input), {
        epsilon,
        length: 40,
      });
      expect([model.order, model.stable, model.status]).toEqual([order, stable, "converged"]);
      expect(gap(model.impulseResponse, h)).toBeLessThan(1e-6);
    }
  });

  test("takes the full convolution, a short record, and the shortest responses", () => {
    expect(identify(input, filter(ringing, input, 159), { length: 40 }).order).toBe(3);
    const short = input.slice(0, 20);
    expect(identify(short, filter(ringing, short), { length: 40 }).order).toBe(3);
    for (const h of [[2], [2, 1], [2, 1, 3]]) {
      for (const options of [{}, { p: 1 }, { method: "admm" }] as const) {
        expect(
          gap(identify(input, filter(h, input), { length: h.length, ...options }).impulseResponse, h),
        ).toBeLessThan(1e-8);
      }
    }
  });
});

describe.each<IdentifyOptions>([{}, { p: 1 }, { method: "admm" }, { stable: true }])("with %j", (options) => {
  const { u, y, noiseNorm } = noisy;

  test("the returned response has the reported order, meets the bound, and is the state space's", () => {
    const {
      impulseResponse: h,
      order,
      residual,
      stateSpace,
    } = identify(u, y, { epsilon: noiseNorm, ...options });
    expect(hankelRank(h)).toBe(order);
    expect(residual).toBeCloseTo(gap(filter(h, u), y), 10);
    expect(residual).toBeLessThanOrEqual(noiseNorm * (1 + 1e-6));
    const A = new Matrix(stateSpace.A);
    const markov = (k: number) =>
      Matrix.rowVector(stateSpace.C)
        .mmul(A.mpow(k - 1))
        .mmul(Matrix.columnVector(stateSpace.B))
        .get(0, 0);
    expect(
      gap(
        h,
        series(40, (k) => (k === 0 ? stateSpace.D : markov(k))),
      ),
    ).toBeLessThan(1e-9);
  });

  test("the data's scale does not matter", () => {
    const plain = identify(u, y, { epsilon: noiseNorm, ...options });
    const scaled = identify(
      u.map((x) => 1e-100 * x),
      y.map((x) => 1e170 * x),
      { epsilon: 1e170 * noiseNorm, ...options },
    );
    expect([scaled.order, scaled.status]).toEqual([plain.order, plain.status]);
    expect(
      gap(
        scaled.impulseResponse.map((x) => x / 1e270),
        plain.impulseResponse,
      ),
    ).toBeLessThan(1e-3);
  });

  test("a run cut short says so, and is still feasible", () => {
    const limits = {
      "max-iterations": { maxIterations: 1 },
      "time-limit": { timeLimit: 0 },
      stopped: { onIteration: () => false },
    };
    for (const [status, limit] of Object.entries(limits)) {
      const model = identify(u, y, { epsilon: noiseNorm, ...options, ...limit });
      expect(model.status).toBe(status);
      expect(gap(filter(model.impulseResponse, u), y)).toBeLessThanOrEqual(noiseNorm * (1 + 1e-6));
    }
  });
});

test("p = 1 reaches the nuclear norm that CVXPY finds", () => {
  const u = series(30, (t) => Math.sin(t * t + 1));
  const y = filter(
    series(12, (k) => 0.8 ** k * Math.cos(k)),
    u,
  ).map((clean, t) => clean + 0.1 * Math.cos(3 * t * t));
  const model = identify(u, y, { length: 12, p: 1, epsilon: 0.5 });
  expect(model.status).toBe("converged");
  expect(model.objective).toBeCloseTo(1.803691945, 6);
});

test("stable: true refuses a growing response's own pole", () => {
  const y = filter(
    series(12, (k) => 1.05 ** k),
    input,
  );
  expect(identify(input, y, { length: 12, epsilon: 0.5 })).toMatchObject({ order: 1, stable: false });
  expect(identify(input, y, { length: 12, epsilon: 0.5, stable: true })).toMatchObject({
    stable: true,
    status: "converged",
  });
});

test("ε chosen on held-out samples keeps a growing mode that the data need", () => {
  const random = new Random(3);
  const growing = series(120, (k) => 0.2 * 1.05 ** k + 0.5 ** k);
  const y = filter(growing, input).map((clean) => clean + 0.05 * random.normal());
  const model = identify(input, y, { epsilon: "auto" });
  expect(model.order).toBe(2);
  expect(model.poles[0].real).toBeCloseTo(1.05, 2);
});

test("10⁵ samples with offsets, and ε chosen on held-out samples", () => {
  const random = new Random(2);
  const u = random.normals(1e5);
  const y = filter(ringing, u).map((clean) => clean + 7 + 0.1 * random.normal());
  const shifted = u.map((x) => x + 3);
  const model = identify(shifted, y, { epsilon: "auto", removeOffset: true });
  expect([model.order, model.status]).toEqual([3, "converged"]);
  expect(model.epsilon / Math.sqrt(1e5)).toBeCloseTo(0.1, 2);
  expect(gap(model.simulate(shifted), y) / Math.sqrt(1e5)).toBeCloseTo(0.1, 2);
}, 30_000);

test("ε is chosen well for a step response, whose transient the held-out samples miss", () => {
  const u = series(300, () => 1);
  const random = new Random(3);
  const y = filter(
    series(40, (k) => (k === 0 ? 0 : 0.5 ** k)),
    u,
  ).map((clean) => clean + 0.01 * random.normal());
  expect(identify(u, y, { epsilon: "auto" }).poles.map((pole) => pole.real)).toEqual([
    expect.closeTo(0.5, 1),
  ]);
});

test("errors name their cause", () => {
  const { u, y } = noisy;
  expect(() => identify([0, 0, 0], [1, 2, 3])).toThrow(/u: is all zero/);
  expect(() => identify([0.1, 0.1, 0.1], [1, 2, 3], { removeOffset: true })).toThrow(/u: is constant/);
  expect(() => identify(u, y.slice(1))).toThrow(/y: has length 49/);
  expect(() => identify([1, 2], [1, 2], { epsilon: "auto" })).toThrow(/at least 8/);
  for (const options of [
    { length: 0 },
    { epsilon: -1 },
    { epsilon: "best" },
    { p: 2 },
    { rho: 1 },
    { order: 2, p: 1 },
    { order: 1.5 },
    { orders: 2 },
    { x0: [1] },
  ]) {
    expect(() => identify(u, y, options as IdentifyOptions)).toThrow(InputError);
  }
  const T = toeplitz(u, 10);
  const least = gap(T.mmul(solve(T, Matrix.columnVector(Array.from(y)))).to1DArray(), y);
  const unreachable = () => identify(u, y, { length: 10, epsilon: 0.99 * least });
  expect(unreachable).toThrow(InfeasibleError);
  expect(unreachable).toThrow(least.toPrecision(7));
});

const dryer = new URL("../../../shared/data/daisy/dryer.dat", import.meta.url);

test.skipIf(!existsSync(dryer)).each([40, 100, 150])(
  "DaISy's hair dryer at length %d: a low order predicts as well as least squares (needs dryer.dat)",
  (length) => {
    const rows = readFileSync(dryer, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number));
    const [u, y] = [0, 1].map((column) => rows.map((row) => row[column]));
    const mean = (x: number[]) => x.reduce((sum, entry) => sum + entry) / x.length;
    const late = y.slice(500);
    const fit = (simulated: Samples) =>
      100 *
      (1 -
        gap(Array.from(simulated).slice(500), late) /
          gap(
            late,
            late.map(() => mean(late)),
          ));
    const model = identify(u.slice(0, 500), y.slice(0, 500), {
      length,
      epsilon: "auto",
      removeOffset: true,
    });
    const [uMean, yMean] = [mean(u.slice(0, 500)), mean(y.slice(0, 500))];
    const centred = u.map((x) => x - uMean);
    const taps = solve(
      toeplitz(centred, length, 500),
      Matrix.columnVector(y.slice(0, 500).map((x) => x - yMean)),
    ).to1DArray();
    const unstructured = fit(filter(taps, centred).map((x) => x + yMean));
    expect(model.status).toBe("converged");
    expect(model.order).toBeLessThanOrEqual(6);
    expect(fit(model.simulate(u))).toBeGreaterThan(unstructured - 2);
  },
);

test("warns of an order that would fit any record of that length", () => {
  const u = new Random(1).normals(12);
  const exact = series(12, (t) =>
    u.subarray(0, t + 1).reduce((sum, input, k) => sum + input * 0.5 ** (t - k), 0),
  );
  expect(identify(u, exact).notes).toEqual([]);
  expect(identify(u, new Random(2).normals(12)).notes.join()).toMatch(/can fit any 12 samples/);
});
