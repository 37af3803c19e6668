import type { DenseMatrix } from "../dense.js";
import type { Vector } from "../vector.js";

/** Rows read together: few enough that their pages stay mapped, and a cache line of each column to write. */
const BAND = 8;

/** Contiguous copies of the columns last read from a matrix stored by rows, where each entry is a cache miss. */
export class ColumnCache {
  private readonly kept = new Map<number, Vector>();

  /** @param capacity The cache is emptied once it holds more columns than this. */
  constructor(
    private readonly matrix: DenseMatrix,
    private readonly capacity: number,
  ) {}

  /** The columns at `indices`, which must not be changed. */
  read(indices: readonly number[]): Vector[] {
    const { kept } = this;
    if (kept.size > this.capacity) kept.clear();
    const missing = indices.filter((j) => !kept.has(j)).sort((a, b) => a - b);
    if (missing.length > 0) this.load(missing);
    return indices.map((j) => kept.get(j) as Vector);
  }

  private load(indices: readonly number[]): void {
    const { rows, columns, data } = this.matrix;
    const copies = new Float64Array(indices.length * rows);
    for (let top = 0; top < rows; top += BAND) {
      const height = Math.min(BAND, rows - top);
      for (let c = 0; c < indices.length; c++) {
        let from = top * columns + indices[c];
        for (let to = c * rows + top, end = to + height; to < end; to++, from += columns)
          copies[to] = data[from];
      }
    }
    for (const [c, j] of indices.entries()) this.kept.set(j, copies.subarray(c * rows, (c + 1) * rows));
  }
}
