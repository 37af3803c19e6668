import { DenseMatrix } from "../dense.js";
import { heap, open, reserve } from "../kernels/heap.js";
import { addStripProductsKernel, cutStripsKernel } from "../kernels/strips.js";
import type { Vector } from "../vector.js";

/** Rows that are multiplied together. More spare passes over the result, until they outgrow the second cache. */
const DEPTH = 192;
/** Rows that are copied together, to be cut up while they are in the nearest cache. */
const BAND = 16;
/** A loop copies a row of up to this many entries faster than a call does. */
const SHORT_ROW = 48;
/** Keeps the strips from falling into one set of the cache. */
const PADDING = 8;

export interface GramOptions {
  /** Those that count; all by default. */
  readonly rows?: Int32Array;
  /** More columns, after A's own. */
  readonly beside?: readonly Vector[];
  /** What is taken from each column first, those beside included. */
  readonly shifts?: Vector;
  readonly out?: DenseMatrix;
  /** Asked now and then. Once it says no, the result is of no use. It must call no kernel. */
  readonly goesOn?: () => boolean;
}

/** Copies the rows from place `top` of the list, or of A if there is none, to kernel memory. */
function copyRows(
  { columns, data }: DenseMatrix,
  rows: Int32Array | undefined,
  top: number,
  count: number,
  to: number,
): void {
  const h = heap();
  if (!rows) {
    h.set(data.subarray(top * columns, (top + count) * columns), to);
    return;
  }
  for (let k = top; k < top + count; k++, to += columns) {
    const from = rows[k] * columns;
    if (columns > SHORT_ROW) h.set(data.subarray(from, from + columns), to);
    else for (let j = 0; j < columns; j++) h[to + j] = data[from + j];
  }
}

/** The products of all pairs of columns, in one pass over the rows and with no copy of the matrix. */
export function gramOfRows(A: DenseMatrix, options: GramOptions = {}): DenseMatrix {
  const { rows, beside = [], goesOn = () => true } = options;
  const [size, count] = [A.columns + beside.length, rows?.length ?? A.rows];
  const { shifts = new Float64Array(size), out = new DenseMatrix(size, size) } = options;
  const strips = Math.ceil(size / 4);
  const [stride, spacing] = [4 * strips, 4 * Math.min(DEPTH, count) + PADDING];
  open();
  const [sums, packed] = [reserve(stride * stride), reserve(strips * spacing)];
  // The last strip reads past a row's end. What it finds there is replaced by the columns beside, or never used.
  const [staged, taken] = [reserve(BAND * stride), reserve(stride)];
  const h = heap().fill(0, sums, taken + stride);
  h.set(shifts, taken);
  for (let top = 0; top < count && goesOn(); top += DEPTH) {
    const depth = Math.min(DEPTH, count - top);
    for (let k = 0; k < depth; k += BAND) {
      const height = Math.min(BAND, depth - k);
      copyRows(A, rows, top + k, height, staged);
      cutStripsKernel(height, strips, staged, A.columns, taken, packed + 4 * k, spacing);
    }
    for (const [c, column] of beside.entries()) {
      const j = A.columns + c;
      for (let k = top, to = packed + (j >> 2) * spacing + (j & 3); k < top + depth; k++, to += 4)
        h[to] = column[rows ? rows[k] : k] - shifts[j];
    }
    addStripProductsKernel(strips, depth, packed, spacing, sums);
  }
  const { data } = out;
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) data[i * size + j] = data[j * size + i] = h[sums + i * stride + j];
  return out;
}
