import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Matrix } from "../../linalg/input.js";
import { Design } from "../../linalg/pinned/design.js";
import { compact } from "../../linalg/pinned/unit-columns.js";
import { addScaled, dot, sum, type Vector } from "../../linalg/vector.js";

/** Up to this many columns the covariance is stored, as a product with it then costs less than one with X. */
const STORED_COLUMNS = 256;
/** A column that keeps less than this share of its variance is explained, up to rounding. */
const EXPLAINED = 1e-11;

/** The sample covariance Σ of X's columns, given the scores that have been deflated from it. */
export class Covariance {
  readonly size: number;
  readonly means: Vector;
  /** What each centred column is divided by. */
  readonly scales: Vector;
  /** Σ's diagonal: exactly 0 for a column that is constant or wholly explained. */
  readonly variances: Vector;
  /** The trace before any deflation. */
  readonly totalVariance: number;
  private readonly initialVariances: Vector;
  private readonly design: Design;
  private readonly stored: DenseMatrix | undefined;
  private readonly deflated: Vector[] = [];
  private readonly scaled: Vector;
  private readonly scores: Vector;

  constructor(X: Matrix, standardize: boolean) {
    this.size = X.columns;
    this.scaled = new Float64Array(X.columns);
    this.scores = new Float64Array(X.rows);
    const door = new ChangeOfVariables(compact(X), { intercept: true });
    this.design = new Design(door.matrix, this.scores, door.needsCentring);
    this.means = door.means;
    const raw = this.design.squares.map((squares) => squares / (X.rows - 1));
    this.scales = raw.map((variance) => (standardize && variance > 0 ? Math.sqrt(variance) : 1));
    this.variances = raw.map((variance, j) => variance / this.scales[j] ** 2);
    this.initialVariances = this.variances.slice();
    this.totalVariance = sum(this.variances);
    if (X.columns <= STORED_COLUMNS) {
      const stored = DenseMatrix.identity(X.columns);
      for (let j = 0; j < X.columns; j++) this.applyThroughData(stored.row(j), stored.row(j));
      this.stored = stored;
    }
  }

  private applyThroughData(x: Vector, out: Vector): void {
    const { design, scaled, scales, scores, size, variances } = this;
    for (let j = 0; j < size; j++) scaled[j] = variances[j] > 0 ? x[j] / scales[j] : 0;
    design.apply(scaled, scores);
    design.applyTransposed(scores, out);
    for (let j = 0; j < size; j++) out[j] /= scales[j] * (design.rows - 1);
  }

  /** out ← Σx */
  apply(x: Vector, out: Vector): void {
    const { size, stored, variances } = this;
    if (stored) {
      const { data } = stored;
      out.fill(0);
      for (let j = 0; j < size; j++) {
        const weight = x[j];
        if (weight !== 0) for (let i = 0, at = j * size; i < size; i++) out[i] += weight * data[at + i];
      }
    } else this.applyThroughData(x, out);
    for (const direction of this.deflated) addScaled(-dot(direction, x), direction, out);
    for (let j = 0; j < size; j++) if (variances[j] === 0) out[j] = 0;
  }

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
}
