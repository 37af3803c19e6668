import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Matrix } from "../../linalg/input.js";
import { CoarseColumns } from "../../linalg/pinned/coarse-columns.js";
import { Design } from "../../linalg/pinned/design.js";
import { compact } from "../../linalg/pinned/unit-columns.js";
import { columnGram } from "../../linalg/products.js";
import { addScaled, dot, maxAbs, norm, sum, type Vector } from "../../linalg/vector.js";

/** Up to this many columns the covariance is stored, as a product with it then costs less than one with X. */
const STORED_COLUMNS = 256;
/** So it is for dense data of twice as many rows as columns, until forming it costs more than a search through X. */
const STORED_TALL_COLUMNS = 1024;
/** A column that keeps less than this share of its variance is explained, up to rounding. */
export const EXPLAINED = 1e-11;
/** What a caller does with a product, such as picking its largest entries, counts as this many passes over it. */
const PASSES = 20;
/** An estimate errs by about 1e-5 of the largest product that its scores could have. It is used if it reaches this share of that. */
const LEAST_REACH = 0.02;

export type Multiply = (x: Vector, out: Vector) => number;

/** The covariance Σ of some columns, given the scores that have been deflated from it. */
export class Covariance {
  readonly size: number;
  readonly means: Vector;
  /** What each centred column is divided by. */
  readonly scales: Vector;
  /** Σ's diagonal: exactly 0 for a column that is constant or wholly explained. */
  readonly variances: Vector;
  /** The trace before any deflation. */
  readonly totalVariance: number;
  /** About the multiply-adds spent so far, by which a search limits itself. */
  work = 0;
  private readonly initialVariances: Vector;
  private readonly design: Design | undefined;
  private readonly stored: DenseMatrix | undefined;
  /** The data in 16 bits, which stay in the cache for four times as many columns. */
  private readonly coarse: { columns: CoarseColumns; deviations: Vector } | undefined;
  private readonly deflated: Vector[] = [];
  private readonly scaled: Vector;
  private readonly scores: Vector;

  /** @param isGiven Whether X is Σ itself, and not samples. It must then be symmetric. */
  constructor(X: Matrix, standardize: boolean, isGiven = false) {
    const size = X.columns;
    this.size = size;
    this.scaled = new Float64Array(size);
    this.scores = new Float64Array(X.rows);
    const door = isGiven ? undefined : new ChangeOfVariables(compact(X), { intercept: true });
    const design = door && new Design(door.matrix, this.scores, door.needsCentring);
    this.design = design;
    this.means = door?.means ?? new Float64Array(size);
    const raw = this.means.map((_, j) => (design ? design.squares[j] / (X.rows - 1) : X.get(j, j)));
    const scales = raw.map((variance) => (standardize && variance > 0 ? Math.sqrt(variance) : 1));
    this.scales = scales;
    this.variances = raw.map((variance, j) => variance / scales[j] ** 2);
    this.initialVariances = this.variances.slice();
    this.totalVariance = sum(this.variances);
    const fromProducts = (products: Matrix, divisor: number): DenseMatrix =>
      DenseMatrix.from(size, size, (i, j) =>
        raw[i] > 0 && raw[j] > 0 ? products.get(i, j) / divisor / (scales[i] * scales[j]) : 0,
      );
    if (isGiven) this.stored = fromProducts(X, 1);
    else if (design?.dense && size <= Math.max(STORED_COLUMNS, Math.min(X.rows / 2, STORED_TALL_COLUMNS))) {
      this.stored = fromProducts(columnGram(design.dense), X.rows - 1);
    } else if (size <= STORED_COLUMNS) {
      const stored = DenseMatrix.identity(size);
      for (let j = 0; j < size; j++) this.applyThroughData(stored.row(j), stored.row(j));
      this.stored = stored;
    } else if (design?.dense) {
      const inverseNorms = design.squares.map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
      const deviations = this.variances.map(Math.sqrt);
      if (CoarseColumns.canScale(inverseNorms))
        this.coarse = { columns: new CoarseColumns(design.dense, inverseNorms), deviations };
    }
  }

  private score(x: Vector): void {
    const { scaled, scales, size, variances } = this;
    for (let j = 0; j < size; j++) scaled[j] = variances[j] > 0 ? x[j] / scales[j] : 0;
    (this.design as Design).apply(scaled, this.scores);
  }

  private applyThroughData(x: Vector, out: Vector): void {
    const { scales, scores, size } = this;
    const design = this.design as Design;
    this.score(x);
    design.applyTransposed(scores, out);
    for (let j = 0; j < size; j++) out[j] /= scales[j] * (design.rows - 1);
    this.work += design.productWork;
  }

  /** out ← Σx */
  apply(x: Vector, out: Vector): void {
    const { size, stored } = this;
    if (stored) {
      const { data } = stored;
      out.fill(0);
      for (let j = 0; j < size; j++) {
        const weight = x[j];
        if (weight === 0) continue;
        for (let i = 0, at = j * size; i < size; i++) out[i] += weight * data[at + i];
        this.work += size;
      }
    } else this.applyThroughData(x, out);
    this.takeOutDeflated(x, out);
  }

  /** Returns the variance that goes with it. */
  private takeOutDeflated(x: Vector, out: Vector): number {
    const { size, variances } = this;
    let taken = 0;
    for (const direction of this.deflated) {
      const along = dot(direction, x);
      addScaled(-along, direction, out);
      taken += along * along;
    }
    for (let j = 0; j < size; j++) if (variances[j] === 0) out[j] = 0;
    this.work += size * (PASSES + 2 * this.deflated.length);
    return taken;
  }

  /** out ← Σx. Returns xᵀΣx. */
  readonly exactly: Multiply = (x, out) => {
    this.apply(x, out);
    return dot(x, out);
  };

  /** The same, with `out` right to three or four digits of its largest entry. */
  readonly roughly: Multiply = (x, out) => {
    const { coarse, scores, size, variances } = this;
    if (!coarse) return this.exactly(x, out);
    this.score(x);
    coarse.columns.correlate(scores, out);
    const root = Math.sqrt(scores.length - 1);
    let widest = 0;
    for (let j = 0; j < size; j++) {
      out[j] *= coarse.deviations[j] / root;
      if (coarse.deviations[j] > widest && variances[j] > 0) widest = coarse.deviations[j];
    }
    const deviation = norm(scores) / root;
    const variance = deviation ** 2 - this.takeOutDeflated(x, out);
    if (!(maxAbs(out) > LEAST_REACH * widest * deviation)) return this.exactly(x, out);
    this.work += (this.design as Design).productWork;
    return variance;
  };

  /** Σ ← Σ − Σx(Σx)ᵀ/xᵀΣx, which regresses the score Xx out of every column. Returns xᵀΣx. */
  deflate(x: Vector): number {
    const { variances, initialVariances } = this;
    const direction = new Float64Array(this.size);
    this.apply(x, direction);
    const variance = dot(x, direction);
    if (!(variance > 0)) return 0;
    for (let j = 0; j < this.size; j++) {
      direction[j] /= Math.sqrt(variance);
      const left = variances[j] - direction[j] ** 2;
      variances[j] = left > EXPLAINED * initialVariances[j] ? left : 0;
    }
    this.deflated.push(direction);
    return variance;
  }

  /** Undoes every deflation. */
  restore(): void {
    this.deflated.length = 0;
    this.variances.set(this.initialVariances);
  }
}
