import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { InputError, LimitError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";
import { times, transposedTimes } from "../../lib/src/linalg/operator.js";
import { distance, dot, maxAbs } from "../../lib/src/linalg/vector.js";
import { wavelet, wavelet2d } from "../../lib/src/transforms/index.js";
import { bandRows } from "../../lib/src/transforms/wavelet.js";

const reference: { signal: number[]; coefficients: number[][]; image: number[]; bands: number[][] } =
  JSON.parse(readFileSync(new URL("wavelet-reference.json", import.meta.url), "utf8"));
const side = fc.integer({ min: 1, max: 37 });
const options = fc.record({ vanishingMoments: fc.integer({ min: 1, max: 10 }), levels: fc.nat(7) });
const runs = { seed: 1, numRuns: 300 };

afterEach(() => useKernels("simd"));

describe.each(["simd", "plain"] as const)("wavelets with %s kernels", (mode) => {
  it("match PyWavelets for db1 to db10", () => {
    useKernels(mode);
    for (let vanishingMoments = 1; vanishingMoments <= 10; vanishingMoments++) {
      const found = times(wavelet(8, { vanishingMoments, levels: 2 }), Float64Array.from(reference.signal));
      expect(distance(found, Float64Array.from(reference.coefficients[vanishingMoments - 1]))).toBeLessThan(
        1e-12,
      );
    }
  });

  it("match PyWavelets band by band in two dimensions", () => {
    useKernels(mode);
    const W = wavelet2d(4, 8, { levels: 2 });
    const coefficients = times(W, Float64Array.from(reference.image));
    expect(W.bands.slice(0, 4).map((band) => band.kind)).toEqual([
      "approximation",
      "horizontal",
      "vertical",
      "diagonal",
    ]);
    for (const [k, expected] of reference.bands.entries()) {
      const found = bandRows(coefficients, 8, W.bands[k]).flatMap((row) => [...row]);
      expect(found).toEqual(expected.map((value) => expect.closeTo(value, 11)));
    }
  });

  it("are orthonormal at any size", () => {
    useKernels(mode);
    const property = fc.property(side, side, options, (rows, columns, chosen) => {
      const W = wavelet2d(rows, columns, chosen);
      const [x, y] = [1, 2].map((seed) => new Random(seed).normals(rows * columns));
      expect(distance(transposedTimes(W, times(W, x)), x)).toBeLessThan(1e-12);
      expect(dot(times(W, x), y)).toBeCloseTo(dot(x, transposedTimes(W, y)), 11);
    });
    fc.assert(property, runs);
  });
});

describe("wavelets", () => {
  it("agree between the kernels and their twins, and have bands that tile the coefficients", () => {
    const property = fc.property(side, side, options, (rows, columns, chosen) => {
      const W = wavelet2d(rows, columns, chosen);
      const x = new Random(3).normals(rows * columns);
      useKernels("simd");
      const fast = times(W, x);
      useKernels("plain");
      expect(distance(times(W, x), fast)).toBeLessThan(1e-12);
      const covers = new Float64Array(x.length);
      for (const row of W.bands.flatMap((band) => bandRows(covers, columns, band)))
        row.set(row.map((count) => count + 1));
      expect(covers.every((count) => count === 1)).toBe(true);
    });
    fc.assert(property, { ...runs, numRuns: 100 });
  });

  it("annihilate polynomials of degree below their vanishing moments", () => {
    for (let vanishingMoments = 1; vanishingMoments <= 10; vanishingMoments++) {
      const x = Float64Array.from({ length: 64 }, (_, k) => (k / 16 - 1.7) ** (vanishingMoments - 1));
      const inner = times(wavelet(64, { vanishingMoments, levels: 1 }), x).subarray(38, 58);
      expect(maxAbs(inner)).toBeLessThan(1e-11);
    }
  });

  it("carry an odd sample with the approximation, and stop at one coefficient", () => {
    expect(times(wavelet(3, { vanishingMoments: 1, levels: 1 }), Float64Array.of(1, 1, 7))[1]).toBe(7);
    expect(wavelet(3, { levels: 9 }).bands).toEqual([
      { kind: "approximation", level: 2, start: 0, length: 1 },
      { kind: "detail", level: 2, start: 1, length: 1 },
      { kind: "detail", level: 1, start: 2, length: 1 },
    ]);
  });

  it("refuse bad input", () => {
    expect(() => wavelet(0)).toThrow(InputError);
    expect(() => wavelet(8, { vanishingMoments: 11 })).toThrow(/vanishingMoments.*at most 10/);
    expect(() => wavelet2d(4, 4, { levels: 1.5 })).toThrow(/levels/);
    expect(() => wavelet2d(1e5, 1e5)).toThrow(LimitError);
    expect(() => wavelet(4).apply(new Float64Array(3), new Float64Array(4))).toThrow(/length 3/);
  });
});
