/**
 * The certificate of every problem under a constraint. A half-space that holds the whole feasible set bounds the objective
 * from below, whoever proposed it. So a solver supplies only its normal, and the rest comes from the answer and the data.
 */
import type { Certificate } from "../../core/certificate.js";
import type { Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";

/** What rounding may leave of a sum, as a share of its terms. */
const ROUNDING = 3e-14;
/** A step that gains less than this share of the objective leaves a point well within its certificate. */
const LEAST_GAIN = 1e-5;
const MOST_STEPS = 100;

/** ⟨normal, z⟩ ≥ ⟨normal, x⟩ − slack for every feasible z, where x is the answer. */
export interface Witness {
  readonly normal: Vector;
  readonly slack: number;
  /** For each entry of the normal, the size of the terms that it is the sum of. */
  readonly sizes: Vector;
}

/** The derivative of term j at this entry's size. */
export function slopeOf(terms: Terms, j: number, entry: number, lambda = 1): number {
  const cost = terms.costs[j] * terms.scale(j);
  return cost && cost * terms.penalty.slope(terms.size(j, entry), lambda);
}

/**
 * For ℓ1, the duality gap over the objective. For another penalty, the share of the objective that could be gained, to first
 * order, by moving each nonzero by up to its own size. Unpenalised entries must be orthogonal to the normal.
 */
export function gapCertificate(terms: Terms, x: Vector, witness?: Witness, nonNegative = false): Certificate {
  const convex = terms.p === 1;
  const objective = terms.total(x);
  let tangent = 0;
  for (let j = 0; j < x.length; j++) if (x[j] !== 0) tangent += slopeOf(terms, j, x[j]) * Math.abs(x[j]);
  const unproved = tangent && tangent / objective;
  if (!witness || unproved === 0) return { optimality: unproved, convex };

  const { normal, sizes } = witness;
  let { slack } = witness;
  let [steepest, along, unbalanced] = [0, 0, 0];
  for (let j = 0; j < x.length; j++) {
    const pull = (nonNegative && x[j] === 0 ? normal[j] : Math.abs(normal[j])) - ROUNDING * sizes[j];
    const cost = terms.costs[j] * terms.scale(j);
    if (cost > 0) along += normal[j] * x[j];
    if (pull > 0 && cost > 0) steepest = Math.max(steepest, pull / cost);
    else if (pull > 0) unbalanced = Math.max(unbalanced, pull / sizes[j]);
    slack -= 2 * ROUNDING * sizes[j] * Math.abs(x[j]);
  }
  const multiplier = convex ? steepest : along / tangent;
  let gap = convex ? tangent + (slack - along) / multiplier : slack / multiplier;
  for (let j = 0; j < x.length && !convex; j++)
    if (x[j] !== 0)
      gap += Math.abs(slopeOf(terms, j, x[j]) * Math.abs(x[j]) - (normal[j] * x[j]) / multiplier);
  // With no multiplier, the normal is all rounding: the feasible set is a point, as far as a double can tell.
  const share = multiplier > 0 ? gap / objective : slack <= 0 ? 0 : unproved;
  return { optimality: Math.min(unproved, Math.max(0, share, unbalanced)), convex };
}

/**
 * The weights at which an ℓ1 solve finds the witness for x. Where the slope at zero is infinite, zeros are only very dear.
 * @param lengths Of the columns; all 1 by default.
 */
export function witnessWeights(terms: Terms, x: Vector, lengths: Vector = x.map(() => 1)): Vector {
  const slopes = x.map((entry, j) => slopeOf(terms, j, entry));
  const dearest = slopes.reduce(
    (most, slope, j) => (slope < Infinity && lengths[j] > 0 ? Math.max(most, slope / lengths[j]) : most),
    0,
  );
  return slopes.map((slope, j) => (slope < Infinity ? slope : 1e6 * (dearest || 1) * lengths[j]));
}

/** Solves at x's own weights, and moves on while that is clearly lower. The last solve is then the witness of the point returned. */
export function tangentDescent(
  terms: Terms,
  start: Vector,
  lengths: Vector,
  solve: (weights: Vector) => Vector,
): Vector {
  for (let [x, step] = [start, 0]; ; step++) {
    const next = solve(witnessWeights(terms, x, lengths));
    if (step === MOST_STEPS || !(terms.total(next) < (1 - LEAST_GAIN) * terms.total(x))) return x;
    x = next;
  }
}
