/** The exit of every call: "converged" is granted here, on evidence taken from the returned answer. */
import type { Budget, Fit, Status } from "./driver.js";

/** The largest `optimality` that passes by default. Near a local solution the objective errs by about its square. */
const ACCEPTED = { convex: 1e-4, local: 1e-2 };

export interface Certificate {
  /** A relative duality gap, or breach of the optimality conditions; 0 at a solution. */
  readonly optimality: number;
  /** Whether it measures the distance from the optimum, and not only from a stationary point. */
  readonly convex: boolean;
  /** What else keeps the answer from being a solution. */
  readonly fault?: string;
}

/** That of an answer that is right by inspection, such as a zero that meets the bound. */
export const EXACT: Certificate = { optimality: 0, convex: true };

/** That of a run that was cut short before it had any evidence. */
export const UNPROVED: Certificate = { optimality: 1, convex: true };

export interface CertifiedFit extends Fit {
  readonly certificate: Certificate;
  /** Where the method's own default is a looser one. */
  readonly tolerance?: number;
}

/** How a call ended. */
export interface Ending {
  status: Status;
  iterations: number;
  /** How far the returned answer is from optimal, or from stationary if the problem is not convex; 0 at a solution. */
  optimality: number;
  /** Why the solver stopped of its own accord, without converging. */
  reason?: string;
}

/** A caller's `tolerance` bounds a step, and so asks only for its root of the measure. */
export function acceptedOptimality(convex: boolean, tolerance = 0): number {
  return Math.max(convex ? ACCEPTED.convex : ACCEPTED.local, Math.sqrt(tolerance));
}

export function passes({ optimality, convex, fault }: Certificate, tolerance?: number): boolean {
  return !fault && optimality <= acceptedOptimality(convex, tolerance);
}

/** The fault of an answer whose residual or loss is above what the bound allows. */
export function missedBound(reached: number, allowed: number): string | undefined {
  return reached <= allowed
    ? undefined
    : `double precision cannot meet the bound: the answer reaches ${reached.toPrecision(7)}`;
}

export const OUTSIDE = "double precision finds no point that meets every constraint";
const OUT_OF_WORK =
  "a small problem gets about a second by default; give maxIterations or timeLimit to go on";

/** @param finished Whether the method ran to its end. */
export function conclude(
  budget: Budget,
  finished: boolean,
  certificate: Certificate,
  tolerance: number | undefined = budget.tolerance,
): Ending {
  const { optimality, fault } = certificate;
  const { iterations, interruption } = budget;
  // The default limit on work is no caller's wish to stop, so a point that has earned its certificate stands.
  const outOfWork = budget.workLeft < 0 && interruption === "max-iterations";
  const converged = (finished || outOfWork) && passes(certificate, tolerance);
  if (outOfWork && !converged)
    return { status: "max-iterations", iterations, optimality, reason: OUT_OF_WORK };
  if (converged || interruption || !finished)
    return { status: budget.status(converged), iterations, optimality };
  const reason =
    fault ?? `double precision cannot settle this problem: optimality stays at ${optimality.toPrecision(2)}`;
  return { status: "stopped", iterations, optimality, reason };
}
