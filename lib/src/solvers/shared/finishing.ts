/** What follows a published iteration on vectors, whose last iterate is sparse but seldom feasible. */

import { maxAbs, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { majorise, tangentWeights, typicalSize } from "./reweighting.js";

/** Of the largest entry: a zero is then so dear that it enters only if the bound cannot be met without it. */
const STRICT_SMOOTHING = 1e-6;
/** Of the typical entry: from a support that is nearly fixed, to one that is only preferred. */
const LOOSER_SMOOTHINGS = [0.01, 0.1, 1];
/** A descent ends at a step that gains less than this share of the objective. */
const LEAST_GAIN = 1e-6;

/** A feasible minimiser of Σwⱼ|xⱼ|, in a new vector; nothing if none was found. */
export type WeightedSolve = (weights: Vector) => Vector | undefined;

export interface FinishingOptions {
  p: number;
  /** How many leading entries count in the objective; all by default. */
  penalized?: number;
  /** The exponent of the first weights, where it is not p. */
  steepness?: number;
}

/**
 * A feasible local solution near `iterate`. If its support has to grow, looser starts are tried too, since one forced
 * solve spreads the repair over many small entries. If the ℓ1 solution is better than all of these, the descent starts there.
 */
export function finishIterate(
  solve: WeightedSolve,
  iterate: Vector,
  { p, penalized = iterate.length, steepness = p }: FinishingOptions,
): Vector | undefined {
  const terms = Terms.lp(p, iterate.length, penalized);
  const objective = (x?: Vector): number => (x ? terms.total(x) : Infinity);
  const count = (x: Vector): number => supportOf(terms.sizes(x)).length;

  function descend(start: Vector | undefined): Vector | undefined {
    if (!start) return undefined;
    let x = start;
    for (const weights of majorise(terms, start, () => x, 0, STRICT_SMOOTHING)) {
      const next = solve(weights);
      if (!next || !(objective(next) < (1 - LEAST_GAIN) * objective(x))) break;
      x = next;
    }
    return x;
  }

  const convex = solve(terms.costs);
  if (!convex || p === 1) return convex;
  const strict = STRICT_SMOOTHING * maxAbs(terms.sizes(iterate));
  let best = descend(solve(tangentWeights(terms, iterate, strict, { p: steepness })));
  const consider = (start: Vector | undefined): void => {
    const found = descend(start);
    if (objective(found) < objective(best)) best = found;
  };
  if (!best || count(best) > count(iterate)) {
    const typical = typicalSize(terms, iterate);
    for (const share of LOOSER_SMOOTHINGS) consider(solve(tangentWeights(terms, iterate, share * typical)));
  }
  if (objective(convex) < objective(best)) consider(convex);
  return best;
}
