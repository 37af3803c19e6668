import type { RunOptions } from "../../core/driver.js";
import { RUN_OPTIONS } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { checkChoice, checkInteger, checkPositive } from "../../core/validate.js";

/** The options of every call that has a published ADMM beside its default. */
export interface MethodOptions<Method = "auto" | "admm"> extends RunOptions {
  /** In (0, 1], or for `minimizeNorm` anything above 0; ½ by default. */
  p?: number;
  method?: Method;
  /** The penalty parameter of `"admm"`. */
  rho?: number;
  seed?: number;
}

export const METHOD_OPTIONS = ["p", "method", "rho", "seed", "x0", ...RUN_OPTIONS] as const;

/** Checks `method`, `rho` and `seed`, and returns the method. */
export function checkMethodOptions<M extends string>(
  { method, rho, seed = 0 }: MethodOptions<M>,
  methods: readonly string[] = ["auto", "admm"],
): M {
  const chosen = checkChoice("method", method ?? "auto", methods) as M;
  checkInteger("seed", seed, Number.MIN_SAFE_INTEGER);
  if (rho !== undefined) checkPositive("rho", rho);
  if (rho !== undefined && chosen !== "admm") throw new InputError("rho", 'applies only to method "admm"');
  return chosen;
}
