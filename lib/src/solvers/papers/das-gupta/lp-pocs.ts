import type { Iterates } from "../../../core/driver.js";
import { checkNonNegative, checkOptions, checkPositive } from "../../../core/validate.js";
import type { OperatorInput, VectorInput } from "../../../linalg/input.js";
import { projectLpBallInto } from "../../../prox/lp-ball.js";
import { affine } from "../../../sets/residual-ball.js";
import { type PocsIterate, pocs } from "./pocs.js";

export interface LpPocsOptions {
  /** Above 0; ½ by default. */
  p?: number;
  /** On Σ|xⱼ|ᵖ, not on its p-th root. */
  bound: number;
}

/** Das Gupta and Kumar §4.1: projects in turn onto Ax = b and onto Σ|xⱼ|ᵖ ≤ bound. */
export function lpPocs(A: OperatorInput, b: VectorInput, options: LpPocsOptions): Iterates<PocsIterate> {
  checkOptions(options, ["p", "bound"]);
  const p = checkPositive("p", options.p ?? 0.5);
  const bound = checkNonNegative("bound", options.bound);
  return pocs(affine(A, b), (v, out) => projectLpBallInto(v, p, bound, out));
}
