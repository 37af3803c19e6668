import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";

/** A column with less than this share of its square outside the span of the others depends on them. */
export const DEPENDENT = 1e-11;
/** Values that differ by less than this share of the empty subset's are equal but for rounding. */
export const TIE = 1e-13;

/** base − 2⟨pulls, x⟩ + xᵀHx, which for least squares is the squared residual. */
export interface QuadraticParts {
  /** Group g is the unknowns from `starts[g]` up to `starts[g + 1]`. They enter and leave together. */
  readonly starts: Int32Array;
  readonly base: number;
  readonly pulls: Vector;
  /** A column of H, as a new vector. */
  column(j: number): Vector;
  /** The multiply-adds of `column`. */
  readonly columnWork: number;
  /** The entries of H within one group, row by row. */
  within(group: number): ArrayLike<number>;
}

/** What a search for the best subset knows of its problem. H is scaled to a unit diagonal, and its columns are formed on demand. */
export class Quadratic {
  readonly starts: Int32Array;
  readonly groups: number;
  readonly size: number;
  readonly base: number;
  readonly pulls: Vector;
  /** Times these, the unknowns are the caller's. */
  readonly scales: Vector;
  /** The groups' blocks of H, one after another from `blockStarts`. */
  readonly blocks: Vector;
  readonly blockStarts: Int32Array;
  /** Multiply-adds so far, of every search on it. */
  work = 0;
  private readonly columns = new Map<number, Vector>();

  constructor(private readonly parts: QuadraticParts) {
    const { starts } = parts;
    [this.starts, this.base, this.groups, this.size] = [
      starts,
      parts.base,
      starts.length - 1,
      parts.pulls.length,
    ];
    this.blockStarts = new Int32Array(starts.length);
    for (let g = 0; g < this.groups; g++)
      this.blockStarts[g + 1] = this.blockStarts[g] + this.widthOf(g) ** 2;
    const scales = new Float64Array(this.size);
    this.blocks = new Float64Array(this.blockStarts[this.groups]);
    for (let g = 0; g < this.groups; g++) {
      const [within, first, width] = [parts.within(g), starts[g], this.widthOf(g)];
      for (let a = 0; a < width; a++)
        scales[first + a] = within[a * width + a] > 0 ? within[a * width + a] ** -0.5 : 0;
      for (let a = 0, at = 0; a < width; a++)
        for (let b = 0; b < width; b++, at++)
          this.blocks[this.blockStarts[g] + at] = within[at] * scales[first + a] * scales[first + b];
    }
    this.scales = scales;
    this.pulls = parts.pulls.map((pull, j) => pull * scales[j]);
  }

  /** ‖Ax − b‖², with each column a group of its own. */
  static leastSquares(A: UnitColumns, b: Vector): Quadratic {
    const correlate = (y: Vector): Vector => {
      const out = new Float64Array(A.columns);
      A.correlate(y, out);
      return out;
    };
    const unit = new Float64Array(A.rows);
    return new Quadratic({
      starts: upTo(A.columns + 1),
      base: dot(b, b),
      pulls: correlate(b),
      column(j) {
        A.gather([j], unit);
        return correlate(unit);
      },
      columnWork: "values" in A.matrix ? 2 * A.matrix.values.length + A.rows : (A.rows * A.columns) / 2,
      within: (j) => [A.norms[j] > 0 ? 1 : 0],
    });
  }

  widthOf(group: number): number {
    return this.starts[group + 1] - this.starts[group];
  }

  /** The multiply-adds of forming the rest of H. */
  get workToComplete(): number {
    return (this.size - this.columns.size) * this.parts.columnWork;
  }

  /** Do not change it. */
  column(j: number): Vector {
    let column = this.columns.get(j);
    if (column) return column;
    const { scales } = this;
    column = this.parts.column(j);
    for (let i = 0; i < column.length; i++) column[i] *= scales[i] * scales[j];
    this.columns.set(j, column);
    this.work += this.parts.columnWork;
    return column;
  }
}

/** pullsᵀ·block⁻¹·pulls, by which a group lowers the value. Dependent unknowns are passed over. Both arguments are overwritten. */
export function blockGain(block: Vector, pulls: Vector): number {
  const width = pulls.length;
  let gain = 0;
  for (let a = width - 1; a >= 0; a--) {
    const pivot = block[a * width + a];
    if (!(pivot > DEPENDENT)) continue;
    gain += (pulls[a] * pulls[a]) / pivot;
    for (let b = 0; b < a; b++) {
      const factor = block[a * width + b] / pivot;
      pulls[b] -= factor * pulls[a];
      for (let c = 0; c <= b; c++) block[b * width + c] -= factor * block[a * width + c];
    }
  }
  return gain;
}
