import type { Ending } from "../../core/driver.js";
import { type Budget, type Fit, RUN_OPTIONS } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import {
  checkBoolean,
  checkExponent,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "../../core/validate.js";
import { toEntries } from "../../linalg/check-operator.js";
import { type OperatorInput, toOperator, toVector, type VectorInput } from "../../linalg/input.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { dot, lpSum, supportOf, type Vector } from "../../linalg/vector.js";
import { marginMatrix, meanHinge } from "../../sets/margins.js";
import { type Label, twoClasses } from "../models/labels.js";
import { type LinearClassifier, linearClassifier } from "../models/linear.js";
import type { NamedColumns } from "../presentation/presented.js";
import type { MethodOptions } from "./method-options.js";
import { checkMethodOptions } from "./method-options.js";

export interface ClassifyOptions extends MethodOptions {
  /** The bound on the mean hinge loss; 0 by default. */
  epsilon?: number;
  /** Whether the bias counts in the objective, as it does in Ashour et al. */
  penalizeBias?: boolean;
  /** The weights, with or without the bias after them: where `"admm"` starts, or one more start for `"auto"`. */
  x0?: VectorInput;
}

export interface ClassifyResult<L extends Label = Label> extends LinearClassifier<L>, NamedColumns, Ending {
  /** The indices of the nonzero weights, ascending. */
  support: number[];
  /** The mean hinge loss on the training data. */
  loss: number;
  objective: number;
}

/** @param own The one option that the caller has beside the common ones. */
export function checkClassifyOptions(options: ClassifyOptions, own: string) {
  checkOptions(options, ["p", "epsilon", "penalizeBias", "method", "rho", "seed", own, ...RUN_OPTIONS]);
  return {
    p: checkExponent(options.p),
    epsilon: checkNonNegative("epsilon", options.epsilon ?? 0),
    published: checkMethodOptions(options) === "admm",
    penalizeBias: checkBoolean("penalizeBias", options.penalizeBias),
  };
}

/** A checked classification problem in the unknowns (weights, bias). */
export class ClassifyProblem<L extends Label> {
  readonly p: number;
  readonly epsilon: number;
  /** Maps the unknowns to margins. */
  readonly A: SparseMatrix;
  /** How many leading unknowns count in the objective. */
  readonly penalized: number;
  readonly start: Vector | undefined;
  private readonly classes: [L, L];
  /** What was subtracted from each feature; the bias makes up for it. */
  private readonly centers: Vector;

  constructor(X: OperatorInput, y: ArrayLike<L> | VectorInput, options: ClassifyOptions) {
    const { p, epsilon, penalizeBias } = checkClassifyOptions(options, "x0");
    [this.p, this.epsilon] = [p, epsilon];
    const features = toEntries("X", toOperator("X", X));
    const { classes, signs } = twoClasses(y, features.rows);
    const { columns } = features;
    this.classes = classes;
    this.A = marginMatrix(features, signs, true);
    this.penalized = columns + (penalizeBias ? 1 : 0);
    this.centers = new Float64Array(columns);
    if (!penalizeBias) this.centerFullColumns(signs);
    if (options.x0 === undefined) return;
    const x0 = toVector("x0", options.x0);
    if (x0.length !== columns + 1) checkLength("x0", x0.length, columns, `X has ${columns} columns`);
    this.start = new Float64Array(columns + 1);
    this.start.set(x0);
    this.start[columns] += dot(this.centers, x0);
  }

  /** A feature with a large offset is nearly the bias's column. Sparse ones stay as they are, and stay sparse. */
  private centerFullColumns(signs: Vector): void {
    const { rows, columnStarts, values } = this.A;
    for (let j = 0; j < this.centers.length; j++) {
      const column = values.subarray(columnStarts[j], columnStarts[j + 1]);
      if (column.length < rows) continue;
      // The first entry, unlike the mean, leaves a constant column exactly zero.
      this.centers[j] = signs[0] * column[0];
      for (let i = 0; i < rows; i++) column[i] -= signs[i] * this.centers[j];
    }
  }

  result({ x, finished }: Fit, budget: Budget): ClassifyResult<L> {
    const loss = meanHinge(this.A, x);
    if (finished && !(loss <= allowedResidual(this.epsilon, 1))) {
      throw new NumericalError(
        "epsilon",
        `${this.epsilon} cannot be met in double precision; the loss reached is ${loss}`,
      );
    }
    const weights = x.slice(0, -1);
    return {
      ...linearClassifier(weights, x[weights.length] - dot(this.centers, weights), this.classes),
      support: supportOf(weights),
      loss,
      objective: lpSum(x.subarray(0, this.penalized), this.p),
      ...budget.ending(finished),
    };
  }
}
