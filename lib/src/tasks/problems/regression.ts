import type { Budget, FitOptions } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { checkBoolean } from "../../core/validate.js";
import { checkOperator, toEntries } from "../../linalg/check-operator.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { isMatrix, toOptionalVector, type VectorInput } from "../../linalg/input.js";
import { adjointOf, type LinearOperator, onColumns } from "../../linalg/operator.js";
import { Design } from "../../linalg/pinned/design.js";
import { columnNorms } from "../../linalg/pinned/unit-columns.js";
import { gather, type Vector } from "../../linalg/vector.js";
import { checkConcave } from "../../penalties/check.js";
import type { Penalty } from "../../penalties/penalty.js";
import { Terms } from "../../penalties/terms.js";
import { leastSquaresEngine } from "../../solvers/penalised/auto.js";
import type { LeastSquaresEngine } from "../../solvers/penalised/least-squares.js";
import { sparsestFit } from "../../solvers/residual-bound/auto.js";
import { boundByPenalty } from "../../solvers/residual-bound/by-lasso.js";
import { fitWithinBound } from "../../solvers/residual-bound/within-bound.js";
import { type RecoverResult, resultAt, resultOf } from "./regression-result.js";

/**
 * The active-set method is exact, but keeps a dense factor, and reads an operator whole. Past these many entries
 * (32 and 8 MiB) that would outweigh a sparse matrix or an operator, so only products are used.
 */
const FACTOR_ENTRIES = 2 ** 22;
const OPERATOR_ENTRIES = 2 ** 20;

export interface RegressionOptions {
  /** Fit an unpenalised constant term. */
  intercept?: boolean;
  /** Penalise each coefficient as if its column had unit variance. x stays in the data's own units. */
  standardize?: boolean;
  /** Each coefficient's share of the penalty; 0 leaves it unpenalised. */
  weights?: VectorInput;
  nonNegative?: boolean;
}

export const REGRESSION_OPTIONS = ["intercept", "standardize", "weights", "nonNegative"] as const;

/** A checked least-squares problem, which can be posed on all of its rows or on some. */
export class RegressionProblem {
  private readonly A: LinearOperator;
  private readonly weights: Vector;

  constructor(
    A: LinearOperator,
    readonly b: Vector,
    private readonly penalty: Required<Penalty>,
    private readonly options: RegressionOptions,
  ) {
    checkBoolean("intercept", options.intercept);
    checkBoolean("nonNegative", options.nonNegative);
    // Standardising needs each column's exact norm.
    this.A = checkBoolean("standardize", options.standardize) ? toEntries("A", A) : A;
    if (!isMatrix(this.A)) checkOperator("A", A);
    this.weights =
      toOptionalVector("weights", options.weights, A.columns, `A has ${A.columns} columns`) ??
      new Float64Array(A.columns).fill(1);
    const negative = this.weights.findIndex((weight) => weight < 0);
    if (negative >= 0)
      throw new InputError("weights", `entry ${negative} is ${this.weights[negative]}; it must be 0 or more`);
  }

  rowsOf(chosen: Int32Array): LinearOperator {
    return isMatrix(this.A) ? this.A.selectRows(chosen) : adjointOf(onColumns(adjointOf(this.A), chosen));
  }

  /** @param lengths The norms of the columns. */
  private terms(rows: number, lengths: () => Vector): Terms {
    const scales = this.options.standardize ? lengths().map((length) => length / Math.sqrt(rows)) : undefined;
    return new Terms(this.penalty, this.weights, scales);
  }

  pose(chosen?: Int32Array): LeastSquaresEngine {
    const { intercept = false, nonNegative } = this.options;
    const design = chosen
      ? new Design(this.rowsOf(chosen), gather(this.b, chosen), intercept)
      : new Design(this.A, this.b, intercept);
    return leastSquaresEngine(
      design,
      this.terms(design.rows, () => design.squares.map(Math.sqrt)),
      nonNegative,
    );
  }

  /** Whether the active-set method can solve it under a bound. That needs every entry penalised, and free in sign. */
  private suitsActiveSet(): boolean {
    const { A, options } = this;
    if (options.intercept || options.nonNegative || this.weights.includes(0)) return false;
    if (A instanceof DenseMatrix) return true;
    return isMatrix(A)
      ? A.rows * Math.min(A.rows, A.columns) <= FACTOR_ENTRIES
      : A.rows * A.columns <= OPERATOR_ENTRIES;
  }

  /** The default under the bound ‖Ax + intercept − b‖ ≤ ε. */
  solveWithin(epsilon: number, options: Omit<FitOptions, "p">, budget: Budget): RecoverResult {
    checkConcave(this.penalty);
    if (!this.suitsActiveSet()) {
      const engine = this.pose();
      const { terms } = engine;
      const { x, finished } = boundByPenalty(engine, epsilon, options, budget);
      engine.terms = terms;
      engine.moveTo(x);
      return resultAt(engine, undefined, finished, budget);
    }
    const A = toEntries("A", this.A);
    const terms = this.terms(A.rows, () => columnNorms(A));
    const fit = fitWithinBound(A, this.b, epsilon, (solver) => sparsestFit(solver, terms, options, budget));
    return resultOf(fit, terms, undefined, budget);
  }
}
