import { acceptedOptimality, type Certificate, type CertifiedFit } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { slopeOf } from "../shared/duality-gap.js";
import { solveAt } from "./continuation.js";
import type { Engine } from "./engine.js";

/** Solves at ever tighter tolerances that are tried when the certificate is not met. */
const RETRIES = 2;
/** A penalty of the user's own may have kinks, and its prox finds them only to within this share. */
const KINK = 1e-6;

/** A penalised problem behind its door: an engine on conditioned unknowns, and the ways to and from the caller's. */
export interface Posed {
  readonly engine: Engine;
  enter(x: Vector): Vector;
  restore(z: Vector): Vector;
  /** The caller's unknowns at the engine's point. */
  answer(): Vector;
  lossAt(x: Vector): number;
  /** Judges the caller's unknowns on the caller's data. */
  certify(x: Vector, lambda: number): Certificate;
}

/**
 * The largest breach of the first-order conditions at z, over the penalty's slope.
 * @param pulls Minus the gradient of the loss.
 * @param floor Stands in for a smaller slope, and `noise` is what rounding does to a pull; both for a column of length 1.
 */
export function stationarity(
  { terms, squares, nonNegative }: Engine,
  z: Vector,
  pulls: Vector,
  { lambda, floor, noise = 0 }: { lambda: number; floor: number; noise?: number },
): Certificate {
  let optimality = 0;
  const { costs, scales, penalty, p } = terms;
  const [steepest, reach] = [penalty.slope(0, lambda), p ? 0 : KINK];
  for (let j = 0; j < z.length; j++) {
    const cost = scales ? costs[j] * scales[j] : costs[j];
    let unit = cost === 0 ? 0 : cost * steepest;
    let breach = (nonNegative ? pulls[j] : Math.abs(pulls[j])) - unit;
    if (z[j] !== 0) {
      const pull = Math.sign(z[j]) * pulls[j];
      const right = slopeOf(terms, j, (1 + reach) * z[j], lambda);
      const left = p ? right : slopeOf(terms, j, (1 - reach) * z[j], lambda);
      breach = Math.max(Math.min(left, right) - pull, pull - Math.max(left, right));
      if (unit === Infinity) unit = right;
    }
    if (!(breach > 0) || squares[j] === 0) continue;
    const length = Math.sqrt(squares[j]);
    optimality = Math.max(optimality, (breach - noise * length) / Math.max(unit, floor * length));
  }
  return { optimality, convex: terms.p === 1 || lambda === 0 };
}

/** Solves from the engine's point until the answer earns its certificate, or cannot. */
export function settle(posed: Posed, lambda: number, tolerance: number, budget: Budget): CertifiedFit {
  for (let retry = 0; ; retry++) {
    const finished = solveAt(posed.engine, lambda, tolerance / 100 ** retry, budget);
    const x = posed.answer();
    const certificate = posed.certify(x, lambda);
    if (
      !finished ||
      retry === RETRIES ||
      certificate.optimality <= acceptedOptimality(true, budget.tolerance)
    )
      return { x, finished, certificate };
  }
}
