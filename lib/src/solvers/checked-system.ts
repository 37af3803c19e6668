import { checkLength } from "../core/validate.js";
import { checkOperator } from "../linalg/check-operator.js";
import { isMatrix, type OperatorInput, toOperator, toVector, type VectorInput } from "../linalg/input.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";

/** Any accepted matrix, or an operator whose adjoint is right. */
export function checkedOperator(name: string, input: OperatorInput): LinearOperator {
  const operator = toOperator(name, input);
  if (!isMatrix(operator)) checkOperator(name, operator);
  return operator;
}

/** A, and a copy of b that has a value for each of its rows. */
export function checkedSystem(A: OperatorInput, b: VectorInput): [LinearOperator, Vector] {
  const operator = checkedOperator("A", A);
  const target = toVector("b", b);
  checkLength("b", target.length, operator.rows, `A has ${operator.rows} rows`);
  return [operator, target];
}
