import { checkedSystem } from "../linalg/checked-system.js";
import { columnNames, nameLazily } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { operatorNorm } from "../linalg/iterative.js";
import { type LinearOperator, residualOf } from "../linalg/operator.js";
import { dot, type Vector } from "../linalg/vector.js";
import { withModel } from "./linear-model.js";
import type { SmoothLoss } from "./smooth-loss.js";

/** ½‖Ax − b‖². Unchecked. */
export function squaredError(A: LinearOperator, b: Vector): SmoothLoss {
  const residual = new Float64Array(A.rows);
  let lipschitz: number | undefined;
  const loss: SmoothLoss = {
    dimension: A.columns,
    value: (x) => dot(residualOf(A, x, b, residual), residual) / 2,
    gradient: (x, out) => A.applyTransposed(residualOf(A, x, b, residual), out),
    get lipschitz() {
      lipschitz ??= operatorNorm(A) ** 2;
      return lipschitz;
    },
  };
  return withModel(loss, { A, b, on: (other) => squaredError(other, b) });
}

/** ½‖Ax − b‖² */
export function leastSquares(A: OperatorInput, b: VectorInput): SmoothLoss {
  return nameLazily(squaredError(...checkedSystem(A, b)), () => columnNames(A));
}
