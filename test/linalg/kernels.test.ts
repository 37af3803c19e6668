import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { LimitError } from "../../lib/src/core/errors.js";
import {
  cholesky,
  columnGram,
  kernelMode,
  multiply,
  pin,
  rowGram,
  singularValues,
  times,
  useKernels,
} from "../../lib/src/linalg/index.js";
import {
  addRowsKernel,
  axpyKernel,
  dotKernel,
  gemvKernel,
  rotateKernel,
} from "../../lib/src/linalg/kernels/blas.js";
import { addSquaresKernel } from "../../lib/src/linalg/kernels/coarse.js";
import {
  addOuterKernel,
  choleskySolveKernel,
  gaussJordanKernel,
  reflectRowsKernel,
  rotateRowsKernel,
} from "../../lib/src/linalg/kernels/factor.js";
import { gradientTransposedKernel, shrinkGradientKernel } from "../../lib/src/linalg/kernels/gradient.js";
import { Block, heap, open, reserve } from "../../lib/src/linalg/kernels/heap.js";
import { addMomentsKernel, posteriorKernel } from "../../lib/src/linalg/kernels/moments.js";
import {
  removeColumnKernel,
  solveUpperKernel,
  solveUpperTransposedKernel,
} from "../../lib/src/linalg/kernels/triangle.js";
import { expectClose, gaussian, positiveDefinite, reference } from "./matrices.js";
import { expectTwinsAgree } from "./twins.js";

afterEach(() => {
  vi.unstubAllGlobals();
  useKernels("simd");
});

describe("a SIMD kernel and its plain twin leave the same memory", () => {
  // Odd addresses and a stride wider than the rows; comparing all memory catches stray writes.
  const [x, y, a, stride, size] = [1, 51, 101, 23, 700];
  const triangle = (n: number): number => {
    for (let i = 0; i < n; i++) heap()[a + i * stride + i] = 2 + i;
    return a;
  };
  const calls: Record<string, (m: number, n: number) => void> = {
    dot: (_, n) => heap().fill(dotKernel(n, x, y), 0, 1),
    axpy: (_, n) => axpyKernel(n, 0.7, x, y),
    rotate: (_, n) => rotateKernel(n, 0.6, -0.8, x, y),
    gemv: (m, n) => gemvKernel(m, n, a, stride, x, y),
    addRows: (m, n) => addRowsKernel(m, n, 0.7, a, stride, y, x),
    addOuter: (m, n) => addOuterKernel(m, n, 0.7, x, y, a, stride),
    reflectRows: (m, n) => reflectRowsKernel(m, n, 0.7, x, a, stride, size),
    rotateRows: (m, n) => rotateRowsKernel(m, n, x, a),
    addSquares: (_, n) => addSquaresKernel(n, x, y),
    solveUpper: (_, n) => solveUpperKernel(n, triangle(n), stride, x),
    solveUpperTransposed: (_, n) => solveUpperTransposedKernel(n, triangle(n), stride, x),
    removeColumn: (m, n) => removeColumnKernel(n + 1, m % (n + 1), triangle(n + 1), stride, x, y),
    gaussJordan: (m, n) => {
      for (let i = 0; i < n; i++) heap()[a + i * (n + (m % 2)) + i] = 30 + i;
      gaussJordanKernel(n, n + (m % 2), a, x);
      heap().fill(0, x, y);
    },
    addMoments: (m, n) => {
      new Int32Array(heap().buffer).set([2, 0, 1, 1, 2, 0, 0, 2, 1, 0], 2 * y);
      addMomentsKernel(1, m + 1, y, x, n % 9, a, 60, a + 301, n % 2 ? 60 : 0);
    },
    posterior: (m, n) => {
      const order = n % 9;
      for (let i = 0; i < order; i++) heap()[a + i * order + i] = 30 + i;
      heap()[0] = posteriorKernel(order, x, 0.7, m / 4, a, a + 100, a + 200, a + 300);
      heap().fill(0, a + 300, size);
    },
    shrinkGradient: (m, n) => {
      const exponent = [0, 1, 0.5, 0.3][n % 4];
      for (let k = 0; k < 50; k++) heap()[y + k] = 1 + Math.sin(k) / 2;
      shrinkGradientKernel(1 + (m % 5), 1 + (n % 9), n % 2, x, a, m % 2, y, 0.9, exponent, 1.7, 0.8);
    },
    gradientTransposed: (m, n) => gradientTransposedKernel(1 + (m % 5), 1 + (n % 9), a, x),
    choleskySolve: (_, n) => {
      for (let i = 0; i < n; i++) heap()[a + i * n + i] = 2 + i;
      choleskySolveKernel(n, a, x);
    },
  };

  it.each(Object.keys(calls))("%s", (name) => expectTwinsAgree(calls[name], size));
});

