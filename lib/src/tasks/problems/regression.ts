import { InputError } from "../../core/errors.js";
import { checkBoolean, checkLength } from "../../core/validate.js";
import { checkOperator, toEntries } from "../../linalg/check-operator.js";
import { isMatrix, toVector, type VectorInput } from "../../linalg/input.js";
import { adjointOf, type LinearOperator, onColumns } from "../../linalg/operator.js";
import { Design } from "../../linalg/pinned/design.js";
import { gather, type Vector } from "../../linalg/vector.js";
import { penalisedSolver } from "../../solvers/penalised/auto.js";
import type { PenalisedSolver } from "../../solvers/penalised/least-squares.js";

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

export function usesRegressionOptions(options: RegressionOptions): boolean {
  return REGRESSION_OPTIONS.some((key) => options[key] !== undefined && options[key] !== false);
}

export interface Regression {
  /** Set to the penalty Σcⱼ|xⱼ|ᵖ. */
  readonly solver: PenalisedSolver;
  readonly costs: Vector;
}

/** A checked least-squares problem, which can be posed on all of its rows or on some. */
export class RegressionProblem {
  private readonly A: LinearOperator;
  private readonly weights: Vector;

  constructor(
    A: LinearOperator,
    readonly b: Vector,
    readonly p: number,
    private readonly options: RegressionOptions,
  ) {
    checkBoolean("intercept", options.intercept);
    checkBoolean("nonNegative", options.nonNegative);
    // Standardising needs each column's exact norm.
    this.A = checkBoolean("standardize", options.standardize) ? toEntries("A", A) : A;
    if (!isMatrix(this.A)) checkOperator("A", A);
    this.weights =
      options.weights === undefined
        ? new Float64Array(A.columns).fill(1)
        : toVector("weights", options.weights);
    checkLength("weights", this.weights.length, A.columns, `A has ${A.columns} columns`);
    const negative = this.weights.findIndex((weight) => weight < 0);
    if (negative >= 0)
      throw new InputError("weights", `entry ${negative} is ${this.weights[negative]}; it must be 0 or more`);
  }

  rowsOf(chosen: Int32Array): LinearOperator {
    return isMatrix(this.A) ? this.A.selectRows(chosen) : adjointOf(onColumns(adjointOf(this.A), chosen));
  }

  pose(chosen?: Int32Array): Regression {
    const { intercept = false, standardize, nonNegative = false } = this.options;
    const design = chosen
      ? new Design(this.rowsOf(chosen), gather(this.b, chosen), intercept)
      : new Design(this.A, this.b, intercept);
    const costs = standardize
      ? this.weights.map((weight, j) => weight * (design.squares[j] / design.rows) ** (this.p / 2))
      : this.weights;
    const solver = penalisedSolver(design, nonNegative);
    solver.setPenalty(this.p, costs);
    return { solver, costs };
  }
}
