import { InputError } from "../../core/errors.js";
import {
  checkBoolean,
  checkChoice,
  checkExponent,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../../core/validate.js";
import type { VectorInput } from "../../linalg/input.js";
import { checkMethodOptions, METHOD_OPTIONS, type MethodOptions } from "../problems/method-options.js";

/** Sleem's. A longer response holds slower modes, and needs more samples. */
export const DEFAULT_LENGTH = 40;

export interface IdentifyOptions extends MethodOptions {
  /**
   * The samples of the impulse response, h₀ included; by default 40, or as many as y has.
   * For a fit by simulation it only sets how many are reported, by default until the response has died out.
   */
  length?: number;
  /** In (0, 1]; ½ by default. At 1, `"auto"` returns the least nuclear norm; below, it seeks the lowest order. */
  p?: number;
  /**
   * The bound on ‖y − h∗u‖₂, absolute and unsquared; 0 by default. `"auto"` fits by simulation, and chooses the order,
   * the dead time and the offsets. It is the default with `order`, or with several inputs or outputs.
   */
  epsilon?: number | "auto";
  /** The number of states, with one for each sample of dead time. */
  order?: number;
  /** Allow for offsets in u and y. A fit by simulation does so where the data call for it, unless this is `false`. */
  removeOffset?: boolean;
  /** Admit only stable systems, even at a higher order. */
  stable?: boolean;
  /** An impulse response: where `"admm"` starts; for `"auto"`, one more to realise. */
  x0?: VectorInput;
}

/** Checks the options, and says whether the fit is by simulation rather than the paper's. */
export function isBySimulation(options: IdentifyOptions, hasChannels: boolean): boolean {
  checkOptions(options, ["length", "epsilon", "order", "removeOffset", "stable", ...METHOD_OPTIONS]);
  const { epsilon = 0, order, length } = options;
  const p = checkExponent(options.p);
  if (typeof epsilon === "string") checkChoice("epsilon", epsilon, ["auto"]);
  else checkNonNegative("epsilon", epsilon);
  const method = checkMethodOptions(options);
  const isNuclear = method === "auto" && p === 1;
  checkBoolean("removeOffset", options.removeOffset);
  if (checkBoolean("stable", options.stable) && isNuclear)
    throw new InputError("stable", "does not apply to the nuclear norm (p = 1)");
  if (length !== undefined) checkInteger("length", length, 1);
  if (order !== undefined) checkInteger("order", order, 0);
  if (hasChannels && options.x0 !== undefined)
    throw new InputError("x0", "applies to one input and one output only");
  if (method === "auto" && !isNuclear) return epsilon === "auto" || order !== undefined || hasChannels;
  const [name, subject] = isNuclear ? ["p", "the nuclear norm (p = 1)"] : ["method", '"admm"'];
  if (hasChannels) throw new InputError(name, `${subject} takes one input and one output only`);
  if (order !== undefined) throw new InputError("order", `cannot be fixed for ${subject}`);
  return false;
}
