import type { Iterates } from "../core/driver.js";
import { NumericalError } from "../core/errors.js";
import { checkOptions, checkPositive } from "../core/validate.js";
import { checkedSystem } from "../linalg/checked-system.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { type LinearOperator, residualOf } from "../linalg/operator.js";
import { pin } from "../linalg/pinned/dense.js";
import { combine, distance, norm, type Vector, zerosLike } from "../linalg/vector.js";
import { hardThreshold } from "../prox/hard-threshold.js";

export interface GradesOptions {
  nonzeros: number;
  /** The step is 1/γ. The default, 4/3, assumes a near isometry on sparse vectors; ‖A‖² is always safe. */
  gamma?: number;
}

/** A misfit this many times ‖b‖, that of the start, means divergence. */
const DIVERGED = 1e8;

function* descend(
  A: LinearOperator,
  b: Vector,
  sparsify: (v: Vector, out: Vector) => void,
  gamma: number,
): Iterates {
  const x = new Float64Array(A.columns);
  const [next, misfit] = [zerosLike(x), zerosLike(b)];
  const limit = DIVERGED * norm(b);
  while (true) {
    if (!(norm(residualOf(A, x, b, misfit)) <= limit)) {
      throw new NumericalError("gamma", `the iteration diverges at ${gamma}; raise it, at most to ‖A‖²`);
    }
    A.applyTransposed(misfit, next);
    combine(1, x, -1 / gamma, next, next);
    sparsify(next, next);
    const residual = distance(next, x) / (norm(next) || 1);
    x.set(next);
    yield { x, residual };
  }
}

/** Garg and Khandekar's gradient descent with sparsification: x ← H(x + Aᵀ(b − Ax)/γ), from zero. */
export function grades(A: OperatorInput, b: VectorInput, options: GradesOptions): Iterates {
  checkOptions(options, ["nonzeros", "gamma"]);
  const [operator, target] = checkedSystem(A, b);
  const gamma = checkPositive("gamma", options.gamma ?? 4 / 3);
  return descend(pin(operator), target, hardThreshold(options.nonzeros, operator.columns), gamma);
}
