import { afterEach, describe, expect, it } from "vitest";
import { DenseMatrix } from "../../lib/src/linalg/dense.js";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";
import { times } from "../../lib/src/linalg/operator.js";
import { blur } from "../../lib/src/transforms/index.js";
import { expectEntries, gap, noise } from "./operators.js";

const BOUNDARIES = ["reflect", "wrap", "constant"] as const;
type Boundary = (typeof BOUNDARIES)[number];

/** Walks back into the image one side at a time. */
function inside(i: number, size: number, boundary: Boundary): number {
  if (i >= 0 && i < size) return i;
  if (boundary === "constant") return Number.NaN;
  if (boundary === "wrap") return inside(i < 0 ? i + size : i - size, size, boundary);
  return inside(i < 0 ? -1 - i : 2 * size - 1 - i, size, boundary);
}

function matrixOf(rows: number, columns: number, kernel: DenseMatrix, boundary: Boundary): DenseMatrix {
  const matrix = new DenseMatrix(rows * columns, rows * columns);
  for (let k = 0; k < matrix.rows; k++) {
    kernel.data.forEach((weight, t) => {
      const i = Math.floor(k / columns) + (kernel.rows >> 1) - Math.floor(t / kernel.columns);
      const j = (k % columns) + (kernel.columns >> 1) - (t % kernel.columns);
      const pixel = inside(i, rows, boundary) * columns + inside(j, columns, boundary);
      if (pixel >= 0) matrix.row(k)[pixel] += weight;
    });
  }
  return matrix;
}

afterEach(() => useKernels("simd"));

describe.each(BOUNDARIES)("with boundary %s", (boundary) => {
  it.each(["simd", "plain"] as const)("blur is the defining sum with %s kernels", (mode) => {
    useKernels(mode);
    // The largest kernels go through the FFT, on the larger images.
    for (const [rows, columns] of [
      [1, 1],
      [1, 9],
      [8, 1],
      [2, 3],
      [12, 15],
      [13, 14],
      [3, 40],
    ]) {
      for (const [height, width] of [
        [1, 1],
        [2, 2],
        [1, 6],
        [5, 4],
        [12, 11],
        [27, 32],
      ]) {
        const [column, row] = [noise(height, 1), noise(width, 2)];
        const separable = DenseMatrix.from(height, width, (i, j) => (column[i] * row[j]) / width);
        for (const kernel of [new DenseMatrix(height, width, noise(height * width)), separable]) {
          const matrix = matrixOf(rows, columns, kernel, boundary);
          const label = `${height} × ${width} on ${rows} × ${columns}`;
          expectEntries(blur(rows, columns, kernel, { boundary }), (i, j) => matrix.get(i, j), label);
        }
      }
    }
  });

  it("a kernel that is only nearly separable, or zero, is taken as it is", () => {
    for (const data of [Float64Array.of(1, 2, 2, 4 + 1e-9), new Float64Array(4)]) {
      const kernel = new DenseMatrix(2, 2, data);
      const matrix = matrixOf(4, 5, kernel, boundary);
      expectEntries(blur(4, 5, kernel, { boundary }), (i, j) => matrix.get(i, j));
    }
  });
});

// From scipy.ndimage: convolve(x, [[1, 2], [3, 5]], mode) and gaussian_filter(x, 0.9, mode).
const x = Float64Array.of(1, 4, 2, 8, 5, 7);
const SCIPY = {
  reflect: [
    [38.0, 43.0, 37.0, 76.0, 63.0, 77.0],
    [3.53181360237, 3.80646702965, 3.76801532027, 5.46818639763, 5.19353297035, 5.23198467973],
  ],
  wrap: [
    [38.0, 43.0, 35.0, 61.0, 56.0, 64.0],
    [4.41207981562, 4.43081935588, 4.41832632904, 4.58792018438, 4.56918064412, 4.58167367096],
  ],
  constant: [
    [38.0, 43.0, 24.0, 55.0, 46.0, 35.0],
    [1.85025745579, 2.49139686797, 1.93309654567, 2.57088712379, 3.16769862826, 2.48804803391],
  ],
};

it.each(BOUNDARIES)("matches SciPy with boundary %s", (boundary) => {
  const options = boundary === "reflect" ? {} : { boundary };
  const [convolved, smoothed] = SCIPY[boundary];
  expect(
    gap(
      times(
        blur(
          2,
          3,
          [
            [1, 2],
            [3, 5],
          ],
          options,
        ),
        x,
      ),
      convolved,
    ),
  ).toBeLessThan(1e-13);
  expect(gap(times(blur(2, 3, 0.9, options), x), smoothed)).toBeLessThan(1e-10);
});

it("a Gaussian of no width changes nothing, and a very wide one leaves the mean", () => {
  expect(times(blur(2, 3, 0), x)).toEqual(x);
  expect(
    gap(
      times(blur(2, 3, 1e4), x),
      x.map(() => 4.5),
    ),
  ).toBeLessThan(1e-6);
});

it("does not carry a NaN into the next call", () => {
  for (const A of [blur(20, 21, 1), blur(60, 61, 9)]) {
    const ones = new Float64Array(A.columns).fill(1);
    expect(
      times(
        A,
        ones.map(() => Number.NaN),
      )[0],
    ).toBeNaN();
    expect(gap(times(A, ones), ones)).toBeLessThan(1e-13);
  }
});

it.each([
  [() => blur(0, 3, 1), /rows.*1 or more/],
  [() => blur(3, 3, -1), /kernel.*0 or more, but is -1/],
  [() => blur(3, 3, Number.NaN), /kernel.*NaN/],
  [() => blur(3, 3, 1e9), /kernel.*past the limit/],
  [() => blur(3, 3, []), /kernel.*empty/],
  [() => blur(3, 3, [[1, Number.NaN]]), /kernel.*row 0, column 1 is NaN/],
  [() => blur(3, 3, 1, { boundary: "nearest" as never }), /boundary.*"reflect", "wrap", "constant"/],
  [() => blur(3, 3, 1, { mode: "wrap" } as never), /mode.*not an option/],
])("refuses bad input, case %#", (call, message) => expect(call).toThrow(message));
