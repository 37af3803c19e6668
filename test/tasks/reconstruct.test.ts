import { describe, expect, it } from "vitest";
import { imageProblem, sheppLogan } from "../../lib/src/experiments/index.js";
import {
  InfeasibleError,
  InputError,
  Random,
  reconstruct,
  summaryOf,
  transforms,
} from "../../lib/src/index.js";
import { DenseMatrix, times } from "../../lib/src/linalg/index.js";
// Random problems, with the least objective at p = 1 that CVXPY (Clarabel) finds on matrices made by NumPy and SciPy.
import optima from "./image-optima.json";

const { blur, dct2d, identity, partialFourier, pixelMask, radialMask, randomMask, selectRows } = transforms;
const numbers = (text) => text.split(" ").map(Number);
const length = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
const gap = (x, y) => length(Array.from(x, (value, j) => value - y[j]));
const relativeError = (image, truth) => gap(image.data, truth.data) / length(truth.data);

function gradientSizes({ rows, columns, data }) {
  return Array.from(data, (value, k) =>
    Math.hypot(
      k < (rows - 1) * columns ? data[k + columns] - value : 0,
      (k + 1) % columns ? data[k + 1] - value : 0,
    ),
  );
}
const variation = (image, p) => gradientSizes(image).reduce((sum, size) => sum + size ** p, 0);

/** Flat shapes of no symmetry, which reach the edges. */
const shapes = (rows, columns) =>
  DenseMatrix.from(rows, columns, (i, j) => {
    const [y, x] = [i / rows, j / columns];
    if (Math.hypot(x - 0.35, y - 0.4) < 0.22) return 7;
    return x + 2 * y > 2.1 ? 4 : x > 0.7 && y < 0.3 ? 9 : 2;
  });

function fromLines(scene, lines, options = {}, mask = radialMask(scene.rows, scene.columns, lines)) {
  const A = partialFourier(mask);
  return reconstruct(A, times(A, scene.data), { rows: scene.rows, ...options });
}

function operatorOf(kind, weights, rows, columns) {
  if (kind === "matrix") return DenseMatrix.from(weights.length, rows * columns, (i, j) => weights[i][j]);
  if (kind === "fourier") return partialFourier(weights);
  if (kind === "pixels") return pixelMask(weights);
  if (kind !== "dct") return blur(rows, columns, weights, { boundary: kind });
  return selectRows(
    dct2d(rows, columns),
    weights.flat().flatMap((mark, k) => (mark ? [k] : [])),
  );
}

describe.each(optima)("small problem %#, $kind", ({ kind, weights, scene, quarters, options, optimum }) => {
  const [rows, columns] = [scene.length, numbers(scene[0]).length];
  const A = operatorOf(kind, weights.map(numbers), rows, columns);
  const noise = quarters ? numbers(quarters) : [];
  const b = times(A, Float64Array.from(scene.flatMap(numbers))).map(
    (value, i) => value + (noise[i] ?? 0) / 4,
  );

  it.each([1, 0.5])("is feasible and converges at p = %f, and at p = 1 matches CVXPY", (p) => {
    const { image, status, objective, residual } = reconstruct(A, b, { ...options, rows, columns, p });
    const missed = gap(times(A, image.data), b);
    expect(status).toBe("converged");
    expect(missed).toBeLessThanOrEqual(options.epsilon * (1 + 1e-6) || 1e-9 * length(b));
    expect(residual).toBeCloseTo(missed, 9);
    expect(Math.min(...image.data)).toBeGreaterThanOrEqual(options.lower ?? -Infinity);
    expect(Math.max(...image.data)).toBeLessThanOrEqual(options.upper ?? Infinity);
    if (!options.prior) expect(objective / variation(image, p)).toBeCloseTo(1, 5);
    if (p === 1) expect(Math.abs(objective / optimum - 1)).toBeLessThan(1e-4);
  });
});

