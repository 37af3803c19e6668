import { UpdatableInverse } from "../../linalg/factor/updatable-inverse.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { addScaled, type Vector } from "../../linalg/vector.js";
import type { KeptExamples } from "./kept-examples.js";

const ROUNDING = 1e-14;

/**
 * A vertex of Σ(1 − aᵢ·w)⁺ + Σcⱼ|wⱼ|: as many examples exactly on the margin as there are nonzero weights.
 * Kinks are numbered: j for wⱼ = 0, and columns + i for example i on its margin.
 */
export class MarginVertex {
  private readonly A: SparseMatrix;
  private readonly examples: SparseMatrix;
  private readonly pinnedColumns: PinnedSparse;
  private readonly pinnedExamples: PinnedSparse;
  readonly basis: UpdatableInverse;
  readonly activeColumns: Int32Array;
  readonly activeRows: Int32Array;
  /** For each kink: wⱼ, or aᵢ·w less its margin. */
  readonly offset: Vector;
  /** The side of each kink that the vertex lies on; 0 if it lies on the kink. */
  readonly side: Int8Array;
  /** The sum of the examples short of their margin. */
  readonly losingSum: Vector;
  /** Along the edge last traced, the rate of each offset. */
  readonly rate: Vector;
  private readonly rowRates: Vector;
  private readonly margins: Vector;
  /** M⁻¹ times the released column or unit vector. */
  private readonly edge: Vector;
  /** M⁻ᵀ times the row or unit vector that the edge has reached. */
  private readonly reached: Vector;
  private readonly small: Vector;
  private readonly wide: Vector;

  constructor(private readonly kept: KeptExamples) {
    const A = kept.columns.matrix;
    this.A = A;
    const { rows, columns } = A;
    const most = Math.min(rows, columns);
    this.examples = A.transposed();
    this.pinnedColumns = kept.columns;
    this.pinnedExamples = new PinnedSparse(this.examples);
    this.basis = new UpdatableInverse(most);
    this.activeColumns = new Int32Array(most);
    this.activeRows = new Int32Array(most);
    this.margins = kept.margins;
    this.offset = new Float64Array(columns + rows);
    this.rate = new Float64Array(columns + rows);
    this.rowRates = this.rate.subarray(columns);
    this.side = new Int8Array(columns + rows).fill(-1, columns);
    this.losingSum = new Float64Array(columns);
    this.wide = new Float64Array(columns);
    [this.edge, this.reached, this.small] = [0, 1, 2].map(() => new Float64Array(most));
    this.refresh();
  }

  setSide(kink: number, side: number): void {
    const change = Number(side < 0) - Number(this.side[kink] < 0);
    this.side[kink] = side;
    if (change !== 0 && kink >= this.A.columns)
      this.examples.addColumn(kink - this.A.columns, change, this.losingSum);
  }

  /** Leaves the origin for `w`, which is no vertex until each of its nonzero weights has been pivoted in or zeroed. */
  moveTo(w: Vector): void {
    const { A, offset } = this;
    offset.set(w);
    this.pinnedColumns.apply(w, offset.subarray(A.columns));
    for (let j = 0; j < A.columns; j++) this.setSide(j, Math.sign(w[j]));
    for (let i = 0; i < A.rows; i++) offset[A.columns + i] -= this.margins[i];
    this.takeSides();
  }

  /** Leaves the origin for the vertex where these weights are nonzero, and these examples on their margins. */
  standOn(columns: Int32Array, rows: Int32Array): void {
    this.activeColumns.set(columns);
    this.activeRows.set(rows);
    for (let at = 0; at < columns.length; at++) {
      this.basis.extend();
      this.side[columns[at]] = 1;
      this.side[this.A.columns + rows[at]] = 0;
    }
    this.refresh();
    this.takeSides();
  }

  /** Reads the side of each kink that is not tight from its offset. */
  takeSides(): void {
    const { offset, side } = this;
    for (let k = 0; k < side.length; k++) if (side[k] * offset[k] < 0) this.setSide(k, -side[k]);
  }

  private restrictedRow(row: number, out: Vector): void {
    this.examples.column(row, this.wide);
    for (let j = 0; j < this.basis.size; j++) out[j] = this.wide[this.activeColumns[j]];
  }

