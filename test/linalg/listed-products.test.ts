import { afterEach, expect, test } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { useKernels } from "../../lib/src/linalg/index.js";
import { findLargeKernel } from "../../lib/src/linalg/kernels/select.js";
import { appendLarge } from "../../lib/src/linalg/listed-products.js";
import { expectTwinsAgree } from "./twins.js";

afterEach(() => useKernels("simd"));

test("the kernel that finds large entries agrees with its twin", () => {
  expectTwinsAgree((m, n) => findLargeKernel(n, m, m / 10, 40), 60);
});

test.each(["simd", "plain"] as const)("the %s kernels append what is large or NaN, in order", (mode) => {
  useKernels(mode);
  const source = new Random(1).normals(10_003);
  [source[0], source[4096], source[5000], source[10_002]] = [1, NaN, -Infinity, NaN];
  for (const level of [0, 1, 3, Infinity]) {
    const [indices, values] = [new Int32Array(source.length + 2), new Float64Array(source.length + 2)];
    const count = appendLarge(source, level, 2, indices, values);
    const expected = [...source.keys()].filter((j) => Number.isNaN(source[j]) || Math.abs(source[j]) > level);
    expect([...indices.subarray(2, count)]).toEqual(expected);
    expect([...values.subarray(2, count)]).toEqual(expected.map((j) => source[j]));
  }
});
