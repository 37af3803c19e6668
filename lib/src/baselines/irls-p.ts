import type { Iterates } from "../core/driver.js";
import type { ObservationsInput } from "../linalg/observations.js";
import { type IrlsPOptions, mohanFazel } from "./mohan-fazel.js";

const GRADIENT_STEPS = 500;

/** IRLS-p (Mohan and Fazel): each weighted problem is solved by projected gradient steps. */
export function irlsP(M: ObservationsInput, options: IrlsPOptions = {}): Iterates {
  return mohanFazel(M, options, GRADIENT_STEPS);
}
