/** What follows a published iteration on vectors, whose last iterate is sparse but seldom feasible. */
import { lpSum, maxAbs, supportOf, type Vector } from "../../linalg/vector.js";
import { tangentWeights } from "./reweighting.js";

/** Of the largest entry: a zero is then so dear that it enters only if the bound cannot be met without it. */
const STRICT_SMOOTHING = 1e-6;
/** Of the typical entry: from a support that is nearly fixed, to one that is only preferred. */
const LOOSER_SMOOTHINGS = [0.01, 0.1, 1];
const MAX_DESCENT_STEPS = 30;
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
  const counted = (x: Vector): Vector => x.subarray(0, penalized);
  const objective = (x?: Vector): number => (x ? lpSum(counted(x), p) : Infinity);
  const count = (x: Vector): number => supportOf(counted(x)).length;
  const solveNear = (x: Vector, smoothing: number, exponent = p): Vector | undefined =>
    solve(tangentWeights(counted(x), exponent, smoothing, new Float64Array(x.length)));

  function descend(start: Vector | undefined): Vector | undefined {
    let x = start;
    for (let step = 0; x && p < 1 && step < MAX_DESCENT_STEPS; step++) {
      const next = solveNear(x, STRICT_SMOOTHING * maxAbs(counted(x)));
      if (!(objective(next) < (1 - LEAST_GAIN) * objective(x))) break;
      x = next;
    }
    return x;
  }

  const convex = solveNear(new Float64Array(iterate.length), 0);
  if (!convex || p === 1) return convex;
  let best = descend(solveNear(iterate, STRICT_SMOOTHING * maxAbs(counted(iterate)), steepness));
  const consider = (start: Vector | undefined): void => {
    const found = descend(start);
    if (objective(found) < objective(best)) best = found;
  };
  if (!best || count(best) > count(iterate)) {
    const typical = lpSum(counted(iterate), 1) / count(iterate);
    for (const share of LOOSER_SMOOTHINGS) consider(solveNear(iterate, share * typical));
  }
  if (objective(convex) < objective(best)) consider(convex);
  return best;
}