describe("few measurements", () => {
  it.each([10, 9])("give the 256 × 256 phantom from %i radial lines at the defaults", (lines) => {
    const phantom = sheppLogan(256);
    const { image, status, p } = fromLines(phantom, lines);
    expect({ status, p }).toEqual({ status: "converged", p: 0.5 });
    expect(relativeError(image, phantom)).toBeLessThan(1e-6);
  });

  it("end the search at an exact fit, without its slowest pass", () => {
    const phantom = sheppLogan(128);
    const { image, iterations } = fromLines(phantom, 12);
    expect(relativeError(image, phantom)).toBeLessThan(1e-9);
    expect(iterations).toBeLessThan(500);
  });

  it("give other shapes at an odd size, where total variation fails", () => {
    const scene = shapes(45, 70);
    expect(relativeError(fromLines(scene, 4).image, scene)).toBeLessThan(1e-6);
    expect(relativeError(fromLines(scene, 4, { p: 1 }).image, scene)).toBeGreaterThan(1e-2);
  });

  it.each([
    ["angles", 8],
    ["dct", 0.15],
  ])("give them through %s", (measurement, amount) => {
    const { A, b, score } = imageProblem({ scene: shapes(40, 36), measurement, amount }, 1);
    const { image, status } = reconstruct(A, b, { columns: 36 });
    expect(status).toBe("converged");
    expect(score(image.data)).toBeLessThan(1e-6);
  });

  it("give an image with few wavelet coefficients", () => {
    const random = new Random(2);
    const coefficients = new Float64Array(32 * 32);
    for (const j of random.sample(coefficients.length, 40)) coefficients[j] = random.normal();
    const data = times(transforms.inverse(transforms.wavelet2d(32, 32)), coefficients);
    const scene = { rows: 32, columns: 32, data };
    const { A, b, score } = imageProblem({ scene, measurement: "dct", amount: 0.2 }, 1);
    expect(score(reconstruct(A, b, { rows: 32, prior: "wavelet" }).image.data)).toBeLessThan(1e-6);
  });

  it("take p = 1 for an image that is not sparse, and say so", () => {
    const scene = DenseMatrix.from(80, 80, (i, j) => Math.sin(i / 5) * Math.cos(j / 7 + (i * j) / 900));
    const { A, b } = imageProblem({ scene, measurement: "dct", amount: 0.3 }, 1);
    const [chosen, convex] = [undefined, 1].map((p) => reconstruct(A, b, { rows: 80, p }));
    expect([chosen.p, chosen.status]).toEqual([1, "converged"]);
    expect(chosen.objective / convex.objective).toBeCloseTo(1, 3);
    expect([chosen.notes, convex.notes]).toEqual([[expect.stringContaining("p is 1")], []]);
  });
});

it("fits a noisy signal with as many steps as it has", () => {
  const levels = [0, 3, -1, 2, 6];
  const signal = new Random(1).normals(1000, 0.3).map((noise, j) => noise + levels[Math.floor(j / 200)]);
  const { image, status } = reconstruct(identity(1000), signal, { rows: 1, epsilon: 0.32 * Math.sqrt(1000) });
  expect(status).toBe("converged");
  expect(gradientSizes(image).flatMap((size, j) => (size ? [j + 1] : []))).toEqual([200, 400, 600, 800]);
});

describe("units", () => {
  const scene = shapes(32, 32);
  const F = partialFourier(radialMask(32, 32, 7));

  it.each([
    [1e-150, 1, 0],
    [1e150, 1, 0],
    [1, 1e-12, 0],
    [1e3, 1e9, 0],
    [1, 1, 1e6],
  ])("do not matter: pixels times %d, A times %d, an offset of %d", (unit, gain, offset) => {
    const A = transforms.scale(F, gain);
    const b = times(
      A,
      scene.data.map((value) => unit * value + offset),
    );
    const { image, status } = reconstruct(A, b, { rows: 32 });
    expect(status).toBe("converged");
    expect(relativeError({ data: image.data.map((value) => (value - offset) / unit) }, scene)).toBeLessThan(
      1e-6,
    );
  });
});

describe("a mask without the zero frequency", () => {
  const scene = shapes(32, 32);
  const mask = radialMask(32, 32, 9);
  mask.set(0, 0, 0);
  const mean = scene.data.reduce((sum, value) => sum + value) / 1024;

  it.each([
    ["a mean of 0", {}, mean],
    ["the least mean that a bound allows", { lower: 0 }, 2],
  ])("gives the image with %s", (_, bounds, shift) => {
    const { image, status, notes } = fromLines(scene, 9, bounds, mask);
    expect(status).toBe("converged");
    expect(relativeError(image, { data: scene.data.map((value) => value - shift) })).toBeLessThan(1e-6);
    expect(notes).toEqual([expect.stringContaining("does not measure the image's mean")]);
  });
});

