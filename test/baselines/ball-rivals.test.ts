import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import {
  chartrandYin,
  dcLasso,
  grades,
  kPocs,
  l1Pocs,
  penalisedIrls,
} from "../../lib/src/baselines/index.js";
import { fMeasure } from "../../lib/src/experiments/das-gupta/f-measure.js";
import { snrInstance, supportTrial } from "../../lib/src/experiments/das-gupta/support-trials.js";
import { InfeasibleError, Random } from "../../lib/src/index.js";
import { times } from "../../lib/src/linalg/operator.js";
import { distance, norm, supportOf } from "../../lib/src/linalg/vector.js";
import { hardThreshold } from "../../lib/src/prox/hard-threshold.js";
import { run } from "../../lib/src/solvers/index.js";

const random = new Random(6);
const rows = Array.from({ length: 30 }, () => Array.from(random.normals(50, 30 ** -0.5)));
const A = new Matrix(rows);
const column = (x: ArrayLike<number>): Matrix => Matrix.columnVector(Array.from(x));
const signal = Float64Array.from({ length: 50 }, (_, j) => ({ 3: 2, 17: -1, 30: 1.5 })[j] ?? 0);
const b = A.mmul(column(signal)).to1DArray();
const noisy = b.map((entry) => entry + 0.05 * random.normal());
const correlations = (x: Float64Array): number[] =>
  A.transpose()
    .mmul(column(noisy).sub(A.mmul(column(x))))
    .to1DArray();
const tight = { tolerance: 1e-10, maxIterations: 20_000 };

test.each([
  ["l1Pocs", () => l1Pocs(rows, b, { bound: 4.5 })],
  ["kPocs", () => kPocs(rows, b, { nonzeros: 3 })],
  ["grades", () => grades(rows, b, { nonzeros: 3 })],
  ["chartrandYin", () => chartrandYin(rows, b)],
])("%s recovers a sparse signal", (_, iterates) => {
  const { last, status } = run(iterates(), tight);
  expect(status).toBe("converged");
  expect(distance(last.x, signal)).toBeLessThan(1e-6);
});

test("l1Pocs stops at the shortest solution if the ball holds it", () => {
  const shortest = A.transpose()
    .mmul(inverse(A.mmul(A.transpose())))
    .mmul(column(b));
  expect(
    column(run(l1Pocs(rows, b, { bound: 100 })).last.x)
      .sub(shortest)
      .norm(),
  ).toBeLessThan(1e-10);
});

test("hard thresholding keeps exactly the count in a tie", () => {
  const v = Float64Array.of(1, -1, 3, 1, 0.5);
  hardThreshold(3, 5)(v, v);
  expect([...v]).toEqual([1, -1, 3, 0, 0]);
});

test.each([
  [{ penalty: "log" as const }, (t: number) => 1 / (t + 0.01)],
  [{ penalty: "log" as const, anneal: true }, (t: number) => 1 / (t + 1e-6)],
  [{ p: 0.3 }, (t: number) => 0.3 / (t ** 0.7 + 0.01)],
  [{ anneal: true, smoothing: 0.003 }, (t: number) => 0.5 / (Math.sqrt(t) + 0.003)],
])("dcLasso with %o ends at a stationary point", (options, slope) => {
  const lambda = 0.02;
  const { last, status } = run(dcLasso(rows, noisy, { ...options, lambda }), tight);
  expect(status).toBe("converged");
  expect(supportOf(last.x)).toEqual(expect.arrayContaining([3, 17, 30]));
  correlations(last.x).forEach((pull, j) => {
    const weight = lambda * slope(Math.abs(last.x[j]));
    if (last.x[j] === 0) expect(Math.abs(pull)).toBeLessThanOrEqual(weight);
    else expect(pull / weight).toBeCloseTo(Math.sign(last.x[j]), 4);
  });
});

test("dcLasso's first step is the lasso", () => {
  const { last, status } = run(dcLasso(rows, noisy, { lambda: 0.05 }), { maxIterations: 1 });
  expect(status).toBe("max-iterations");
  const pulls = correlations(last.x);
  expect(Math.max(...pulls.map(Math.abs))).toBeCloseTo(0.05, 6);
  for (const j of supportOf(last.x)) expect(pulls[j]).toBeCloseTo(0.05 * Math.sign(last.x[j]), 6);
});

test("penalisedIrls zeroes the gradient of the smoothed objective", () => {
  const { last, status } = run(penalisedIrls(rows, noisy, { lambda: 0.05, p: 0.4 }), tight);
  expect(status).toBe("converged");
  expect(supportOf(last.x, 1e-3)).toEqual([3, 17, 30]);
  correlations(last.x).forEach((pull, j) => {
    expect(pull).toBeCloseTo(0.05 * 0.4 * last.x[j] * (last.x[j] ** 2 + 1e-8) ** -0.8, 5);
  });
});

test("zero data give zero", () => {
  const zero = new Float64Array(30);
  for (const iterates of [
    kPocs(rows, zero, { nonzeros: 2 }),
    grades(rows, zero, { nonzeros: 2 }),
    dcLasso(rows, zero, { lambda: 1, anneal: true }),
    penalisedIrls(rows, zero, { lambda: 1 }),
    chartrandYin(rows, zero),
  ]) {
    const { last, status } = run(iterates);
    expect([norm(last.x), status]).toEqual([0, "converged"]);
  }
});

test("errors name the argument", () => {
  expect(() => kPocs(rows, b, { nonzeros: 51 })).toThrow(/^nonzeros/);
  expect(() => run(grades(rows, b, { nonzeros: 3, gamma: 0.1 }))).toThrow(/^gamma: .*diverges/);
  expect(() => dcLasso(rows, b, { lambda: 1, penalty: "log", p: 0.5 })).toThrow(/^p/);
  expect(() => penalisedIrls(rows, b, { lambda: 0 })).toThrow(/^lambda/);
  expect(() => chartrandYin([[1], [1]], [1, 2])).toThrow(InfeasibleError);
  expect(() => fMeasure([1], [1, 0])).toThrow(/^x/);
});

test("fMeasure is the harmonic mean of precision and recall", () => {
  expect(fMeasure([1, -1, 1e-4, 0], [2, 0, 0, 5])).toBeCloseTo(2 / (3 + 2), 15);
  expect(fMeasure([1, -1, 1e-4, 0], [2, 0, 0, 5], { threshold: 1e-3 })).toBe(0.5);
  expect([fMeasure([0], [0]), fMeasure([0], [1])]).toEqual([1, 0]);
});

test("the support trial has the stated noise, and is easy without it", () => {
  const { A, signal, noiseNorm } = snrInstance(
    { rows: 4000, columns: 5, nonzeros: 2, snr: 10 },
    new Random(1),
  );
  expect(20 * Math.log10(norm(times(A, signal)) / noiseNorm)).toBeCloseTo(10, 0);
  const easy = { rows: 40, columns: 60, nonzeros: 2, snr: 60 };
  expect(supportTrial({ ...easy, method: "lq", grid: [5, 1e9] }, 1)).toEqual([1, 0]);
});
