import { type Budget, drive, type Fit, type FitOptions, type Iterates } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import type { SetFamily } from "../../sets/family.js";
import { powerProx, unitFor } from "../papers/bayram/power-objective.js";
import { enterSets } from "./enter-sets.js";
import { RestartedSplitting } from "./restarted-splitting.js";

/** Runs a splitting until its point can be moved into every set, and returns the moved point. */
export function finishInside(
  family: SetFamily,
  iterates: Iterates,
  tolerance: number | undefined,
  budget: Budget,
): Fit {
  // The driver closes what it loops over, and this run may have to go on.
  function* resumed(): Iterates {
    while (true) yield iterates.next().value as never;
  }
  for (let wanted = tolerance ?? family.tolerance; ; wanted /= 30) {
    const { last, status } = drive(resumed(), wanted, budget);
    // An entry that has underflowed to zero is free to move.
    const x = last.x.map((entry) => entry || Number.MIN_VALUE);
    if (enterSets(family, x, budget))
      return {
        x: x.map((entry) => (entry === Number.MIN_VALUE ? 0 : entry)),
        finished: status === "converged",
      };
    if (!budget.remains()) return { x: last.x.slice(), finished: false };
  }
}

/** The default for p > 1: Bayram's iteration, anchored and restarted, with its step balanced as it runs. */
export function smallestPoint(
  family: SetFamily,
  near: Vector,
  { p, tolerance, start }: FitOptions,
  budget: Budget,
): Fit {
  const splitting = new RestartedSplitting(family, start ?? near, 1);
  return finishInside(family, splitting.minimize(powerProx(p, unitFor(near, p))), tolerance, budget);
}
