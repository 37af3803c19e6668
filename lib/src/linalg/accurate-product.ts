import { productError, sumError } from "../numeric/exact-sum.js";
import { DenseMatrix } from "./dense.js";
import { isMatrix, type Matrix } from "./input.js";
import { type LinearOperator, times } from "./operator.js";
import { addScaled, gather, norm, supportOf, type Vector } from "./vector.js";

/** A result that is less than this share of its terms' sizes has lost enough digits to be redone. */
export const CANCELLED = 1e-5;

/** Two rows at a time: nearly every entry misses the cache, and more of those waits then overlap. */
function addDense(A: DenseMatrix, x: Vector, support: Int32Array, total: Vector, sizes: Vector): void {
  const { data, rows, columns } = A;
  const weights = gather(x, support);
  for (let i = 0; i < rows; i += 2) {
    const next = Math.min(i + 1, rows - 1);
    let sum = 0;
    let size = 0;
    let nextSum = 0;
    let nextSize = 0;
    for (let c = 0, row = i * columns, nextRow = next * columns; c < support.length; c++) {
      const term = data[row + support[c]] * weights[c];
      const nextTerm = data[nextRow + support[c]] * weights[c];
      sum += term;
      size += Math.abs(term);
      nextSum += nextTerm;
      nextSize += Math.abs(nextTerm);
    }
    total[i] += sum;
    sizes[i] = size;
    if (next > i) [total[next], sizes[next]] = [total[next] + nextSum, nextSize];
  }
}

/** Adds A·x to `total`, and the sizes of its terms to `sizes`. */
function addPlainly(A: Matrix, x: Vector, support: Int32Array, total: Vector, sizes: Vector): void {
  if (A instanceof DenseMatrix) {
    addDense(A, x, support, total, sizes);
    return;
  }
  const { columnStarts, rowIndices, values } = A;
  for (let c = 0; c < support.length; c++) {
    const weight = x[support[c]];
    for (let k = columnStarts[support[c]], end = columnStarts[support[c] + 1]; k < end; k++) {
      const i = rowIndices[k];
      const term = values[k] * weight;
      total[i] += term;
      sizes[i] += Math.abs(term);
    }
  }
}

/** Adds A·x to the sums `high`, and what their rounding drops to `low`. */
function addExactly(A: Matrix, x: Vector, support: Int32Array, high: Vector, low: Vector): void {
  const add = (i: number, entry: number, weight: number): void => {
    low[i] += productError(entry, weight) + sumError(high[i], entry * weight);
    high[i] += entry * weight;
  };
  if (A instanceof DenseMatrix) {
    for (let i = 0; i < A.rows; i++)
      for (let c = 0; c < support.length; c++) add(i, A.data[i * A.columns + support[c]], x[support[c]]);
    return;
  }
  for (const j of support)
    for (let k = A.columnStarts[j]; k < A.columnStarts[j + 1]; k++) add(A.rowIndices[k], A.values[k], x[j]);
}

/** A·x + offset − b, right to about eleven digits even where its terms cancel. An operator's own rounding stays. */
export function accurateResidual(A: LinearOperator, x: Vector, offset = 0, b?: Vector): Vector {
  const [total, rest] = [new Float64Array(A.rows), new Float64Array(A.rows)];
  const start = (): void => {
    for (let i = 0; i < A.rows; i++) total[i] = offset - (b ? b[i] : 0);
  };
  start();
  if (!isMatrix(A)) {
    addScaled(1, times(A, x), total);
    return total;
  }
  const support = new Int32Array(supportOf(x));
  addPlainly(A, x, support, total, rest);
  if (norm(total) >= CANCELLED * norm(rest)) return total;
  start();
  for (let i = 0; i < A.rows; i++) rest[i] = sumError(offset, b ? -b[i] : 0);
  addExactly(A, x, support, total, rest);
  addScaled(1, rest, total);
  return total;
}
