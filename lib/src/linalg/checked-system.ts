import { checkOperator } from "./check-operator.js";
import { isMatrix, type OperatorInput, toOperator, toSizedVector, type VectorInput } from "./input.js";
import type { LinearOperator } from "./operator.js";
import type { Vector } from "./vector.js";

/** Any accepted matrix, or an operator whose adjoint is right. */
export function checkedOperator(name: string, input: OperatorInput): LinearOperator {
  const operator = toOperator(name, input);
  if (!isMatrix(operator)) checkOperator(name, operator);
  return operator;
}

/** A, and a copy of b that has a value for each of its rows. */
export function checkedSystem(
  A: OperatorInput,
  b: VectorInput,
  [matrix, vector] = ["A", "b"],
): [LinearOperator, Vector] {
  const operator = checkedOperator(matrix, A);
  return [operator, toSizedVector(vector, b, operator.rows, `${matrix} has ${operator.rows} rows`)];
}
