import { checkedSystem } from "../linalg/checked-system.js";
import { columnNames, nameLazily } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { operatorNorm } from "../linalg/iterative.js";
import { type LinearOperator, residualOf } from "../linalg/operator.js";
import { dot, type Vector } from "../linalg/vector.js";
import type { SmoothLoss } from "./smooth-loss.js";

const systems = new WeakMap<SmoothLoss["value"], { gradient: unknown; A: LinearOperator; b: Vector }>();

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
  systems.set(loss.value, { gradient: loss.gradient, A, b });
  return loss;
}

/** ½‖Ax − b‖² */
export function leastSquares(A: OperatorInput, b: VectorInput): SmoothLoss {
  return nameLazily(squaredError(...checkedSystem(A, b)), () => columnNames(A));
}

/** The A and b of a least-squares loss, unless its functions have been replaced. */
export function systemOf(loss: SmoothLoss): { A: LinearOperator; b: Vector } | undefined {
  const system = systems.get(loss.value);
  return system?.gradient === loss.gradient ? system : undefined;
}
