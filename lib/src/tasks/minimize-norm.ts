import { type CertifiedFit, conclude, type Ending, EXACT, OUTSIDE } from "../core/certificate.js";
import { Budget, type FitOptions } from "../core/driver.js";
import { InfeasibleError, InputError, NumericalError } from "../core/errors.js";
import { checkExponent, checkOptions, checkPositive } from "../core/validate.js";
import { toOptionalVector, type VectorInput } from "../linalg/input.js";
import { lpSum, maxAbs, supportOf, type Vector } from "../linalg/vector.js";
import { lp } from "../penalties/lp.js";
import { Terms } from "../penalties/terms.js";
import { forbidsNegatives } from "../sets/box.js";
import { type ConvexSet, distanceTo, isInside } from "../sets/convex-set.js";
import { membersOf, SetFamily } from "../sets/family.js";
import { HingeLossSet } from "../sets/hinge-loss.js";
import { checkSets } from "../sets/intersection.js";
import { ResidualBall } from "../sets/residual-ball.js";
import { sparsestClassifier } from "../solvers/hinge-bound/auto.js";
import { certifyClassifier, withDuals } from "../solvers/hinge-bound/certify.js";
import { WeightedHinge } from "../solvers/hinge-bound/lambda-bracket.js";
import { sparsestPoint } from "../solvers/over-sets/auto.js";
import { finishInside, smallestPoint } from "../solvers/over-sets/auto-above-one.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { bayramSteps } from "../solvers/papers/bayram/bayram.js";
import { checkConvexExponent } from "../solvers/papers/bayram/bayram-dual.js";
import { farthestNearPoint, splittingOf } from "../solvers/papers/bayram/power-objective.js";
import { spingarnSteps } from "../solvers/papers/bayram/spingarn.js";
import { splittingWork, workLimitFor } from "../solvers/shared/effort.js";
import { presented } from "./presentation/presented.js";
import { BoundedRegression } from "./problems/bounded-regression.js";
import type { MethodOptions } from "./problems/method-options.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { RegressionProblem } from "./problems/regression.js";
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

type Settings = FitOptions & Pick<MinimizeNormOptions, "rho" | "step" | "seed">;
type Solver = (family: SetFamily, near: Vector, settings: Settings, budget: Budget) => CertifiedFit;

function withinBall(
  ball: ResidualBall,
  nonNegative: boolean,
  settings: Settings,
  budget: Budget,
): CertifiedFit {
  const posed = new RegressionProblem(ball.A, ball.b, lp(settings.p), { nonNegative }).pose(budget);
  const fit = new BoundedRegression(posed, ball.epsilon).solve(settings, budget);
  return { ...fit, x: fit.x.slice(0, ball.dimension) };
}

/** A splitting crawls on a ball whose columns are in far different units. That ball's own solution serves if the other sets hold it. */
function byGradedBall({ members }: SetFamily, settings: Settings, budget: Budget): CertifiedFit | undefined {
  const ball = members.find((set): set is ResidualBall => set instanceof ResidualBall && set.graded);
  if (!ball || settings.p > 1) return undefined;
  try {
    const fit = withinBall(ball, members.some(forbidsNegatives), settings, budget);
    return members.every((set) => isInside(set, fit.x)) ? fit : undefined;
  } catch (error) {
    // Sets that do not meet are reported by their violations.
    if (error instanceof InfeasibleError || error instanceof NumericalError) return undefined;
    throw error;
  }
}

/** A lone set whose weighted ℓ1 problem has an exact solver gets it. */
const fitAutomatically: Solver = (family, near, settings, budget) => {
  const set = family.members.length === 1 && settings.p <= 1 ? family.members[0] : undefined;
  if (set instanceof ResidualBall) return withinBall(set, false, settings, budget);
  if (set instanceof HingeLossSet) {
    const solver = new WeightedHinge(set.A, set.epsilon);
    const terms = Terms.lp(settings.p, set.dimension);
    const fit = withDuals(
      solver,
      terms,
      sparsestClassifier(solver, { ...settings, penalized: set.dimension }, budget),
    );
    return { ...fit, certificate: certifyClassifier(solver, terms, fit.x) };
  }
  const relaxed = byGradedBall(family, settings, budget);
  if (relaxed) return relaxed;
  const entries = family.members.reduce(
    (total, each) => total + each.dimension * (each instanceof ResidualBall ? each.A.rows : 1),
    0,
  );
  budget.limitWork(workLimitFor(entries), splittingWork(entries, family.size));
  return (settings.p > 1 ? smallestPoint : sparsestPoint)(family, near, settings, budget);
};

const SOLVERS: Record<(typeof METHODS)[number], Solver> = {
  auto: fitAutomatically,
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

  const near = farthestNearPoint(family.members);
  const { x, finished, certificate } =
    maxAbs(near) === 0
      ? { x: near.fill(0), finished: true, certificate: EXACT }
      : SOLVERS[method](family, near, { ...options, p, start }, budget);
  const fault = family.members.every((set) => isInside(set, x)) ? certificate.fault : OUTSIDE;
  return presented({
    x,
    support: supportOf(x),
    objective: lpSum(x, p),
    violations: sets.map((set) => Math.max(...membersOf([set]).map((member) => distanceTo(member, x)))),
    ...conclude(budget, finished, { ...certificate, fault }, options.tolerance ?? family.tolerance),
  });
}
