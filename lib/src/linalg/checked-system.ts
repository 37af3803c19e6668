import { checkLength } from "../core/validate.js";
import { checkOperator } from "./check-operator.js";
import { isMatrix, type OperatorInput, toOperator, toVector, type VectorInput } from "./input.js";
import type { LinearOperator } from "./operator.js";
import type { Vector } from "./vector.js";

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
