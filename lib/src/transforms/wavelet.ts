/** Mallat's pyramid with periodic Daubechies filters. Each level splits the top left block that the last one left. */
import { InputError } from "../core/errors.js";
import { checkDenseSize, checkInteger, checkLength, checkOptions } from "../core/validate.js";
import { fetch, open, reserve, stage } from "../linalg/kernels/heap.js";
import {
  mergeColumnsKernel,
  mergeRowsKernel,
  splitColumnsKernel,
  splitRowsKernel,
} from "../linalg/kernels/wavelet.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import { daubechiesFilters, SCALING_FILTERS } from "./daubechies.js";

export interface WaveletOptions {
  /** From 1 (Haar) to 10; the filters have twice as many taps. Default 3. */
  vanishingMoments?: number;
  /** The most levels to take. By default, as many as leave the longer side about a filter long, and at least 1. */
  levels?: number;
}

export interface WaveletBand {
  readonly kind: "approximation" | "detail";
  /** 1 is the finest. */
  readonly level: number;
  readonly start: number;
  readonly length: number;
}

/** A rectangle of the coefficients, which are laid out as a row-major image. */
export interface WaveletBand2d {
  /** The direction of the edges that a detail band responds to. */
  readonly kind: "approximation" | "horizontal" | "vertical" | "diagonal";
  /** 1 is the finest. */
  readonly level: number;
  readonly top: number;
  readonly left: number;
  readonly rows: number;
  readonly columns: number;
}

/** `apply` is analysis, and `applyTransposed` is synthesis, its inverse. */
export interface WaveletTransform<Band> extends LinearOperator {
  /** The levels taken: fewer than asked for if one coefficient was left before then. */
  readonly levels: number;
  /** The approximation, then the details from coarse to fine. None is empty. */
  readonly bands: readonly Band[];
}

type Size = readonly [rows: number, columns: number];

export function checkVanishingMoments(value: unknown = 3): number {
  const moments = checkInteger("vanishingMoments", value, 1);
  if (moments <= SCALING_FILTERS.length) return moments;
  throw new InputError("vanishingMoments", `must be at most ${SCALING_FILTERS.length}, but is ${moments}`);
}

/** The size of the image, then of the approximation after each level. */
function pyramid(rows: number, columns: number, levels: number): Size[] {
  const sizes: Size[] = [[rows, columns]];
  for (let level = 1; level <= levels && Math.max(...sizes[level - 1]) > 1; level++) {
    sizes.push([Math.ceil(rows / 2 ** level), Math.ceil(columns / 2 ** level)]);
  }
  return sizes;
}

function bandsOf(sizes: readonly Size[]): WaveletBand2d[] {
  const levels = sizes.length - 1;
  const bands: WaveletBand2d[] = [
    {
      kind: "approximation",
      level: levels,
      top: 0,
      left: 0,
      rows: sizes[levels][0],
      columns: sizes[levels][1],
    },
  ];
  for (let level = levels; level > 0; level--) {
    const [top, left] = sizes[level];
    const rows = sizes[level - 1][0] - top;
    const columns = sizes[level - 1][1] - left;
    bands.push(
      { kind: "horizontal", level, top, left: 0, rows, columns: left },
      { kind: "vertical", level, top: 0, left, rows: top, columns },
      { kind: "diagonal", level, top, left, rows, columns },
    );
  }
  return bands.filter((band) => band.rows > 0 && band.columns > 0);
}

/** The orthonormal Daubechies transform of a row-major image of any size. */
export function wavelet2d(
  rows: number,
  columns: number,
  options: WaveletOptions = {},
): WaveletTransform<WaveletBand2d> {
  checkDenseSize("image", checkInteger("rows", rows, 1), checkInteger("columns", columns, 1));
  checkOptions(options, ["vanishingMoments", "levels"]);
  const filters = daubechiesFilters(checkVanishingMoments(options.vanishingMoments));
  const taps = filters.length / 2;
  const { levels: asked = Math.max(1, Math.floor(Math.log2(Math.max(rows, columns) / (taps - 1)))) } =
    options;
  const sizes = pyramid(rows, columns, checkInteger("levels", asked));
  const levels = sizes.length - 1;
  const n = rows * columns;
  const hasSize = `the transform is ${n} × ${n}`;

  function transform(name: string, input: Vector, out: Vector, inverse: boolean): void {
    checkLength(name, input.length, n, hasSize);
    checkLength("out", out.length, n, hasSize);
    open();
    const bank = stage(filters);
    const line = reserve(columns + taps);
    const work = reserve(n);
    const image = stage(input);
    for (let step = 0; step < levels; step++) {
      const [height, width] = sizes[inverse ? levels - 1 - step : step];
      if (inverse) {
        mergeColumnsKernel(height, width, columns, taps, bank, image, work);
        mergeRowsKernel(height, width, columns, taps, bank, work, image, line);
      } else {
        splitRowsKernel(height, width, columns, taps, bank, image, work, line);
        splitColumnsKernel(height, width, columns, taps, bank, work, image);
      }
    }
    fetch(image, out);
  }

  return {
    rows: n,
    columns: n,
    levels,
    bands: bandsOf(sizes),
    apply: (x, out) => transform("x", x, out, false),
    applyTransposed: (y, out) => transform("y", y, out, true),
  };
}

/** The orthonormal Daubechies transform of n samples, for any n. */
export function wavelet(n: number, options: WaveletOptions = {}): WaveletTransform<WaveletBand> {
  checkDenseSize("n", 1, checkInteger("n", n, 1));
  const oneRow = wavelet2d(1, n, options);
  const bands = oneRow.bands.map(
    ({ kind, level, left, columns }): WaveletBand => ({
      kind: kind === "approximation" ? kind : "detail",
      level,
      start: left,
      length: columns,
    }),
  );
  return { ...oneRow, bands };
}

/** A view of each row of `band` in the coefficients of an image `columns` wide. */
export function bandRows(coefficients: Vector, columns: number, band: WaveletBand2d): Vector[] {
  return Array.from({ length: band.rows }, (_, i) => {
    const start = (band.top + i) * columns + band.left;
    return coefficients.subarray(start, start + band.columns);
  });
}
