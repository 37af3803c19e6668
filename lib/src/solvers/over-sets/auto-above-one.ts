import { type CertifiedFit, passes } from "../../core/certificate.js";
import { type Budget, drive, type Iterates, resumed, type SolveOptions } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import type { SetFamily, SplittingIterate } from "../../sets/family.js";
import { powerProx, unitFor } from "../papers/bayram/power-objective.js";
import { enterSets } from "./enter-sets.js";
import { RestartedSplitting } from "./restarted-splitting.js";
import { certifyIn } from "./witness.js";

/** No splitting is asked for a smaller residual. */
const ROUNDING = 1e-15;

/** Runs a splitting until its point can be moved into every set and earns its certificate, and returns the moved point. */
export function finishInside(
  family: SetFamily,
  iterates: Iterates<SplittingIterate>,
  { p, tolerance }: SolveOptions,
  budget: Budget,
): CertifiedFit {
  for (let wanted = tolerance ?? family.tolerance; ; wanted /= 30) {
    const { last, status } = drive(resumed(iterates), wanted, budget);
    // An entry that has underflowed to zero is free to move.
    const moved = last.x.map((entry) => entry || Number.MIN_VALUE);
    const inside = enterSets(family, moved, budget);
    const x = inside ? moved.map((entry) => (entry === Number.MIN_VALUE ? 0 : entry)) : last.x.slice();
    const certificate = certifyIn(family, p, x, last.normals);
    if (
      !budget.remains() ||
      wanted < ROUNDING ||
      (inside && passes(certificate, tolerance ?? family.tolerance))
    )
      return { x, certificate, finished: status === "converged" };
  }
}

/** The default for p > 1: Bayram's iteration, anchored and restarted, with its step balanced as it runs. */
export function smallestPoint(
  family: SetFamily,
  near: Vector,
  { p, tolerance, start }: SolveOptions,
  budget: Budget,
): CertifiedFit {
  const splitting = new RestartedSplitting(family, start ?? near, 1);
  return finishInside(family, splitting.minimize(powerProx(p, unitFor(near, p))), { p, tolerance }, budget);
}