  /** The weights that put the active examples on their margins, perturbed or not. */
  weights(perturbed: boolean, out: Vector): Vector {
    const { basis, small, edge, activeRows } = this;
    out.fill(0);
    for (let refinement = 0; refinement < 2; refinement++) {
      this.pinnedExamples.dotColumns(activeRows, basis.size, out, small);
      for (let i = 0; i < basis.size; i++)
        small[i] = (perturbed ? this.margins[activeRows[i]] : 1) - small[i];
      basis.solve(small, edge);
      for (let j = 0; j < basis.size; j++) out[this.activeColumns[j]] += edge[j];
    }
    return out;
  }

  /** Recomputes everything that pivots update. */
  refresh(): void {
    const { A, offset, side } = this;
    this.basis.invert((i, out) => this.restrictedRow(this.activeRows[i], out));
    const w = this.weights(true, offset.subarray(0, A.columns));
    this.pinnedColumns.apply(w, offset.subarray(A.columns));
    for (let i = 0; i < A.rows; i++) {
      offset[A.columns + i] = side[A.columns + i] === 0 ? 0 : offset[A.columns + i] - this.margins[i];
      this.rowRates[i] = side[A.columns + i] < 0 ? 1 : 0;
    }
    this.pinnedColumns.applyTransposed(this.rowRates, this.losingSum);
    addScaled(1, this.kept.farSum, this.losingSum);
  }

  /** Fills `rate` for the edge that leaves `kink` at the rate `sign` and stays on all the others. */
  trace(kink: number, sign: number): void {
    const { A, basis, small, edge, rate, rowRates } = this;
    rate.fill(0);
    if (kink < A.columns) A.addColumn(kink, sign, rowRates);
    else rate[kink] = -sign;
    for (let i = 0; i < basis.size; i++) small[i] = -rowRates[this.activeRows[i]];
    basis.solve(small, edge);
    for (let j = 0; j < basis.size; j++) {
      if (Math.abs(edge[j]) < ROUNDING) edge[j] = 0;
      rate[this.activeColumns[j]] = edge[j];
    }
    this.pinnedColumns.addColumns(this.activeColumns, edge, basis.size, rowRates);
    for (let i = 0; i < basis.size; i++) rowRates[this.activeRows[i]] = 0;
    rate[kink] = sign;
  }

  /** Writes `kink`'s rate along the edge of every tight kink into `out`. `pivot` needs this call first. */
  ratesOf(kink: number, out: Vector): void {
    const { A, basis, small, reached } = this;
    if (kink >= A.columns) this.restrictedRow(kink - A.columns, small);
    else for (let j = 0; j < basis.size; j++) small[j] = this.activeColumns[j] === kink ? 1 : 0;
    basis.solveTransposed(small, reached);
    out.fill(0);
    if (kink >= A.columns) this.examples.addColumn(kink - A.columns, 1, out);
    this.eliminate(reached, out);
  }

  /** Turns the rates of a function along each weight, in `out`, into those along each edge. */
  eliminate(multipliers: Vector, out: Vector): void {
    const { basis, small, activeRows } = this;
    for (let i = 0; i < basis.size; i++) {
      small[i] = Math.abs(multipliers[i]) < ROUNDING ? 0 : -multipliers[i];
      out[this.A.columns + activeRows[i]] = multipliers[i];
    }
    this.pinnedExamples.addColumns(activeRows, small, basis.size, out);
  }

  /** Moves `step` along the traced edge, off the kink `released` and onto `blocking`. */
  pivot(released: number, blocking: number, step: number): void {
    const { basis, edge, reached, rate, offset, activeRows, activeColumns } = this;
    const { columns } = this.A;
    const sign = rate[released];
    for (let k = 0; k < offset.length; k++) offset[k] += step * rate[k];
    offset[blocking] = 0;
    if (this.side[released] === 0) this.setSide(released, sign);
    this.setSide(blocking, 0);
    if (released === blocking) return;
    // Border M with whatever comes in, update by one outer product, and then drop whatever goes out.
    const last = basis.size;
    const row = released >= columns ? activeRows.indexOf(released - columns) : last;
    const column = blocking < columns ? activeColumns.indexOf(blocking) : last;
    if (released < columns && blocking >= columns) basis.extend();
    if (released < columns) {
      activeColumns[column] = released;
      edge[column] = blocking < columns ? edge[column] + sign : sign;
    }
    if (blocking >= columns) {
      activeRows[row] = blocking - columns;
      reached[row] = released >= columns ? reached[row] - 1 : -1;
    }
    basis.addOuter(-1 / rate[blocking], edge, reached);
    if (released >= columns && blocking < columns) {
      basis.shrink(row, column);
      activeRows[row] = activeRows[last - 1];
      activeColumns[column] = activeColumns[last - 1];
    }
  }
}
