import type { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, svd } from "../../linalg/factor/svd.js";
import { leadingColumns, sideBySide, truncate, zeroSvd } from "../../linalg/low-rank.js";
import { type LinearOperator, times, transposedTimes } from "../../linalg/operator.js";
import { partialSvd } from "../../linalg/partial-svd.js";
import { pin } from "../../linalg/pinned/dense.js";
import { type ColumnFit, fitColumns } from "../../linalg/pinned/ridge-columns.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { multiply } from "../../linalg/products.js";
import { type SparseMatrix, withValues } from "../../linalg/sparse.js";
import { addScaled, combine, norm, type Vector } from "../../linalg/vector.js";
import { noiseWeights } from "./noise-ridge.js";
import { Unknowns } from "./unknowns.js";

/** As shares of the sampling density: the ridge that keeps thinly observed rows solvable, and the one that ends a component. */
const LEAST_RIDGE = 1e-11;
const FATAL_RIDGE = 1e3;
const NEWTON_STEPS = 8;
/** A bound is aimed at from this far inside, and met to within the same. */
const BOUND_MARGIN = 2e-7;

function withoutSpan(basis: DenseMatrix): (x: Vector) => void {
  const Q = pin(basis);
  return (x) => (basis.columns > 0 ? addScaled(-1, times(Q, transposedTimes(Q, x)), x) : undefined);
}

/**
 * A low-rank matrix, held as its SVD, fitted to observed entries under the penalty λΣσᵖ. Each half step fixes the singular
 * vectors of one side and minimises the penalty's quadratic majoriser, which is one small ridge regression for each row.
 */
export class FactoredFit {
  model: Svd;
  /** The norm of the error on the observed entries, as of the last sweep. */
  residual: number;
  lambda = 0;
  /** Of the noise, for the ridge of `noise-ridge`. */
  variance = 0;
  readonly density: number;
  readonly unknowns: Unknowns;
  private byColumn: PinnedSparse;
  private byRow: PinnedSparse;
  private readonly errors: SparseMatrix;
  private candidates: DenseMatrix | undefined;

  constructor(
    public observed: SparseMatrix,
    readonly p: number,
    private readonly seed = 0,
    private readonly fatalRidge = FATAL_RIDGE,
  ) {
    const { rows, columns, values } = observed;
    this.byColumn = new PinnedSparse(observed);
    this.byRow = new PinnedSparse(observed.transposed());
    this.errors = withValues(observed, values.slice());
    this.density = values.length / (rows * columns);
    this.unknowns = new Unknowns(observed);
    this.model = zeroSvd(rows, columns);
    this.residual = norm(values);
  }

  /** Fits other values on the same entries from now on. */
  retarget(values: Vector): void {
    for (const pinned of [this.byColumn, this.byRow]) pinned.discard();
    this.observed = withValues(this.observed, values);
    this.byColumn = new PinnedSparse(this.observed);
    this.byRow = new PinnedSparse(this.observed.transposed());
  }

  get rank(): number {
    return this.model.values.length;
  }

  /** About the multiply-adds of a sweep. */
  sweepWork(rank = this.rank): number {
    const { rows, columns, values } = this.observed;
    return values.length * rank * (rank + 8) + (rows + columns) * (rank ** 3 / 6 + 8 * rank ** 2 + 200) + 5e4;
  }

  private ridge(): Vector {
    const { lambda, p, density } = this;
    const { values } = this.model;
    return noiseWeights(this.observed, this.variance, values).map(
      (weight, k) => weight + lambda * p * values[k] ** (p - 2) + LEAST_RIDGE * density,
    );
  }

  /** With a `bound`, λ moves until the residual meets it: the squared error is close to linear in λ². */
  private regress(data: PinnedSparse, basis: DenseMatrix, bound: number | undefined): ColumnFit {
    const errors = data === this.byColumn ? this.errors.values : undefined;
    for (let step = 1; ; step++) {
      const fit = fitColumns(data, basis, this.ridge(), errors);
      if (bound === undefined || step === NEWTON_STEPS) return fit;
      const shortfall = (bound * (1 - BOUND_MARGIN)) ** 2 - fit.squares;
      if (Math.abs(shortfall) <= 2 * BOUND_MARGIN * fit.squares || !(fit.slope > 0)) return fit;
      this.lambda *= Math.sqrt(Math.min(100, Math.max(0.1, 1 + (2 * shortfall) / fit.slope)));
    }
  }

  private halfStep(data: PinnedSparse, bound: number | undefined, relaxation: number): void {
    const ridge = this.ridge();
    const alive = ridge.filter(
      (weight, k) => weight < this.fatalRidge * this.density && this.model.values[k] > 0,
    ).length;
    if (alive < this.rank) this.model = truncate(this.model, alive);
    if (alive === 0) {
      this.errors.values.set(this.observed.values);
      this.residual = norm(this.errors.values);
      return;
    }
    const basis = data === this.byColumn ? this.model.U : this.model.V;
    const fit = this.regress(data, basis, bound);
    if (relaxation !== 1) {
      const before = leadingColumns(
        data === this.byColumn ? this.model.V : this.model.U,
        alive,
        this.model.values,
      );
      combine(relaxation, fit.coefficients.data, 1 - relaxation, before.data, fit.coefficients.data);
    }
    const { U: free, values, V: rotation } = svd(fit.coefficients);
    const fixed = multiply(basis, rotation);
    this.model = data === this.byColumn ? { U: fixed, values, V: free } : { U: free, values, V: fixed };
    this.residual = Math.sqrt(fit.squares);
  }

  /**
   * @param relaxation Each step is stretched by this. Below 2 it still descends, but the residual and the errors are
   * those of the plain step, so a plain sweep must follow.
   */
  sweep(bound?: number, relaxation = 1): void {
    this.halfStep(this.byRow, bound, relaxation);
    this.halfStep(this.byColumn, bound, relaxation);
  }

  /** The leading singular triplets of the error, outside the model's row and column spaces. */
  unexplained(count: number, tolerance: number): Svd {
    const errors = pin(this.errors);
    const [clearLeft, clearRight] = [withoutSpan(this.model.U), withoutSpan(this.model.V)];
    const through =
      (first: (x: Vector) => void, product: LinearOperator["apply"], last: (x: Vector) => void) =>
      (x: Vector, out: Vector) => {
        const input = x.slice();
        first(input);
        product.call(errors, input, out);
        last(out);
      };
    const outside: LinearOperator = {
      rows: errors.rows,
      columns: errors.columns,
      apply: through(clearRight, errors.apply, clearLeft),
      applyTransposed: through(clearLeft, errors.applyTransposed, clearRight),
    };
    const found = partialSvd(outside, count, {
      start: this.candidates,
      tolerance,
      maxIterations: 30,
      seed: this.seed + this.rank,
    });
    this.candidates = found.V;
    return found;
  }

  /** Adds the first of the `unexplained` triplets, with the given values. */
  extend({ U, V }: Svd, values: Vector): void {
    const all = Float64Array.of(...this.model.values, ...values);
    const order = Array.from(all.keys()).sort((i, j) => all[j] - all[i]);
    const joined = (old: DenseMatrix, added: DenseMatrix): DenseMatrix =>
      sideBySide(old, leadingColumns(added, values.length)).selectColumns(order);
    this.model = { U: joined(this.model.U, U), values: all.sort().reverse(), V: joined(this.model.V, V) };
    this.candidates = undefined;
  }
}
