import { expect, test } from "vitest";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { Random, recover } from "../../lib/src/index.js";
import { heap } from "../../lib/src/linalg/kernels/heap.js";

test("10,000 solves in one synchronous loop leave memory flat", () => {
  const { A, b, noiseNorm } = gaussianInstance(
    { rows: 12, columns: 30, nonzeros: 2, sigma: 0.01 },
    new Random(1),
  );
  const solve = (count) => {
    for (let i = 0; i < count; i++) recover(A, b, { epsilon: noiseNorm });
    return { kernel: heap().length, resident: process.memoryUsage().rss };
  };
  // V8's own heaps take about this long to reach their full size.
  const before = solve(15_000);
  const after = solve(10_000);
  expect(after.kernel).toBeLessThanOrEqual(1.1 * before.kernel);
  expect(after.resident - before.resident).toBeLessThan(30 * 2 ** 20);
});
