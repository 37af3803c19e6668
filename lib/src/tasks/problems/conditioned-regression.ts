import type { Certificate } from "../../core/certificate.js";
import { accurateResidual, CANCELLED } from "../../linalg/accurate-product.js";
import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import { columnOf } from "../../linalg/conditioning/replace-columns.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { isMatrix, type Matrix } from "../../linalg/input.js";
import { type LinearOperator, residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { centre } from "../../linalg/pinned/centring.js";
import { Design } from "../../linalg/pinned/design.js";
import { columnNorms } from "../../linalg/pinned/unit-columns.js";
import { addScaled, distance, dot, gather, norm, supportOf, type Vector } from "../../linalg/vector.js";
import type { Penalty } from "../../penalties/penalty.js";
import { Terms } from "../../penalties/terms.js";
import { leastSquaresEngine } from "../../solvers/penalised/auto.js";
import { type LeastSquaresEngine, noiseFloorFor } from "../../solvers/penalised/least-squares.js";
import { type Posed, stationarity } from "../../solvers/penalised/posed.js";
import { bestForm } from "./best-form.js";

/** An offset of the target counts this much in its size, so that the offset's rounding is never taken for signal. */
const OFFSET_SHARE = 1e-5;
/** An entry that adds less than this share of the noise floor to the fit is rounding, and no part of the support. */
const DUST = 3e-7;
/** Residuals this near to each other, as a share of the noise floor, have the same certificate. */
const SAME = 1e-7;

export interface RegressionSettings {
  readonly penalty: Required<Penalty>;
  readonly weights: Vector;
  readonly intercept: boolean;
  readonly standardize: boolean;
  readonly nonNegative: boolean;
}

/** A least-squares problem behind its door. The caller's unknowns are x, followed by the intercept. */
export class ConditionedRegression implements Posed {
  readonly door: ChangeOfVariables;
  readonly target: Vector;
  readonly terms: Terms;
  /** What a residual is judged against: the norm of the part of b that the penalised columns have to fit. */
  readonly size: number;
  private readonly A: LinearOperator;
  private madeEngine: LeastSquaresEngine | undefined;
  private last: { x: Vector; residual: Vector } | undefined;

  /** @param rows Those that the matrix stands for. */
  constructor(
    given: LinearOperator,
    private readonly b: Vector,
    readonly settings: RegressionSettings,
    rows = given.rows,
  ) {
    const { penalty, weights, intercept, standardize, nonNegative } = settings;
    // An entry that must keep its sign cannot make up for others.
    const free =
      nonNegative || !weights.includes(0) ? [] : [...weights.keys()].filter((j) => weights[j] === 0);
    const A = bestForm(given, free.length > 0);
    this.A = A;
    this.door = new ChangeOfVariables(A, { intercept, columns: free, target: b });
    this.target = this.door.target as Vector;
    this.size = Math.max(norm(this.target), OFFSET_SHARE * norm(b));
    const lengths = (): Vector => {
      const { matrix, needsCentring } = free.length > 0 ? new ChangeOfVariables(A, { intercept }) : this.door;
      return columnNorms(matrix as Matrix, needsCentring);
    };
    const scales = standardize ? lengths().map((length) => length / Math.sqrt(rows)) : undefined;
    this.terms = new Terms(penalty, weights, scales);
  }

  get engine(): LeastSquaresEngine {
    const { door, target, terms, settings } = this;
    this.madeEngine ??= leastSquaresEngine(
      new Design(door.matrix, target, door.needsCentring),
      terms,
      settings.nonNegative,
    );
    return this.madeEngine;
  }

  enter(x: Vector): Vector {
    return this.door.enter(x.subarray(0, this.A.columns));
  }

  restore(z: Vector, exactly?: boolean): Vector {
    const unknowns = new Float64Array(z.length + 1);
    unknowns.set(z);
    return this.door.restore(unknowns, exactly);
  }

  /** The caller's unknowns with these penalised entries, and the others fitted anew as far as the door does that. */
  withFreeFitted(x: Vector): Vector {
    this.engine.moveTo(this.enter(x));
    return this.answer();
  }

  answer(): Vector {
    const { engine } = this;
    const { x, squares } = engine;
    const [z, dust] = [new Float64Array(x.length), DUST * engine.noiseFloor()];
    for (let j = 0; j < x.length; j++)
      if (x[j] !== 0 && Math.abs(x[j]) * Math.sqrt(squares[j]) >= dust) z[j] = x[j];
    return this.restore(z);
  }

  /** A·x + intercept − b, on the caller's data. */
  residualAt(x: Vector): Vector {
    if (this.last?.x !== x) this.last = { x, residual: this.computeResidual(x) };
    return this.last.residual;
  }

  private sizeOfTerms(z: Vector, support = supportOf(z)): number {
    const { squares } = this.engine;
    return support.reduce((total, j) => total + Math.abs(z[j]) * Math.sqrt(squares[j]), 0);
  }

  protected computeResidual(unknowns: Vector): Vector {
    const { A, b, madeEngine } = this;
    const [x, intercept] = [unknowns.subarray(0, A.columns), unknowns[A.columns]];
    if (madeEngine && this.door.basis.size === 0) {
      // The engine holds the caller's own matrix, in a faster form.
      const residual = residualOf(madeEngine.design, x, b);
      if (!isMatrix(A) || norm(residual) >= CANCELLED * this.sizeOfTerms(x)) return residual;
    }
    const offset = isMatrix(A) ? [] : this.door.split.filter((j) => x[j] !== 0);
    if (offset.length === 0) return accurateResidual(A, x, intercept, b);
    // An operator would round its columns' offsets, so those columns are added apart.
    const columns = offset.map((j) => columnOf(A, j));
    const apart = DenseMatrix.from(A.rows, offset.length, (i, c) => columns[c][i]);
    const residual = accurateResidual(apart, gather(x, offset), intercept, b);
    const others = x.slice();
    for (const j of offset) others[j] = 0;
    addScaled(1, times(A, others), residual);
    return residual;
  }

  lossAt(x: Vector): number {
    return norm(this.residualAt(x)) ** 2 / 2;
  }

  /** Whether the squared residual at x is that of the caller's rows, to this share. Only a summary of them can fail. */
  vouchesFor(_x: Vector, _accuracy: number): boolean {
    return true;
  }

  /** Twice the objective, kept from zero by a small share of the target's spread. */
  private scaleOfObjective(residual: Vector, z: Vector, lambda: number): number {
    const least = 1e-4 * norm(centre(this.b.slice())) + 1e-7 * this.size;
    return dot(residual, residual) + 2 * this.terms.total(z, lambda) + least ** 2;
  }

  certify(x: Vector, lambda: number): Certificate {
    const { engine, door, size, terms } = this;
    const [z, whole] = [this.enter(x), this.residualAt(x)];
    const residual = door.basis.project(whole.slice());
    const floor = noiseFloorFor(residual, size);
    // A correlation moves no further than the residual does, so the engine's serve if its residual is this one.
    const wanted = residual.map((entry) => -entry);
    const pulls =
      distance(wanted, engine.residual) <= SAME * floor
        ? engine.correlationsAt(lambda)
        : transposedTimes(engine.design, wanted);
    const support = supportOf(z);
    // Rounding excuses a breach only while it is too small to change the fit.
    const noise = Math.min(
      1e-15 * (size + this.sizeOfTerms(z, support)),
      1e-5 * norm(residual) + 1e-12 * size,
    );
    const { optimality, convex } = stationarity(engine, z, pulls, { lambda, floor, noise });
    const unfitted =
      door.basis.size && distance(whole, residual) ** 2 / this.scaleOfObjective(whole, z, lambda);
    return {
      optimality: Math.max(optimality, unfitted || 0),
      convex,
      fault:
        convex || !terms.p
          ? undefined
          : crowded(support.filter((j) => terms.costs[j] > 0).length, whole.length),
    };
  }
}

/** Along dependent columns the fit stays the same and ℓp falls one way or the other, so a solution has none. */
export function crowded(nonzeros: number, rows: number): string | undefined {
  return nonzeros > rows ? `${nonzeros} nonzeros on ${rows} rows are more than a solution has` : undefined;
}
