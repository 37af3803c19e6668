import { heap, open, reserve, stage } from "./kernels/heap.js";
import { findLargeKernel } from "./kernels/select.js";
import type { LinearOperator } from "./operator.js";
import type { Vector } from "./vector.js";

/** Entries scanned by one kernel call. More spare calls, until they outgrow the nearest cache. */
const CHUNK = 4096;

/** Products for a solver that follows a short list of columns: the first `count` of `indices`, all different. */
export interface SparseProducts {
  /** out ← A·x, where x holds `values` at the listed indices and zeros elsewhere. */
  apply(count: number, indices: Int32Array, values: Vector, out: Vector): void;
  /** Reads Aᵀ·y into `values` at the listed indices, appends its other entries above `level` in size, and returns the new count. */
  applyTransposed(y: Vector, level: number, count: number, indices: Int32Array, values: Vector): number;
}

/** Appends the entries of `source` that are NaN or above `level` in size, and returns the new count. */
export function appendLarge(
  source: Vector,
  level: number,
  count: number,
  indices: Int32Array,
  values: Vector,
): number {
  let end = count;
  for (let start = 0; start < source.length; start += CHUNK) {
    const chunk = source.subarray(start, start + CHUNK);
    open();
    const [staged, places] = [stage(chunk), reserve(CHUNK / 2 + 1)];
    const large = new Int32Array(
      heap().buffer,
      8 * places,
      findLargeKernel(chunk.length, staged, level, places),
    );
    for (let k = 0; k < large.length; k++) {
      indices[end] = start + large[k];
      values[end++] = chunk[large[k]];
    }
  }
  return end;
}

/** For any operator, through its full products. */
export function throughFullProducts(A: LinearOperator): SparseProducts {
  const [x, image] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  return {
    apply(count, indices, values, out) {
      for (let c = 0; c < count; c++) x[indices[c]] = values[c];
      A.apply(x, out);
      for (let c = 0; c < count; c++) x[indices[c]] = 0;
    },
    applyTransposed(y, level, count, indices, values) {
      A.applyTransposed(y, image);
      for (let c = 0; c < count; c++) {
        values[c] = image[indices[c]];
        image[indices[c]] = 0;
      }
      return appendLarge(image, level, count, indices, values);
    },
  };
}
