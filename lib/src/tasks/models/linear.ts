import { InputError } from "../../core/errors.js";
import { accurateResidual } from "../../linalg/accurate-product.js";
import { type OperatorInput, toOperator } from "../../linalg/input.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import type { Label } from "./labels.js";

/** X·weights + bias */
function linearScores(X: OperatorInput, weights: Vector, bias: number): Vector {
  const matrix = toOperator("X", X);
  if (matrix.columns !== weights.length) {
    throw new InputError("X", `has ${matrix.columns} columns, but the model has ${weights.length} weights`);
  }
  return accurateResidual(matrix, weights, bias);
}

export interface LinearRegressor {
  x: Float64Array;
  /** 0 unless one was asked for. */
  intercept: number;
  /** The indices of the nonzeros of `x`, ascending. */
  support: number[];
  /** A·x + intercept */
  predict(A: OperatorInput): Float64Array;
}

export function linearRegressor(x: Vector, intercept = 0): LinearRegressor {
  return { x, intercept, support: supportOf(x), predict: (A) => linearScores(A, x, intercept) };
}

export interface LinearClassifier<L extends Label = Label> {
  weights: Float64Array;
  bias: number;
  /** The negative class, then the positive one. */
  classes: [L, L];
  /** X·weights + bias */
  scores(X: OperatorInput): Float64Array;
  /** The positive class where the score is above 0. */
  predict(X: OperatorInput): L[];
}

export function linearClassifier<L extends Label>(
  weights: Vector,
  bias: number,
  classes: [L, L],
): LinearClassifier<L> {
  const scores = (X: OperatorInput): Vector => linearScores(X, weights, bias);
  return {
    weights,
    bias,
    classes,
    scores,
    predict: (X) => Array.from(scores(X), (score) => classes[score > 0 ? 1 : 0]),
  };
}
