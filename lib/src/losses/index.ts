import { InputError } from "../core/errors.js";
import { checkLength } from "../core/validate.js";
import { checkedOperator } from "../linalg/checked-system.js";
import { columnNames, nameLazily } from "../linalg/frames.js";
import { type OperatorInput, toVector, type VectorInput } from "../linalg/input.js";
import { operatorNorm } from "../linalg/iterative.js";
import { residualOf } from "../linalg/operator.js";
import { dot, type Vector } from "../linalg/vector.js";

/** A function with a continuous gradient. It need not be convex. */
export interface SmoothLoss {
  readonly dimension: number;
  /** May be `Infinity` outside the loss's domain. */
  value(x: Vector): number;
  /** Writes the gradient at `x` into `out`, which arrives filled with zeros. */
  gradient(x: Vector, out: Vector): void;
  /** A Lipschitz constant of the gradient. Without one, the step is found by backtracking. */
  readonly lipschitz?: number;
}

/** ½‖Ax − b‖² */
export function leastSquares(A: OperatorInput, b: VectorInput): SmoothLoss {
  const operator = checkedOperator("A", A);
  const target = toVector("b", b);
  checkLength("b", target.length, operator.rows, `A has ${operator.rows} rows`);
  const residual = new Float64Array(operator.rows);
  let lipschitz: number | undefined;
  const loss: SmoothLoss = {
    dimension: operator.columns,
    value: (x) => dot(residualOf(operator, x, target, residual), residual) / 2,
    gradient: (x, out) => operator.applyTransposed(residualOf(operator, x, target, residual), out),
    get lipschitz() {
      lipschitz ??= operatorNorm(operator) ** 2;
      return lipschitz;
    },
  };
  return nameLazily(loss, () => columnNames(A));
}

/** Σ log(1 + exp(−sᵢ·(Xw)ᵢ)), where sᵢ is +1 for the greater of the two labels in `y` and −1 for the lesser. */
export function logistic(X: OperatorInput, y: VectorInput): SmoothLoss {
  const operator = checkedOperator("X", X);
  const labels = toVector("y", y);
  checkLength("y", labels.length, operator.rows, `X has ${operator.rows} rows`);
  const classes = new Set(labels);
  if (classes.size !== 2)
    throw new InputError("y", `must hold two distinct labels, but holds ${classes.size}`);
  const positive = Math.max(...classes);
  const signs = labels.map((label) => (label === positive ? 1 : -1));
  const scores = new Float64Array(operator.rows);
  let lipschitz: number | undefined;
  const loss: SmoothLoss = {
    dimension: operator.columns,
    value(w) {
      operator.apply(w, scores);
      let total = 0;
      for (let i = 0; i < scores.length; i++) {
        total += Math.max(-signs[i] * scores[i], 0) + Math.log1p(Math.exp(-Math.abs(scores[i])));
      }
      return total;
    },
    gradient(w, out) {
      operator.apply(w, scores);
      for (let i = 0; i < scores.length; i++) scores[i] = -signs[i] / (1 + Math.exp(signs[i] * scores[i]));
      operator.applyTransposed(scores, out);
    },
    get lipschitz() {
      lipschitz ??= operatorNorm(operator) ** 2 / 4;
      return lipschitz;
    },
  };
  return nameLazily(loss, () => columnNames(X));
}
