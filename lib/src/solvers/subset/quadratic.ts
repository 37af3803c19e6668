import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";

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
  readonly diagonal: Vector;
  /** The entries of H within a group of several unknowns, row by row. */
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
  /** Each unknown's group. */
  readonly owners: Int32Array;
  /** 1, or 0 for an empty column. */
  readonly diagonal: Vector;
  /** The groups of several unknowns, and their blocks of H, one after another from `blockStarts`. */
  readonly wide: number[] = [];
  readonly blocks: Vector;
  readonly blockStarts: number[] = [0];
  /** The multiply-adds of updating every group's pulls and block, and of working out their gains. */
  readonly updateWork: number;
  readonly gainsWork: number;
  /** Multiply-adds so far, of every search on it. */
  work = 0;
  private readonly columns = new Map<number, Vector>();

  constructor(private readonly parts: QuadraticParts) {
    const { starts } = parts;
    const { wide, blockStarts } = this;
    const [groups, size] = [starts.length - 1, parts.pulls.length];
    [this.starts, this.base, this.groups, this.size] = [starts, parts.base, groups, size];
    const scales = pooledZeros(size);
    [this.scales, this.pulls, this.diagonal] = [scales, pooledZeros(size), pooledZeros(size)];
    this.owners = pooledIndices(size);
    let [entries, gainsWork] = [0, 3 * groups];
    for (let g = 0; g < groups; g++) {
      const width = this.widthOf(g);
      for (let j = starts[g]; j < starts[g + 1]; j++) {
        this.owners[j] = g;
        this.diagonal[j] = parts.diagonal[j] > 0 ? 1 : 0;
        scales[j] = this.diagonal[j] && 1 / Math.sqrt(parts.diagonal[j]);
        this.pulls[j] = parts.pulls[j] * scales[j];
      }
      entries += width * width;
      if (width < 2) continue;
      blockStarts.push(blockStarts[wide.length] + width * width);
      wide.push(g);
      gainsWork += 100 + width ** 3 / 6;
    }
    [this.updateWork, this.gainsWork] = [2 * (size + entries), gainsWork];
    this.blocks = pooledZeros(blockStarts[wide.length]);
    for (let k = 0; k < wide.length; k++) {
      const [within, first, width] = [parts.within(wide[k]), starts[wide[k]], this.widthOf(wide[k])];
      for (let a = 0, at = 0; a < width; a++)
        for (let b = 0; b < width; b++, at++)
          this.blocks[blockStarts[k] + at] = within[at] * scales[first + a] * scales[first + b];
    }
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
      diagonal: A.norms.map(Math.sign),
      within: () => [],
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
    for (let i = 0, own = scales[j]; i < column.length; i++) column[i] *= scales[i] * own;
    this.columns.set(j, column);
    this.work += this.parts.columnWork;
    return column;
  }
}

/** pullsᵀ·block⁻¹·pulls, by which a group lowers the value. Dependent unknowns are passed over. Both arguments are overwritten. */
export function blockGain(block: Vector, pulls: Vector, width: number = pulls.length): number {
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