describe.each(["simd", "plain"] as const)("%s matrix products", (mode) => {
  const check = (m: number, k: number, n: number): void => {
    const [A, B] = [gaussian(m, k, 1), gaussian(k, n, 2)];
    const expected = reference(A).mmul(reference(B)).to1DArray();
    for (const transposeLeft of [false, true]) {
      for (const transposeRight of [false, true]) {
        const C = multiply(transposeLeft ? A.transposed() : A, transposeRight ? B.transposed() : B, {
          transposeLeft,
          transposeRight,
        });
        expectClose(C.data, expected);
      }
    }
    const gram = reference(B).transpose().mmul(reference(B)).to1DArray();
    expectClose(columnGram(B).data, gram);
    expectClose(rowGram(B.transposed()).data, gram);
  };

  it("agree with ml-matrix at small sizes and across each panel's edge", () => {
    useKernels(mode);
    const side = fc.integer({ min: 1, max: 13 });
    fc.assert(fc.property(side, side, side, check), { seed: 1 });
    check(131, 259, 67);
    check(5, 3, 519);
  });

  it("may overwrite a factor, and refuse mismatched shapes", () => {
    useKernels(mode);
    const A = gaussian(5, 5);
    const expected = reference(A).mmul(reference(A)).to1DArray();
    expectClose(multiply(A, A, { out: A }).data, expected);
    expect(() => multiply(A, gaussian(4, 5))).toThrow(/cannot multiply/);
    expect(() => multiply(A, A, { out: gaussian(4, 5) })).toThrow(/^out/);
  });
});

describe("kernel memory", () => {
  it("keeps a block's contents through paging and a change of kernels", () => {
    const A = positiveDefinite(9);
    const x = gaussian(9, 1).data;
    const [factor, pinned, block] = [cholesky(A), pin(A), new Block(3)];
    open(block);
    heap().set([1, 2, 3], block.address);
    for (const evict of [() => open(new Block(2 ** 23)), () => useKernels("plain")]) {
      evict();
      expect(block.address).toBe(-1);
      const b = times(pinned, x);
      factor.solve(b, b);
      expectClose(b, x);
      open(block);
      expectClose(heap().subarray(block.address, block.address + 3), [1, 2, 3], 0);
    }
  });

  it("does not grow with the number of dropped blocks", async () => {
    // A heap of its own: the budget remembers the large block of the test above.
    vi.resetModules();
    const { Block, heap, open } = await import("../../lib/src/linalg/kernels/heap.js");
    for (let i = 0; i < 500; i++) open(new Block(100_000));
    expect(heap().length).toBeLessThan(2 ** 22);
  });

  it("reuses a discarded block's room, and keeps its neighbours' contents", () => {
    const [below, kept, above, next] = [1, 2, 3, 4].map(
      (value) => new Block(100, new Float64Array(100).fill(value)),
    );
    open(below, kept, above);
    const room = above.address;
    below.discard();
    above.discard();
    open(next, kept);
    expect(next.address).toBe(room);
    expect(heap().slice(kept.address, kept.address + 100)).toEqual(new Float64Array(100).fill(2));
  });

  it("refuses more than WebAssembly can address", () => {
    open();
    expect(() => reserve(2 ** 30)).toThrow(LimitError);
  });

  const failing = {
    Module: WebAssembly.Module,
    Memory: WebAssembly.Memory,
    Instance: class {
      constructor() {
        throw new RangeError("Out of memory");
      }
    },
  };
  it.each([
    ["is absent", undefined],
    ["cannot start", failing],
  ])("is plain where WebAssembly %s", (_, stub) => {
    const A = gaussian(12, 7);
    const expected = singularValues(A);
    vi.stubGlobal("WebAssembly", stub);
    useKernels("simd");
    expect(kernelMode()).toBe("plain");
    expectClose(singularValues(A), expected);
  });
});
