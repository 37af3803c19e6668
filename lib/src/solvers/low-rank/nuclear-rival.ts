/** Whether a completion at p < 1 has to be compared with the nuclear norm's, which is far dearer to find. */
import type { Budget } from "../../core/driver.js";
import { lpSum, norm } from "../../linalg/vector.js";
import { FactoredFit } from "./alternating-ridge.js";
import { LowestRankFit } from "./auto-completion.js";

/** The path is followed down to this share of the data's norm. */
const NEARLY_EXACT = 3e-3;
/** On its way, the nuclear norm's path may pass its final Σσᵖ by this factor. */
const OVERSHOOT = 1.15;

/** Follows the nuclear norm's path, along which Σσᵖ grows. False once that is well past the rival's. */
export function mayLoseToNuclearNorm(rival: FactoredFit, epsilon: number, budget: Budget): boolean {
  const fit = new FactoredFit(rival.observed, 1);
  const isPast = (): boolean =>
    lpSum(fit.model.values, rival.p) > OVERSHOOT * lpSum(rival.model.values, rival.p);
  new LowestRankFit(fit, budget).reach(Math.max(epsilon, NEARLY_EXACT * norm(fit.observed.values)), isPast);
  return !isPast();
}
