/** A convolution pads the image, filters it and crops it. Its transpose adds the padding back to the pixels it came from. */
import { LimitError } from "../core/errors.js";
import { checkChoice, checkDenseSize, checkNonNegative, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { type MatrixInput, toDense, toMatrix } from "../linalg/input.js";
import { axpyKernel } from "../linalg/kernels/blas.js";
import { fetch, heap, reserve } from "../linalg/kernels/heap.js";
import type { LinearOperator } from "../linalg/operator.js";
import { addScaled, maxAbs, sum, supportOf, type Vector } from "../linalg/vector.js";
import { upTo } from "../numeric/indices.js";
import { BOUNDARIES, type Boundary, OUTSIDE, PaddedAxis } from "./boundary.js";
import { fastLength, isFastLength } from "./fft.js";
import { directFilter, type Filter, spectralFilter } from "./filters.js";
import { checkImageSize, withLengthChecks } from "./shape.js";

export interface BlurOptions {
  /** What lies past the edges: the image mirrored (`"reflect"`, the default), repeated (`"wrap"`), or zeros (`"constant"`). */
  boundary?: "reflect" | "wrap" | "constant";
}

/** A Gaussian ends this many standard deviations from its centre, as SciPy's does. */
const TRUNCATION = 4;
/** Its weights are listed before they are folded onto the image. */
const WIDEST_DEVIATION = 2 ** 20;
/** The products for each pixel that cost as much as two FFTs. */
const MOST_DIRECT_TAPS = 56;
/** Up to this length, a loop copies faster than a view can be made. */
const SHORT_RUN = 32;

function gaussian(deviation: number): Vector {
  if (checkNonNegative("kernel", deviation) > WIDEST_DEVIATION)
    throw new LimitError(
      "kernel",
      `a standard deviation of ${deviation} is past the limit of ${WIDEST_DEVIATION}`,
    );
  const radius = Math.round(TRUNCATION * deviation);
  const weights = new Float64Array(2 * radius + 1).map((_, j) =>
    j === radius ? 1 : Math.exp(-0.5 * ((j - radius) / deviation) ** 2),
  );
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function foldedLine(weights: Vector, axis: PaddedAxis): Vector {
  const taps = new Float64Array(axis.taps);
  for (let j = 0; j < weights.length; j++) if (axis.tapOf(j) !== OUTSIDE) taps[axis.tapOf(j)] += weights[j];
  return taps;
}

/** The kernel as the taps of a correlation, and the axes that those run along. */
function tapsOf(rows: number, columns: number, kernel: MatrixInput | number, boundary: Boundary) {
  if (typeof kernel === "number") {
    const weights = gaussian(kernel);
    const [down, across] = [rows, columns].map((size) => new PaddedAxis(size, weights.length, boundary));
    const [column, row] = [foldedLine(weights, down), foldedLine(weights, across)];
    return { down, across, taps: DenseMatrix.from(down.taps, across.taps, (i, j) => column[i] * row[j]) };
  }
  const matrix = toMatrix("kernel", kernel);
  checkDenseSize("kernel", matrix.rows, matrix.columns);
  const weights = toDense(matrix);
  const down = new PaddedAxis(rows, weights.rows, boundary);
  const across = new PaddedAxis(columns, weights.columns, boundary);
  const taps = new DenseMatrix(down.taps, across.taps);
  for (let i = 0; i < weights.rows; i++)
    if (down.tapOf(i) !== OUTSIDE) addScaled(1, foldedLine(weights.row(i), across), taps.row(down.tapOf(i)));
  return { down, across, taps };
}

/** A column and a row whose product is the kernel to within rounding, or else the kernel alone. */
function factorsOf(kernel: DenseMatrix): DenseMatrix[] {
  const { rows, columns, data } = kernel;
  const largest = maxAbs(data);
  if (rows === 1 || columns === 1 || largest === 0) return [kernel];
  const pivot = data.findIndex((value) => Math.abs(value) === largest);
  const column = DenseMatrix.from(rows, 1, (i) => kernel.get(i, pivot % columns));
  const row = DenseMatrix.from(
    1,
    columns,
    (_, j) => kernel.get(Math.floor(pivot / columns), j) / data[pivot],
  );
  const separable = data.every(
    (value, k) =>
      Math.abs(value - column.data[Math.floor(k / columns)] * row.data[k % columns]) <=
      8 * Number.EPSILON * largest,
  );
  return separable ? [column, row] : [kernel];
}

function cheapestFilter(taps: DenseMatrix, down: PaddedAxis, across: PaddedAxis): Filter {
  const factors = factorsOf(taps);
  const products = factors.reduce((count, factor) => count + supportOf(factor.data).length, 0);
  if (products <= MOST_DIRECT_TAPS) return directFilter(down.length, across.length, factors);
  // The FFT wraps around by itself.
  const [rows, columns] = [down, across].map(({ boundary, size, length }) =>
    boundary === "wrap" && isFastLength(size) ? size : fastLength(length),
  );
  return spectralFilter(rows, columns, taps);
}

function copyRun(length: number, source: Vector, from: number, target: Vector, to: number): void {
  if (length > SHORT_RUN) target.set(source.subarray(from, from + length), to);
  else for (let j = 0; j < length; j++) target[to + j] = source[from + j];
}

/**
 * The convolution of a row-major image with a matrix, as `scipy.ndimage.convolve`. A number stands for the
 * Gaussian of that standard deviation in pixels, as in `gaussian_filter`.
 */
export function blur(
  rows: number,
  columns: number,
  kernel: MatrixInput | number,
  options: BlurOptions = {},
): LinearOperator {
  const pixels = checkImageSize(rows, columns);
  checkOptions(options, ["boundary"]);
  const boundary = checkChoice("boundary", options.boundary ?? "reflect", BOUNDARIES);
  const { down, across, taps } = tapsOf(rows, columns, kernel, boundary);
  const filter = cheapestFilter(taps, down, across);
  const stride = filter.columns;
  const rowSources = down.sources(Math.min(down.length, filter.rows));
  const columnSources = across.sources(Math.min(across.length, stride));

  // Most of a padded row is one run of the image's row, which is copied whole.
  const { before } = across;
  const run = Math.min(columns, columnSources.length - before);
  const edges = upTo(columnSources.length).filter(
    (j) => (j < before || j >= before + run) && columnSources[j] !== OUTSIDE,
  );

  function apply(x: Vector, out: Vector): void {
    const padded = filter.open();
    const h = heap();
    for (let i = 0; i < rowSources.length; i++) {
      if (rowSources[i] === OUTSIDE) continue;
      const [from, to] = [rowSources[i] * columns, padded + i * stride];
      copyRun(run, x, from, h, to + before);
      for (let e = 0; e < edges.length; e++) h[to + edges[e]] = x[from + columnSources[edges[e]]];
    }
    const result = filter.run(padded, false);
    for (let i = 0; i < rows; i++) copyRun(columns, heap(), result + i * stride, out, i * columns);
  }

  function applyTransposed(y: Vector, out: Vector): void {
    const padded = filter.open();
    for (let i = 0; i < rows; i++) copyRun(columns, y, i * columns, heap(), padded + i * stride);
    const result = filter.run(padded, true);
    const image = reserve(pixels);
    const h = heap().fill(0, image, image + pixels);
    for (let i = 0; i < rowSources.length; i++) {
      if (rowSources[i] === OUTSIDE) continue;
      const [from, to] = [result + i * stride, image + rowSources[i] * columns];
      axpyKernel(run, 1, from + before, to);
      for (let e = 0; e < edges.length; e++) h[to + columnSources[edges[e]]] += h[from + edges[e]];
    }
    fetch(image, out);
  }

  return withLengthChecks({ rows: pixels, columns: pixels, apply, applyTransposed });
}
