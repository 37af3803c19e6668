import type { UserFunction } from "../linalg/user-function.js";

/** A function with a continuous gradient. It need not be convex, and its value may be `Infinity` outside its domain. */
export interface SmoothLoss extends UserFunction {
  /** A Lipschitz constant of the gradient. Without one, the step is found by backtracking. */
  readonly lipschitz?: number;
}
