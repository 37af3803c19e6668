import { HingeAdmm } from "../../linalg/pinned/hinge-steps.js";
import type { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { relativeChange, type Vector } from "../../linalg/vector.js";
import type { Limit } from "./limit.js";

/** Past this many rounds, pivots take over however unsettled the estimate is. */
const MAX_ROUNDS = 60;
/** The change of the weights in a round at which pivots become the cheaper way on. */
const SETTLED = 0.01;

/**
 * Rough weights and multiplier λ for min Σcⱼ|wⱼ| subject to Σ(1 − aᵢ·w)⁺ ≤ allowance. They only tell the simplex method
 * where to start, so a poor estimate costs time and nothing else.
 *
 * @param largest The λ above which the weights are zero.
 */
export function estimateHinge(
  A: PinnedSparse,
  costs: Vector,
  allowance: number,
  largest: number,
  budget: Limit,
): { w: Vector; lambda: number } {
  const admm = new HingeAdmm(A, costs, allowance, largest);
  const previous = admm.w.slice();
  for (let round = 0; round < MAX_ROUNDS && budget.remains(); round++) {
    admm.round();
    if (relativeChange(admm.w, previous) <= SETTLED) break;
    previous.set(admm.w);
  }
  return { w: admm.w, lambda: admm.lambda };
}
