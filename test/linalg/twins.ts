import { expect } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { kernelMode, useKernels } from "../../lib/src/linalg/index.js";
import { heap, open, reserve, stage } from "../../lib/src/linalg/kernels/heap.js";
import { expectClose } from "./matrices.js";

/** Makes `call` at many small sizes on `size` random doubles, by the SIMD kernel and by its twin, and compares all the memory. */
export function expectTwinsAgree(call: (m: number, n: number) => void, size: number, tolerance = 1e-13) {
  const [plain, simd] = (["plain", "simd"] as const).map((mode) => {
    useKernels(mode);
    expect(kernelMode()).toBe(mode);
    const contents = new Random(1).normals(size, 0.5);
    const results: number[] = [];
    for (const m of [0, 1, 3, 4, 9]) {
      for (let n = 0; n <= 21; n++) {
        open();
        expect(stage(contents)).toBe(0);
        reserve(4);
        call(m, n);
        results.push(...heap().subarray(0, size));
      }
    }
    return results;
  });
  expectClose(simd, plain, tolerance);
}
