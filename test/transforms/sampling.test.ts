import { describe, expect, it } from "vitest";
import { DenseMatrix } from "../../lib/src/linalg/dense.js";
import { times } from "../../lib/src/linalg/operator.js";
import { sum, supportOf } from "../../lib/src/linalg/vector.js";
import { partialFourier, pixelMask, radialMask, randomMask } from "../../lib/src/transforms/index.js";
import { expectEntries, gap, noise, phase } from "./operators.js";

describe.each([
  [1, 1],
  [1, 8],
  [7, 1],
  [2, 2],
  [6, 8],
  [9, 14],
  [11, 5],
])("on %i × %i", (rows, columns) => {
  const n = rows * columns;
  const some = noise(n).map((value, k) => (k === n - 1 || (k > 0 && value > 0) ? -value : 0));
  const masks = [some, some.map(() => 1)].map((data) => new DenseMatrix(rows, columns, data));

  it("partialFourier is the defining sum, for a lopsided mask and a full one", () => {
    for (const mask of masks) {
      const marked = supportOf(mask.data);
      const A = partialFourier(mask);
      expect([A.rows, A.columns]).toEqual([2 * marked.length, n]);
      expectEntries(A, (i, p) => {
        const angle = -phase(rows, columns, marked[i % marked.length], p);
        return (i < marked.length ? Math.cos(angle) : Math.sin(angle)) / Math.sqrt(n);
      });
    }
  });

  it("pixelMask keeps the marked pixels", () => {
    const marked = supportOf(some);
    expect(pixelMask(masks[0]).rows).toBe(marked.length);
    expectEntries(pixelMask(masks[0]), (i, p) => Number(marked[i] === p));
  });
});

it("partialFourier matches NumPy, for a mask of booleans", () => {
  const A = partialFourier([
    [true, true, false],
    [false, false, true],
  ]);
  // numpy.fft.fft2([[1, 4, 2], [8, 5, 7]], norm="ortho")[mask]
  const expected = [11.02270384252, 0.0, -1.63299316186, 0.0, 0.0, Math.SQRT2];
  expect(gap(times(A, Float64Array.of(1, 4, 2, 8, 5, 7)), expected)).toBeLessThan(1e-10);
});

describe("radialMask", () => {
  it("draws the axes and the diagonals for four lines", () => {
    const expected = DenseMatrix.from(7, 7, (i, j) => Number(i === 0 || j === 0 || i === j || i + j === 7));
    expect(radialMask(7, 7, 4)).toEqual(expected);
    expect([...radialMask(2, 4, 1).data]).toEqual([1, 1, 0, 1, 0, 0, 0, 0]);
  });

  it("takes 3.8% of 256 × 256 for ten lines", () => {
    expect(sum(radialMask(256, 256, 10).data) / 256 ** 2).toBeCloseTo(0.038, 3);
  });

  it.each([
    [32, 32, 7],
    [31, 48, 6],
    [64, 9, 5],
    [1, 12, 3],
    [12, 1, 2],
  ])("is symmetric, and lies along its lines, at %i × %i with %i", (rows, columns, lines) => {
    const mask = radialMask(rows, columns, lines);
    expect(mask.get(0, 0)).toBe(1);
    expect(
      DenseMatrix.from(rows, columns, (i, j) => mask.get((rows - i) % rows, (columns - j) % columns)),
    ).toEqual(mask);
    const signed = (k: number, size: number) => (2 * k > size ? k - size : k);
    for (const k of supportOf(mask.data)) {
      const [i, j] = [signed(Math.floor(k / columns), rows), signed(k % columns, columns)];
      const distances = Array.from({ length: lines }, (_, line) => {
        const [down, across] = [
          rows * Math.sin((Math.PI * line) / lines),
          columns * Math.cos((Math.PI * line) / lines),
        ];
        return Math.abs(i * across - j * down) / Math.hypot(down, across);
      });
      expect(Math.min(...distances)).toBeLessThanOrEqual(0.5);
    }
  });
});

describe("randomMask", () => {
  it("takes the share exactly, and follows its seed", () => {
    for (const decay of [0, 2, 1e300]) {
      const counts = [1e-9, 0.25, 1].map((share) => sum(randomMask(20, 30, share, { decay }).data));
      expect(counts).toEqual([1, 150, 600]);
    }
    expect(randomMask(9, 9, 0.5, { seed: 3 })).toEqual(randomMask(9, 9, 0.5, { seed: 3 }));
    expect(randomMask(9, 9, 0.5, { seed: 3 })).not.toEqual(randomMask(9, 9, 0.5, { seed: 4 }));
  });

  it.each([0, 2])("draws in proportion to the weights for decay %i", (decay) => {
    const trials = 4000;
    const weights = Float64Array.of(0, 1, 2, 3, 2, 1).map((cycles) => (1 + cycles) ** -decay);
    const shares = new Float64Array(6);
    for (let seed = 0; seed < trials; seed++)
      shares[randomMask(1, 6, 1 / 6, { seed, decay }).data.indexOf(1)] += 1 / trials;
    // Five standard errors.
    expect(
      gap(
        shares,
        weights.map((weight) => weight / sum(weights)),
      ),
    ).toBeLessThan(2.5 / Math.sqrt(trials));
  });

  it("holds the zero frequency when asked", () => {
    for (let seed = 0; seed < 20; seed++) {
      const { data } = randomMask(10, 10, 0.05, { seed, zeroFrequency: true });
      expect([data[0], sum(data)]).toEqual([1, 5]);
    }
  });
});

it.each([
  [() => partialFourier([[0, 0]]), /mask.*0 everywhere/],
  [() => pixelMask([[false]]), /mask.*0 everywhere/],
  [() => partialFourier([]), /mask.*empty/],
  [() => partialFourier([[1, Number.NaN]]), /mask.*row 0, column 1 is NaN/],
  [() => pixelMask([[1, 0], [1]]), /mask.*row 1 has 1 entries/],
  [() => radialMask(8, 8, 0), /lines.*1 or more/],
  [() => radialMask(8, 8, 1e9), /lines.*past the limit/],
  [() => randomMask(8, 8, 25), /share.*\(0, 1\], but is 25/],
  [() => randomMask(8, 8, 0), /share.*is 0/],
  [() => randomMask(8, 8, 0.5, { seed: 0.5 }), /seed.*0\.5/],
  [() => randomMask(8, 8, 0.5, { decay: -1 }), /decay.*-1/],
  [() => randomMask(8, 8, 0.5, { zeroFrequency: 1 as never }), /zeroFrequency.*true or false/],
])("refuses bad input, case %#", (call, message) => expect(call).toThrow(message));
