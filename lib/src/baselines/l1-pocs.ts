import type { Iterates } from "../core/driver.js";
import { checkOptions } from "../core/validate.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { lpPocs } from "../solvers/papers/das-gupta/lp-pocs.js";
import type { PocsIterate } from "../solvers/papers/das-gupta/pocs.js";

/** Candès and Romberg: projects in turn onto Ax = b and onto ‖x‖₁ ≤ bound. */
export function l1Pocs(A: OperatorInput, b: VectorInput, options: { bound: number }): Iterates<PocsIterate> {
  checkOptions(options, ["bound"]);
  return lpPocs(A, b, { p: 1, bound: options.bound });
}
