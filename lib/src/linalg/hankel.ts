import { DenseMatrix } from "./dense.js";
import type { Vector } from "./vector.js";

/** The squarest Hankel matrix that holds `count` samples; it is never taller than wide. */
export function hankelShape(count: number): { rows: number; columns: number } {
  const rows = Math.ceil(count / 2);
  return { rows, columns: count + 1 - rows };
}

/** Entry (i, j) is sample i + j. */
export function hankelMatrix(samples: Vector): DenseMatrix {
  const { rows, columns } = hankelShape(samples.length);
  return DenseMatrix.from(rows, columns, (i, j) => samples[i + j]);
}

/** How often each sample appears in a Hankel matrix. */
export function appearances(rows: number, columns: number): Vector {
  const count = rows + columns - 1;
  return new Float64Array(count).map((_, k) => Math.min(k + 1, count - k, rows, columns));
}

/** The samples of the Hankel matrix nearest to `entries`, which lists a matrix row by row. */
export function antidiagonalMeans(
  rows: number,
  columns: number,
  entries: Vector,
  out: Vector = new Float64Array(rows + columns - 1),
): Vector {
  for (let k = 0; k < out.length; k++) {
    const first = Math.max(0, k - columns + 1);
    const last = Math.min(k, rows - 1);
    let total = 0;
    for (let i = first; i <= last; i++) total += entries[i * columns + k - i];
    out[k] = total / (last - first + 1);
  }
  return out;
}
