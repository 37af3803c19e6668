import { InputError } from "../../core/errors.js";
import { checkChoice, checkInteger, checkPositive } from "../../core/validate.js";

/** Checks `method`, `rho` and `seed`, and returns the method. */
export function checkMethodOptions<M extends string>(
  { method, rho, seed = 0 }: { method?: M; rho?: number; seed?: number },
  methods: readonly M[],
): M {
  const chosen = checkChoice("method", method ?? "auto", methods);
  checkInteger("seed", seed, Number.MIN_SAFE_INTEGER);
  if (rho !== undefined) checkPositive("rho", rho);
  if (rho !== undefined && chosen !== "admm") throw new InputError("rho", 'applies only to method "admm"');
  return chosen;
}
