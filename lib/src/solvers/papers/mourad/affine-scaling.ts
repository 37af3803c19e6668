import type { Iterates } from "../../../core/driver.js";
import { NumericalError } from "../../../core/errors.js";
import { checkLength } from "../../../core/validate.js";
import {
  type MatrixInput,
  toDense,
  toMatrix,
  toOptionalVector,
  toVector,
  type VectorInput,
} from "../../../linalg/input.js";
import { SolutionSpace } from "../../../linalg/pinned/solution-space.js";
import { maxAbs, type Vector } from "../../../linalg/vector.js";
import { ConcavePenalty } from "./line-search.js";

/** An entry this small, in the units of `SolutionSpace`, becomes an exact zero and stays one. */
const VANISHED = 1e-12;
/** Changes are relative to each entry plus this, so a run goes on while any entry is still on its way to zero. */
const CHANGE_FLOOR = 1e-4;

/** The p₁ of equation 14, the old point's share in the new one: a number, or the best in [−1, 0]. FOCUSS has 0. */
export type Mix = number | "search";

/** A solution of Ax = b that moves by weighted minimum-norm steps. Only its nonzeros are stored and worked on. */
export class AffineScaling {
  readonly space: SolutionSpace;
  /** The number of nonzeros. */
  count = 0;
  private readonly penalty: ConcavePenalty;
  /** What turns |uⱼ|ᵖ into |xⱼ|ᵖ, up to a common factor. */
  private readonly columnCosts: Vector;
  private readonly columns: Int32Array;
  private readonly values: Vector;
  private readonly costs: Vector;
  private readonly roots: Vector;
  private readonly next: Vector;
  private objective = Infinity;

  /** Starts at the solution nearest to `start`, or else at the shortest. @param p 0 stands for the log penalty. */
  constructor(A: MatrixInput, b: VectorInput, p: number, start?: VectorInput) {
    const matrix = toDense(toMatrix("A", A));
    const target = toVector("b", b);
    const n = matrix.columns;
    checkLength("b", target.length, matrix.rows, `A has ${matrix.rows} rows`);
    const from = toOptionalVector("start", start, n, `A has ${n} columns`);
    this.space = new SolutionSpace(matrix, target);
    this.penalty = ConcavePenalty.of(p);
    const { norms, size } = this.space;
    const longest = maxAbs(norms);
    this.columnCosts = norms.map((length) => Math.min(longest / length, 1e200) ** p);
    this.columns = new Int32Array(n);
    this.values = new Float64Array(n);
    this.costs = new Float64Array(n);
    this.roots = new Float64Array(n);
    this.next = new Float64Array(n);
    if (size === 0) return;
    this.moveNear(from ? from.map((entry, j) => (entry * norms[j]) / size) : this.shortest(longest));
  }

  private shortest(longest: number): Vector {
    const { space, columns } = this;
    const u = new Float64Array(columns.length);
    for (let j = 0; j < u.length; j++) columns[j] = j;
    const roots = space.norms.map((length) => length / longest);
    return space.weightedSolution(u.length, columns, roots, u) ? u : u.fill(0);
  }

  /** Moves to the solution nearest to `u`, which is overwritten. */
  moveNear(u: Vector): void {
    this.space.project(u);
    this.count = 0;
    for (let j = 0; j < u.length; j++) {
      if (!Number.isFinite(u[j]))
        throw new NumericalError("start", "is too large beside b for double precision");
      if (this.space.norms[j] > 0) this.keep(j, u[j]);
    }
    this.objective = Infinity;
  }

  private keep(column: number, value: number): void {
    if (Math.abs(value) <= VANISHED) return;
    this.columns[this.count] = column;
    this.costs[this.count] = this.columnCosts[column];
    this.values[this.count++] = value;
  }

  /** Equation 14. Returns the largest relative change of an entry, or 0 at the end. */
  step(mix: Mix): number {
    const { count, columns, values, costs, roots, next, penalty } = this;
    if (count === 0) return 0;
    let largest = 0;
    for (let k = 0; k < count; k++) {
      roots[k] = Math.abs(values[k]) / Math.sqrt(costs[k] * penalty.power.of(Math.abs(values[k])));
      if (roots[k] > largest) largest = roots[k];
    }
    for (let k = 0; k < count; k++) roots[k] /= largest;
    if (!this.space.weightedSolution(count, columns, roots, next)) return 0;
    // On independent columns the step is rounding alone, and mixing would only magnify it.
    const share = count > this.space.rank ? mix : 0;
    const fixed = share !== "search" && share !== 0;
    if (fixed) for (let k = 0; k < count; k++) next[k] += share * (values[k] - next[k]);
    const objective =
      share === "search"
        ? penalty.search(count, values, next, costs)
        : penalty.along(count, values, next, costs, 0);
    let change = 0;
    this.count = 0;
    for (let k = 0; k < count; k++) {
      change = Math.max(change, Math.abs(next[k] - values[k]) / (Math.abs(values[k]) + CHANGE_FLOOR));
      this.keep(columns[k], next[k]);
    }
    // Every step but a fixed one lowers the penalty, so one that does not has met rounding.
    const stalled = !fixed && this.count === count && objective >= this.objective;
    this.objective = this.count === count ? objective : Infinity;
    return stalled ? 0 : change;
  }

  /** Writes the point in the units of `SolutionSpace`. */
  writeScaled(u: Vector): void {
    u.fill(0);
    for (let k = 0; k < this.count; k++) u[this.columns[k]] = this.values[k];
  }

  /** Writes the point in the units of the data. */
  write(x: Vector): void {
    const { norms, size } = this.space;
    x.fill(0);
    for (let k = 0; k < this.count; k++)
      x[this.columns[k]] = (this.values[k] * size) / norms[this.columns[k]];
  }

  *iterates(mix: Mix): Iterates {
    const x = new Float64Array(this.columns.length);
    for (let residual = Infinity; residual > 0; ) {
      residual = this.step(mix);
      this.write(x);
      yield { x, residual };
    }
  }
}
