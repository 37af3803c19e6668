import { InputError } from "../core/errors.js";
import { checkFinite, checkPositive } from "../core/validate.js";
import type { Penalty } from "./penalty.js";

/**
 * Fan and Li's smoothly clipped absolute deviation: the slope is λ up to t = λ, and then falls to 0 at t = aλ.
 * @param curvature As for `mcp`.
 */
export function scad(a = 3.7, curvature = 1): Penalty {
  if (checkFinite("a", a) <= 1) throw new InputError("a", `must be above 1, but is ${a}`);
  checkPositive("curvature", curvature);
  return {
    value(t, lambda) {
      const clipped = Math.min(curvature * t, a * lambda);
      return (lambda * clipped - Math.max(0, clipped - lambda) ** 2 / (2 * (a - 1))) / curvature;
    },
    slope: (t, lambda) => Math.min(lambda, Math.max(0, (a * lambda - curvature * t) / (a - 1))),
  };
}
