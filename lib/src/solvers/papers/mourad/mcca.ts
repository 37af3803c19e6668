import type { Iterates } from "../../../core/driver.js";
import { InputError } from "../../../core/errors.js";
import { checkChoice, checkExponent, checkOptions } from "../../../core/validate.js";
import type { MatrixInput, VectorInput } from "../../../linalg/input.js";
import { AffineScaling } from "./affine-scaling.js";

export interface MccaOptions {
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** Σ|x|ᵖ by default, or Σ log|x|, which takes no `p`. */
  penalty?: "lp" | "log";
  /** The run starts at the solution nearest to this; at the minimum-norm solution by default. */
  start?: VectorInput;
}

export const MCCA_OPTIONS = ["p", "penalty", "start"] as const;

/** The exponent of the chosen penalty; 0 stands for the log. */
export function exponentOf({ p, penalty = "lp" }: MccaOptions): number {
  const exponent = checkExponent(p);
  return checkChoice("penalty", penalty, ["lp", "log"]) === "log" ? 0 : exponent;
}

/**
 * Mourad and Reilly's Algorithm 1 for a sparse solution of Ax = b: a FOCUSS step, extended by an exact line search.
 * Every iterate is a solution, or a least-squares solution if there is none.
 */
export function mcca(A: MatrixInput, b: VectorInput, options: MccaOptions = {}): Iterates {
  checkOptions(options, MCCA_OPTIONS);
  return new AffineScaling(A, b, exponentOf(options), options.start).iterates("search");
}

/** Equation 14 with p₁ = p/(p − 1): each step goes to the parabola's minimiser. It descends only for p < ½. */
export function fixedStepMcca(
  A: MatrixInput,
  b: VectorInput,
  options: Omit<MccaOptions, "penalty"> = {},
): Iterates {
  checkOptions(options, ["p", "start"]);
  const p = checkExponent(options.p);
  if (p === 1)
    throw new InputError("p", "must be below 1 for the fixed step, as the parabola is then a line");
  return new AffineScaling(A, b, p, options.start).iterates(p / (p - 1));
}
