import type { Iterates } from "../core/driver.js";
import { checkOptions } from "../core/validate.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { hardThreshold } from "../prox/hard-threshold.js";
import { affine } from "../sets/residual-ball.js";
import { type PocsIterate, pocs } from "../solvers/papers/das-gupta/pocs.js";

/** Gan's method as Jacques simplified it: projects onto Ax = b, then keeps the `nonzeros` largest entries. */
export function kPocs(
  A: OperatorInput,
  b: VectorInput,
  options: { nonzeros: number },
): Iterates<PocsIterate> {
  checkOptions(options, ["nonzeros"]);
  const solutions = affine(A, b);
  return pocs(solutions, hardThreshold(options.nonzeros, solutions.dimension));
}
