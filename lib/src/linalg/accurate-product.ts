import { productError, sumError } from "../numeric/exact-sum.js";
import { DenseMatrix } from "./dense.js";
import { isMatrix } from "./input.js";
import { type LinearOperator, times } from "./operator.js";
import { supportOf, type Vector } from "./vector.js";

/** A sum that is less than this share of its terms' sizes has lost enough digits to be redone. */
const CANCELLED = 1e-3;

/** A·x + offset − b, right to the last digits even where its terms cancel. An operator's own rounding stays. */
export function accurateResidual(A: LinearOperator, x: Vector, offset = 0, b?: Vector): Vector {
  if (!isMatrix(A)) return times(A, x).map((entry, i) => entry + offset - (b ? b[i] : 0));
  const support = supportOf(x);
  const high = new Float64Array(A.rows).fill(offset);
  const low = new Float64Array(A.rows);
  const add = (i: number, entry: number, weight: number): void => {
    low[i] += productError(entry, weight) + sumError(high[i], entry * weight);
    high[i] += entry * weight;
  };
  if (A instanceof DenseMatrix) {
    const { data, columns } = A;
    for (let i = 0; i < A.rows; i++) {
      let total = offset;
      let size = 0;
      for (let c = 0; c < support.length; c++) {
        const term = data[i * columns + support[c]] * x[support[c]];
        total += term;
        size += Math.abs(term);
      }
      if (Math.abs(total - (b ? b[i] : 0)) >= CANCELLED * size) high[i] = total;
      else for (const j of support) add(i, data[i * columns + j], x[j]);
    }
  } else {
    const { columnStarts, rowIndices, values } = A;
    for (const j of support)
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) add(rowIndices[k], values[k], x[j]);
  }
  for (let i = 0; i < A.rows; i++) high[i] = high[i] - (b ? b[i] : 0) + low[i];
  return high;
}
