import { afterEach, describe, expect, it } from "vitest";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";
import { times, transposedTimes } from "../../lib/src/linalg/operator.js";
import { cosineBasis } from "../../lib/src/transforms/dct2d.js";
import { fourierBasis } from "../../lib/src/transforms/fourier-basis.js";
import { dct2d, gradient } from "../../lib/src/transforms/index.js";
import { expectEntries, gap, noise, phase } from "./operators.js";

const sides = [1, 2, 3, 4, 5, 6, 7, 9];
const SIZES = [
  ...sides.flatMap((rows) => sides.map((columns) => [rows, columns])),
  [11, 45],
  [50, 14],
  [1, 256],
  [75, 1],
];

const wave = (n: number, k: number, j: number): number =>
  Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * k * (2 * j + 1)) / (2 * n));
const cosineEntry = (rows: number, columns: number) => (k: number, p: number) =>
  wave(rows, Math.floor(k / columns), Math.floor(p / columns)) * wave(columns, k % columns, p % columns);
const hartleyEntry = (rows: number, columns: number) => (k: number, p: number) =>
  Math.sqrt(2 / (rows * columns)) * Math.cos(phase(rows, columns, k, p) - Math.PI / 4);

afterEach(() => useKernels("simd"));

describe.each([
  ["dct2d", dct2d, cosineEntry],
  ["fourierBasis", fourierBasis, hartleyEntry],
])("%s", (_, make, entryOf) => {
  it.each(["simd", "plain"] as const)("is its defining sum with %s kernels", (mode) => {
    useKernels(mode);
    for (const [rows, columns] of SIZES)
      expectEntries(make(rows, columns), entryOf(rows, columns), `${rows} × ${columns}`);
  });

  it.each([
    [256, 128],
    [270, 250],
    [131, 203],
    [3, 6000],
    [4099, 2],
  ])("has the right coefficients and inverse at %i × %i", (rows, columns) => {
    const [A, entry, x] = [make(rows, columns), entryOf(rows, columns), noise(rows * columns)];
    const y = times(A, x);
    for (const k of [0, columns + 1, 7777, x.length - 2])
      expect(y[k]).toBeCloseTo(
        x.reduce((sum, value, p) => sum + value * entry(k, p), 0),
        10,
      );
    expect(gap(transposedTimes(A, y), x)).toBeLessThan(1e-12);
  });

  it("refuses a bad size", () => {
    expect(() => make(0, 4)).toThrow(/rows.*1 or more/);
    expect(() => make(4, 2.5)).toThrow(/columns.*2\.5/);
    expect(() => make(2 ** 14, 2 ** 14)).toThrow(/image.*past the limit/);
    expect(() => make(1, 2 ** 25)).toThrow(/columns.*past the limit/);
  });
});

describe.each([
  ["reflect", cosineBasis],
  ["wrap", fourierBasis],
] as const)("the gradient with boundary %s", (boundary, basis) => {
  it("takes forward differences down, then across", () => {
    const next = (i: number, size: number) =>
      boundary === "wrap" ? (i + 1) % size : Math.min(i + 1, size - 1);
    for (const [rows, columns] of SIZES.slice(0, 30)) {
      const n = rows * columns;
      expectEntries(gradient(rows, columns, { boundary }), (k, p) => {
        const [i, j] = [Math.floor((k % n) / columns), k % columns];
        const neighbour = k < n ? next(i, rows) * columns + j : i * columns + next(j, columns);
        return Number(p === neighbour) - Number(p === k % n);
      });
    }
  });

  it("has a Laplacian that is diagonal in its basis", () => {
    const [D, U] = [gradient(6, 7, { boundary }), basis(6, 7)];
    const laplacian = (c: Float64Array) => times(U, transposedTimes(D, times(D, transposedTimes(U, c))));
    const [eigenvalues, c] = [laplacian(new Float64Array(42).fill(1)), noise(42)];
    expect(
      gap(
        laplacian(c),
        c.map((value, k) => value * eigenvalues[k]),
      ),
    ).toBeLessThan(1e-12);
  });
});

it("the gradient refuses an unknown boundary or option", () => {
  expect(() => gradient(3, 3, { boundary: "constant" as never })).toThrow(/boundary.*"reflect", "wrap"/);
  expect(() => gradient(3, 3, { mode: "wrap" } as never)).toThrow(/mode.*not an option/);
});
