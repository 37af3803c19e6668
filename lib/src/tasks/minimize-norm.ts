import { type CertifiedFit, conclude, type Ending, EXACT, OUTSIDE } from "../core/certificate.js";
import { Budget, type SolveOptions } from "../core/driver.js";
import { InputError, NumericalError } from "../core/errors.js";
import { checkExponent, checkOptions, checkPositive } from "../core/validate.js";
import { toOptionalVector, type VectorInput } from "../linalg/input.js";
import { lpSum, maxAbs, supportOf, type Vector } from "../linalg/vector.js";
import { type ConvexSet, distanceTo, isInside } from "../sets/convex-set.js";
import { membersOf, SetFamily } from "../sets/family.js";
import { checkSets } from "../sets/intersection.js";
import { LargeResidualBall } from "../sets/large-residual-ball.js";
import { finishInside } from "../solvers/over-sets/auto-above-one.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { bayramSteps } from "../solvers/papers/bayram/bayram.js";
import { checkConvexExponent } from "../solvers/papers/bayram/bayram-dual.js";
import { farthestNearPoint, splittingOf } from "../solvers/papers/bayram/power-objective.js";
import { spingarnSteps } from "../solvers/papers/bayram/spingarn.js";
import { presented } from "./presentation/presented.js";
import type { MethodOptions } from "./problems/method-options.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { fitBySplitting, fitExactly } from "./problems/over-sets.js";
import { intersectByAdmm } from "./published/admm.js";

const METHODS = ["auto", "admm", "bayram", "spingarn"] as const;
export interface MinimizeNormOptions extends MethodOptions<(typeof METHODS)[number]> {
  /** The step of `"bayram"` and `"spingarn"`. */
  step?: number;
  x0?: VectorInput;
}

export interface MinimizeNormResult extends Ending {
  x: Float64Array;
  support: number[];
  /** Σ|x|ᵖ */
  objective: number;
  /** The distance from `x` to each set; for an intersection, to the farthest of its members. */
  violations: number[];
}

type Settings = SolveOptions & Pick<MinimizeNormOptions, "rho" | "step" | "seed">;
type Solver = (family: SetFamily, near: Vector, settings: Settings, budget: Budget) => CertifiedFit;

const SOLVERS: Record<(typeof METHODS)[number], Solver> = {
  auto: fitBySplitting,
  admm: intersectByAdmm,
  bayram: (family, _, settings, budget) =>
    finishInside(family, bayramSteps(...splittingOf(family.members, settings.p, settings)), settings, budget),
  spingarn: (family, _, settings, budget) =>
    finishInside(
      family,
      spingarnSteps(...splittingOf(family.members, settings.p, settings)),
      settings,
      budget,
    ),
};

function violationOf(set: ConvexSet, x: Vector): number {
  if (set instanceof LargeResidualBall) return set.distanceFrom(x);
  try {
    return distanceTo(set, x);
  } catch (error) {
    // An exact solver can meet a bound in units that the projection fails in.
    if (error instanceof NumericalError && set.contains?.(x)) return 0;
    throw error;
  }
}

/** min Σ|xⱼ|ᵖ over an intersection of convex sets, for any p > 0. */
export function minimizeNorm(
  sets: readonly ConvexSet[],
  options: MinimizeNormOptions = {},
): MinimizeNormResult {
  checkOptions(options, ["step", ...METHOD_OPTIONS]);
  const p = checkPositive("p", options.p ?? 0.5);
  const method = checkMethodOptions(options, METHODS);
  if (method === "admm") checkExponent(p);
  if (method === "bayram" || method === "spingarn") checkConvexExponent(p);
  else if (options.step !== undefined)
    throw new InputError("step", 'applies only to the methods "bayram" and "spingarn"');
  checkSets(sets);
  const family = new SetFamily(sets, method === "auto");
  const start = toOptionalVector(
    "x0",
    options.x0,
    family.dimension,
    `the sets have dimension ${family.dimension}`,
  );
  const budget = new Budget(options, method === "admm" ? ADMM_ITERATIONS.general : SPLITTING_ITERATIONS);

  const settings = { ...options, p, start };
  const byProjections = (): CertifiedFit => {
    const near = farthestNearPoint(family.members);
    return maxAbs(near) === 0
      ? { x: near.fill(0), finished: true, certificate: EXACT }
      : SOLVERS[method](family, near, settings, budget);
  };
  const { x, finished, certificate } =
    (method === "auto" && fitExactly(family, settings, budget)) || byProjections();
  const fault = family.members.every((set) => isInside(set, x)) ? certificate.fault : OUTSIDE;
  return presented({
    x,
    support: supportOf(x),
    objective: lpSum(x, p),
    violations: sets.map((set) => Math.max(...membersOf([set]).map((member) => violationOf(member, x)))),
    ...conclude(budget, finished, { ...certificate, fault }, options.tolerance ?? family.tolerance),
  });
}
