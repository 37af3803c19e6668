import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import type { SmoothLoss } from "./smooth-loss.js";

/** A convex sum over the rows' scores. It returns its value, and writes minus each row's derivative and its second derivative. */
export type RowTerms = (scores: Vector, pulls: Vector, curvatures: Vector) => number;

/** The data of a loss that is a function of A·x. */
export interface LinearModel {
  readonly A: LinearOperator;
  /** For least squares. */
  readonly b?: Vector;
  /** For any other loss, which is then finite everywhere. */
  readonly rows?: RowTerms;
  /** The same loss on another matrix. */
  on(A: LinearOperator): SmoothLoss;
}

const models = new WeakMap<SmoothLoss["value"], { gradient: unknown; model: LinearModel }>();

export function withModel(loss: SmoothLoss, model: LinearModel): SmoothLoss {
  models.set(loss.value, { gradient: loss.gradient, model });
  return loss;
}

/** The data of one of the library's losses, unless its functions have been replaced. */
export function modelOf(loss: SmoothLoss): LinearModel | undefined {
  const known = models.get(loss.value);
  return known?.gradient === loss.gradient ? known.model : undefined;
}
