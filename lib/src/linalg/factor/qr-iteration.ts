/** The implicitly shifted QR iterations that diagonalise bidiagonal and symmetric tridiagonal matrices. */
import { NumericalError } from "../../core/errors.js";
import { hypotenuse } from "../../numeric/hypotenuse.js";
import { rotateKernel } from "../kernels/blas.js";
import { rotateRowsKernel } from "../kernels/factor.js";
import { heap, reserve } from "../kernels/heap.js";
import type { Panel } from "./panel.js";

/** The addresses of a diagonal `d` of `size` entries, and of the diagonal `e` above it. */
export interface Band {
  readonly size: number;
  readonly d: number;
  readonly e: number;
}

/** Two or three are usual. */
const SWEEPS_PER_VALUE = 40;

/** Calls `sweep` on the last block that is not yet diagonal, until there is none. */
function deflate({ size, d, e }: Band, sweep: (first: number, last: number, noise: number) => void): void {
  const h = heap();
  let largest = 0;
  for (let i = 0; i < size; i++) largest = Math.max(largest, Math.abs(h[d + i]));
  for (let i = 0; i < size - 1; i++) largest = Math.max(largest, Math.abs(h[e + i]));
  const noise = Number.EPSILON * largest;
  for (let last = size - 1, sweeps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && !(Math.abs(h[e + first - 1]) <= noise)) first--;
    if (first > 0) h[e + first - 1] = 0;
    if (first === last) last--;
    else if (++sweeps <= SWEEPS_PER_VALUE * size) sweep(first, last, noise);
    else throw new NumericalError("A", `the QR iteration did not converge in ${sweeps - 1} sweeps`);
  }
}

/** The eigenvalue of [a b; b c] nearer to c, for b ≠ 0. */
function wilkinsonShift(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  const radius = hypotenuse(half, b);
  return c - (b * b) / (half < 0 ? half - radius : half + radius);
}

/** Stores at `at` the cosine and sine that turn (f, g) onto (r, 0), and returns r. */
function givens(h: Float64Array, at: number, f: number, g: number): number {
  const r = hypotenuse(f, g);
  h[at] = r === 0 ? 1 : f / r;
  h[at + 1] = r === 0 ? 0 : g / r;
  return r;
}

function rotateRows(panel: Panel | undefined, first: number, last: number, angles: number): void {
  if (panel) rotateRowsKernel(last - first, panel.columns, angles, panel.address + first * panel.columns);
}

/** Leaves the eigenvalues in `d`, and rotates the rows of `vectors` along. */
export function diagonaliseTridiagonal(band: Band, vectors?: Panel): void {
  const { d, e } = band;
  const angles = reserve(2 * band.size);
  deflate(band, (first, last) => {
    const h = heap();
    let f = h[d + first] - wilkinsonShift(h[d + last - 1], h[e + last - 1], h[d + last]);
    let bulge = h[e + first];
    for (let k = first, at = angles; k < last; k++, at += 2) {
      const r = givens(h, at, f, bulge);
      const c = h[at];
      const s = h[at + 1];
      if (k > first) h[e + k - 1] = r;
      const t = s * (h[d + k + 1] - h[d + k]) + 2 * c * h[e + k];
      h[d + k] += s * t;
      h[d + k + 1] -= s * t;
      f = c * t - h[e + k];
      h[e + k] = f;
      if (k + 1 < last) {
        bulge = s * h[e + k + 1];
        h[e + k + 1] *= c;
      }
    }
    rotateRows(vectors, first, last, angles);
  });
}

/**
 * With d[zero] = 0, rotates away the other entry of its row (towards a later `end`) or of its column (towards
 * an earlier one), which splits the block. A shifted sweep would stall on it.
 */
function isolateZero({ d, e }: Band, zero: number, end: number, angle: number, vectors?: Panel): void {
  const h = heap();
  const step = end > zero ? 1 : -1;
  const beside = step > 0 ? e : e - 1;
  let bulge = h[beside + zero];
  h[beside + zero] = 0;
  h[d + zero] = 0;
  for (let k = zero + step; k !== end + step; k += step) {
    h[d + k] = givens(h, angle, h[d + k], bulge);
    if (vectors) {
      const { address, columns } = vectors;
      rotateKernel(columns, h[angle], h[angle + 1], address + k * columns, address + zero * columns);
    }
    if (k !== end) {
      bulge = -h[angle + 1] * h[beside + k];
      h[beside + k] *= h[angle];
    }
  }
}

/** Golub and Kahan's step: a QR step on BᵀB, carried out on B. */
function chaseBulge(
  { d, e }: Band,
  first: number,
  last: number,
  leftAngles: number,
  rightAngles: number,
): void {
  const h = heap();
  const above = last - 1 > first ? h[e + last - 2] : 0;
  const before = h[d + last - 1];
  const corner = h[e + last - 1];
  const shift = wilkinsonShift(
    before * before + above * above,
    before * corner,
    h[d + last] ** 2 + corner * corner,
  );
  let f = h[d + first] ** 2 - shift;
  let bulge = h[d + first] * h[e + first];
  for (let k = first, at = 0; k < last; k++, at += 2) {
    const r = givens(h, rightAngles + at, f, bulge);
    let c = h[rightAngles + at];
    let s = h[rightAngles + at + 1];
    if (k > first) h[e + k - 1] = r;
    const upper = c * h[e + k] - s * h[d + k];
    const next = c * h[d + k + 1];
    h[d + k] = givens(h, leftAngles + at, c * h[d + k] + s * h[e + k], s * h[d + k + 1]);
    c = h[leftAngles + at];
    s = h[leftAngles + at + 1];
    f = c * upper + s * next;
    h[d + k + 1] = c * next - s * upper;
    if (k + 1 < last) {
      bulge = s * h[e + k + 1];
      h[e + k + 1] *= c;
    }
  }
  h[e + last - 1] = f;
}

/** Leaves the singular values in `d`, keeping leftᵀ·B·right the same. */
export function diagonaliseBidiagonal(band: Band, left?: Panel, right?: Panel): void {
  const { size, d } = band;
  const leftAngles = reserve(2 * size);
  const rightAngles = reserve(2 * size);
  const h = heap();
  deflate(band, (first, last, noise) => {
    let zero = last;
    while (zero >= first && Math.abs(h[d + zero]) > noise) zero--;
    if (zero === last) isolateZero(band, zero, first, rightAngles, right);
    else if (zero >= first) isolateZero(band, zero, last, leftAngles, left);
    else {
      chaseBulge(band, first, last, leftAngles, rightAngles);
      rotateRows(left, first, last, leftAngles);
      rotateRows(right, first, last, rightAngles);
    }
  });
  for (let i = 0; i < size; i++) {
    if (right && h[d + i] < 0) {
      const row = right.address + i * right.columns;
      for (let j = 0; j < right.columns; j++) h[row + j] = -h[row + j];
    }
    h[d + i] = Math.abs(h[d + i]);
  }
}
