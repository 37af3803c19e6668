import { afterEach, describe, expect, it } from "vitest";
import { InputError, LimitError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import { traitsOf } from "../../lib/src/linalg/check-operator.js";
import { heap, useKernels } from "../../lib/src/linalg/kernels/heap.js";
import { throughFullProducts } from "../../lib/src/linalg/listed-products.js";
import { times, transposedTimes } from "../../lib/src/linalg/operator.js";
import { dct, partialDct } from "../../lib/src/transforms/index.js";

const range = (n: number) => Array.from({ length: n }, (_, k) => k);
const inner = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const noise = (n: number, seed: number) => new Random(seed).normals(n);

function entry(n: number, k: number, j: number): number {
  return Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * ((k * (2 * j + 1)) % (4 * n))) / (2 * n));
}

function gap(a: Float64Array, b: ArrayLike<number>): number {
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);
}

function expectDefinition(n: number, rows: number[], A = partialDct(n, rows)): void {
  const x = noise(n, n);
  const y = noise(rows.length, n + 1);
  const forward = rows.map((k) => x.reduce((sum, value, j) => sum + value * entry(n, k, j), 0));
  const backward = x.map((_, j) => rows.reduce((sum, k, i) => sum + y[i] * entry(n, k, j), 0));
  expect(gap(times(A, x), forward), `forward, n = ${n}`).toBeLessThan(1e-12);
  expect(gap(transposedTimes(A, y), backward), `transposed, n = ${n}`).toBeLessThan(1e-12);
}

afterEach(() => useKernels("simd"));

describe.each(["simd", "plain"] as const)("with %s kernels", (mode) => {
  it("the DCT is its defining sum for n = 1 … 70, some primes and their doubles", () => {
    useKernels(mode);
    for (const n of [...range(71).slice(1), 127, 257, 514, 1009]) expectDefinition(n, range(n), dct(n));
  });

  it.each([9, 1000, 3375, 4096, 8192, 10007, 2 * 3 ** 8, 36000, 2 ** 16])(
    "rows come in the order given, n = %i",
    (n) => {
      useKernels(mode);
      expectDefinition(n, [n - 1, 0, n >> 1, 3, n - 3, 1]);
    },
  );
});

describe.each([
  ["the DCT's own", (A) => traitsOf(A).sparseProducts],
  ["the general", throughFullProducts],
])("%s products on listed columns", (_, productsOf) => {
  it.each([6, 14, 64, 250])("are the defining sums, n = %i", (n) => {
    const rows = range(n).filter((k) => k % 3 !== 1);
    const products = productsOf(partialDct(n, rows));
    const [indices, values, image] = [new Int32Array(n), new Float64Array(n), new Float64Array(rows.length)];
    // The second list shows that the first leaves nothing behind.
    for (const listed of [[n - 1, 0, 3], [2]]) {
      indices.set(listed);
      values.set(noise(listed.length, n));
      products.apply(listed.length, indices, values, image);
      const forward = rows.map((k) => listed.reduce((sum, j, c) => sum + values[c] * entry(n, k, j), 0));
      expect(gap(image, forward)).toBeLessThan(1e-12);

      const y = noise(rows.length, n + 1);
      const backward = range(n).map((j) => rows.reduce((sum, k, i) => sum + y[i] * entry(n, k, j), 0));
      const count = products.applyTransposed(y, 0.5, listed.length, indices, values);
      const found = Array.from(indices.subarray(0, count));
      expect(found.slice(0, listed.length)).toEqual(listed);
      expect(found.slice(listed.length).sort((a, b) => a - b)).toEqual(
        range(n).filter((j) => Math.abs(backward[j]) > 0.5 && !listed.includes(j)),
      );
      expect(
        gap(
          values.subarray(0, count),
          found.map((j) => backward[j]),
        ),
      ).toBeLessThan(1e-12);
    }
  });
});

it.each([4096, 12345, 5 ** 6, 30030, 86400, 2 ** 18])(
  "the transpose is the adjoint and the inverse, n = %i",
  (n) => {
    const x = noise(n, 1);
    const A = partialDct(
      n,
      range(n)
        .filter((k) => k % 3 === 1)
        .reverse(),
    );
    const y = noise(A.rows, 2);
    expect(inner(times(A, x), y)).toBeCloseTo(inner(x, transposedTimes(A, y)), 9);
    const C = dct(n);
    expect(gap(transposedTimes(C, times(C, x)), x)).toBeLessThan(1e-13);
    expect(gap(x, noise(n, 1))).toBe(0);
  },
);

it.each([2048, 4096, 5003, 6000, 2 ** 15])(
  "one operator gives the same in kernels and twins, n = %i",
  (n) => {
    const C = dct(n);
    const x = noise(n, 3);
    const [forward, backward] = [times(C, x), transposedTimes(C, x)];
    useKernels("plain");
    expect(gap(times(C, x), forward)).toBeLessThan(1e-13);
    expect(gap(transposedTimes(C, x), backward)).toBeLessThan(1e-13);
  },
);

it("takes no rows, and does not carry a NaN into the next call", () => {
  expectDefinition(12, []);
  for (const n of [15, 16, 20]) {
    const C = dct(n);
    expect(times(C, new Float64Array(n).fill(Number.NaN))[0]).toBeNaN();
    expectDefinition(n, range(n), C);
  }
});

it("does not grow kernel memory over thousands of operators, and an early one still works", () => {
  const early = dct(101);
  const churn = (count: number) => {
    for (let trial = 0; trial < count; trial++) {
      const n = 500 + (trial % 20);
      times(dct(n), new Float64Array(n));
    }
  };
  // The heap's budget remembers the large operators above until it next pages out.
  churn(1000);
  useKernels("simd");
  const before = heap().length;
  churn(2000);
  expect(heap().length).toBe(before);
  expectDefinition(101, range(101), early);
});

it.each([
  [() => dct(0), InputError, /n.*1 or more/],
  [() => dct(2.5), InputError, /n.*2\.5/],
  [() => dct(2 ** 24 + 1), LimitError, /n.*past the limit/],
  [() => partialDct(8, [1, 5, 1]), InputError, /rows.*entries 0 and 2 are both 1/],
  [() => partialDct(8, [0, 8]), InputError, /rows.*entry 1.*0 to 7, but is 8/],
  [() => partialDct(8, [-1]), InputError, /rows.*is -1/],
  [() => partialDct(8, [0.5]), InputError, /rows.*is 0\.5/],
  [() => partialDct(8, 3 as never), InputError, /rows.*must be a list/],
  [() => partialDct(8, null as never), InputError, /rows.*must be a list/],
  [() => times(dct(8), new Float64Array(7)), InputError, /x.*length 7.*8 columns/],
  [() => transposedTimes(partialDct(8, [1, 2]), new Float64Array(8)), InputError, /y.*length 8.*2 rows/],
  [() => dct(8).apply(new Float64Array(8), new Float64Array(9)), InputError, /out.*length 9/],
])("refuses bad input, case %#", (call, type, message) => {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});