describe("obvious answers", () => {
  it("is black for data of zeros, and the data's mean under a loose bound", () => {
    expect(reconstruct(identity(4), [0, 0, 0, 0], { rows: 2 }).image.to2DArray().flat()).toEqual([
      0, 0, 0, 0,
    ]);
    const { image, objective, status } = reconstruct(identity(4), [1, 2, 3, 6], { rows: 2, epsilon: 10 });
    expect([...image.data, objective, status]).toEqual([3, 3, 3, 3, 0, "converged"]);
  });

  it("is a single pixel's value", () => {
    expect(reconstruct([[2]], [7], { rows: 1 }).image.get(0, 0)).toBeCloseTo(3.5, 12);
  });
});

describe("an unreachable ε", () => {
  const F = partialFourier([[1, 1, 0, 1]]);

  it.each([
    [
      "a pixel measured twice",
      [
        [1, 0],
        [1, 0],
        [0, 1],
      ],
      [1, 3, 5],
      Math.SQRT2,
    ],
    ["an imaginary mean", F, [1, 2, 2, 3, 1, -1], 3],
  ])("names the least residual for %s", (_, A, b, least) => {
    const call = () => reconstruct(A, b, { rows: 1, epsilon: least / 2 });
    expect(call).toThrow(InfeasibleError);
    expect(call).toThrow(
      expect.objectContaining({ argument: "epsilon", smallest: expect.closeTo(least, 6) }),
    );
    expect(reconstruct(A, b, { rows: 1, epsilon: 1.01 * least }).status).toBe("converged");
  });

  it("is refused when the bounds put it out of reach", () => {
    const call = () => reconstruct(identity(4), [0, 1, 5, 1], { rows: 2, upper: 2, epsilon: 1 });
    expect(call).toThrow(InfeasibleError);
    expect(call).toThrow(/between lower and upper\D*3/);
  });
});

describe("bad input", () => {
  const b = [1, 2, 3, 4, 5, 6];

  it.each([
    [{ rows: 2, columns: 2 }, /2 × 2 has 4 pixels, but A has 6 columns/],
    [{ rows: 4 }, /4 does not divide/],
    [{}, /rows.*is needed/],
    [undefined, /rows.*is needed/],
    [{ rows: 2, p: 1.5 }, /^p/],
    [{ rows: 2, epsilon: Number.NaN }, /^epsilon/],
    [{ rows: 2, lower: Number.NaN }, /^lower/],
    [{ rows: 2, prior: "curvelet" }, /^prior/],
    [{ rows: 2, levels: 2 }, /only to the prior "wavelet"/],
    [{ rows: 2, lambda: 1 }, /lambda/],
  ])("refuses %j", (options, message) => {
    const call = () => reconstruct(identity(6), b, options);
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  it("refuses NaN, data of another length, and bounds that cross", () => {
    expect(() => reconstruct(identity(6), b.with(2, Number.NaN), { rows: 2 })).toThrow(/^b.*NaN/);
    expect(() => reconstruct([[1, Number.NaN]], [1], { rows: 1 })).toThrow(/^A.*NaN/);
    expect(() => reconstruct(identity(6), b.slice(1), { rows: 2 })).toThrow(/^b.*5.*6/);
    expect(() => reconstruct(identity(6), b, { rows: 2, lower: 2, upper: 1 })).toThrow(InfeasibleError);
  });
});

describe("a run", () => {
  const scene = shapes(32, 32);
  const A = pixelMask(randomMask(32, 32, 0.3));
  const b = times(A, scene.data);

  it.each([
    ["max-iterations", { maxIterations: 5 }],
    ["stopped", { onIteration: ({ iteration }) => iteration < 5 }],
  ])("that ends as %s still fits the data", (expected, limit) => {
    const { image, status, iterations } = reconstruct(A, b, { rows: 32, p: 1, ...limit });
    expect([status, iterations]).toEqual([expected, 5]);
    expect(gap(times(A, image.data), b)).toBeLessThan(1e-9 * length(b));
  });

  it("shows its images in the caller's units, and changes no input", () => {
    const given = b.slice();
    let last = new Float64Array();
    const onIteration = ({ x }) => {
      last = x.slice();
    };
    const result = reconstruct(A, given, { rows: 32, p: 1, onIteration });
    expect(relativeError({ data: last }, result.image)).toBeLessThan(1e-2);
    expect(given).toEqual(b);
    expect(summaryOf(result)["text/plain"]).toMatch(/^converged.*32 × 32/);
  });
});
