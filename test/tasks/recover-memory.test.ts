import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { Random, recover } from "../../lib/src/index.js";
import { heap } from "../../lib/src/linalg/kernels/heap.js";

const MIB = 2 ** 20;

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/**
 * Garbage that awaits V8's next full collection comes to tens of MiB, so it is collected first.
 * That runs no finalizer: what only a finalizer would free still counts.
 */
function memoryInUse() {
  collectGarbage();
  // Dead buffers are freed in the background, and a second collection waits for that.
  collectGarbage();
  const { heapUsed, external, rss } = process.memoryUsage();
  return { kernel: heap().length, live: heapUsed + external, resident: rss };
}

test("10,000 solves in one synchronous loop leave memory flat", () => {
  const { A, b, noiseNorm } = gaussianInstance(
    { rows: 12, columns: 30, nonzeros: 2, sigma: 0.01 },
    new Random(1),
  );
  const solve = (count) => {
    for (let i = 0; i < count; i++) recover(A, b, { epsilon: noiseNorm });
    return memoryInUse();
  };
  // V8's own heaps take about this long to reach their full size.
  const before = solve(15_000);
  const after = solve(10_000);
  expect(after.kernel).toBeLessThanOrEqual(1.1 * before.kernel);
  expect(after.live - before.live).toBeLessThan(2 * MIB);
  expect(after.resident - before.resident).toBeLessThan(30 * MIB);
});
