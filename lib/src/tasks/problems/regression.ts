import type { Budget, SolveOptions } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { checkBoolean } from "../../core/validate.js";
import { checkOperator, toEntries } from "../../linalg/check-operator.js";
import { RowProducts } from "../../linalg/conditioning/row-summary.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { isMatrix, toDense, toOptionalVector, type VectorInput } from "../../linalg/input.js";
import { adjointOf, type LinearOperator, onColumns } from "../../linalg/operator.js";
import { MOST_COLUMNS } from "../../linalg/pinned/gram-cache.js";
import { gather, type Vector } from "../../linalg/vector.js";
import { checkConcave } from "../../penalties/check.js";
import { lpExponent } from "../../penalties/lp.js";
import type { Penalty } from "../../penalties/penalty.js";
import { bestForm, OPERATOR_ENTRIES, SMALL } from "./best-form.js";
import { BoundedRegression } from "./bounded-regression.js";
import { ConditionedRegression, type RegressionSettings } from "./conditioned-regression.js";
import { type RecoverResult, resultOf } from "./regression-result.js";
import { SummarisedRegression } from "./summarised-regression.js";

/** The rows for each column from which a summary of them is quicker to solve on. The parts' products may take twice the matrix's room. */
const TALL = 3;
/** One solve's passes over the rows take about as long as each column's products with this many others, counted both ways. */
const COLUMNS_PER_SOLVE = 10;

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
  readonly A: LinearOperator;
  private readonly settings: RegressionSettings;

  constructor(
    A: LinearOperator,
    readonly b: Vector,
    penalty: Required<Penalty>,
    options: RegressionOptions = {},
  ) {
    const intercept = checkBoolean("intercept", options.intercept);
    const nonNegative = checkBoolean("nonNegative", options.nonNegative);
    const standardize = checkBoolean("standardize", options.standardize);
    // Standardising needs each column's exact norm.
    this.A = standardize ? toEntries("A", A) : A;
    if (!isMatrix(this.A)) checkOperator("A", A);
    const weights =
      toOptionalVector("weights", options.weights, A.columns, `A has ${A.columns} columns`) ??
      new Float64Array(A.columns).fill(1);
    const negative = weights.findIndex((weight) => weight < 0);
    if (negative >= 0)
      throw new InputError("weights", `entry ${negative} is ${weights[negative]}; it must be 0 or more`);
    this.settings = { penalty, weights, intercept, standardize, nonNegative };
  }

  get isLasso(): boolean {
    return lpExponent(this.settings.penalty) === 1;
  }

  get isSmall(): boolean {
    return this.A.rows * this.A.columns <= SMALL;
  }

  rowsOf(chosen: Int32Array): LinearOperator {
    return isMatrix(this.A) ? this.A.selectRows(chosen) : adjointOf(onColumns(adjointOf(this.A), chosen));
  }

  private poseOn(A: LinearOperator, b: Vector, budget: Budget): ConditionedRegression {
    const posed = new ConditionedRegression(A, b, this.settings);
    this.show(posed, budget);
    return posed;
  }

  /** From now on, the budget's `onIteration` is shown the x of `posed`. */
  show(posed: ConditionedRegression, budget: Budget): void {
    if (this.settings.weights.includes(0)) budget.present = (z) => posed.restore(z, false).subarray(0, -1);
  }

  /** The products of the columns over each part of the rows, if the matrix is dense, and tall enough for them to pay in this many solves. */
  productsOver(
    parts: readonly (Int32Array | undefined)[],
    solves: number,
    budget: Budget,
  ): RowProducts[] | undefined {
    const { rows, columns } = this.A;
    const isTall = rows >= Math.max(TALL, parts.length / 2) * (columns + 2);
    if (!isTall || columns > Math.min(MOST_COLUMNS, COLUMNS_PER_SOLVE * solves)) return undefined;
    const A = bestForm(this.A, false);
    if (!(A instanceof DenseMatrix)) return undefined;
    const products = RowProducts.of(A, this.b, this.settings.intercept, parts, () => budget.remains());
    return budget.remains() ? products : undefined;
  }

  /** As `pose`, on the rows of these parts, unless their products have lost too many digits. */
  poseOnProducts(
    parts: readonly RowProducts[] | undefined,
    budget: Budget,
  ): ConditionedRegression | undefined {
    const summary = parts && RowProducts.joined(parts).summary();
    if (!summary || !SummarisedRegression.suits(summary, this.settings)) return undefined;
    const posed = new SummarisedRegression(summary, this.settings);
    this.show(posed, budget);
    return posed;
  }

  /** From now on, the budget's `onIteration` is shown this problem's x. */
  pose(budget: Budget, chosen?: Int32Array): ConditionedRegression {
    return chosen
      ? this.poseOn(this.rowsOf(chosen), gather(this.b, chosen), budget)
      : this.poseOn(this.A, this.b, budget);
  }

  /** The default under the bound ‖Ax + intercept − b‖ ≤ ε. */
  solveWithin(epsilon: number, options: Omit<SolveOptions, "p">, budget: Budget): RecoverResult {
    const { A, b, settings } = this;
    checkConcave(settings.penalty);
    const posed = this.poseOn(
      isMatrix(A) || A.rows * A.columns > OPERATOR_ENTRIES ? A : toDense(A),
      b,
      budget,
    );
    return resultOf(posed, new BoundedRegression(posed, epsilon).solve(options, budget), undefined, budget);
  }
}
