import type { Iterates } from "../core/driver.js";
import type { ObservationsInput } from "../linalg/observations.js";
import { type IrlsPOptions, mohanFazel } from "./mohan-fazel.js";

/** sIRLS-p (Mohan and Fazel): IRLS-p with one gradient step between reweightings. */
export function sirlsP(M: ObservationsInput, options: IrlsPOptions = {}): Iterates {
  return mohanFazel(M, options, 1);
}
