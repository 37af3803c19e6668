/** Which solver `minimizeNorm` runs by default. */
import type { CertifiedFit } from "../../core/certificate.js";
import type { Budget, SolveOptions } from "../../core/driver.js";
import { InfeasibleError, NumericalError } from "../../core/errors.js";
import type { Vector } from "../../linalg/vector.js";
import { lp } from "../../penalties/lp.js";
import { Terms } from "../../penalties/terms.js";
import { forbidsNegatives } from "../../sets/box.js";
import { isInside } from "../../sets/convex-set.js";
import type { SetFamily } from "../../sets/family.js";
import { HingeLossSet } from "../../sets/hinge-loss.js";
import type { LargeResidualBall } from "../../sets/large-residual-ball.js";
import { boundsResidual, ResidualBall } from "../../sets/residual-ball.js";
import { sparsestClassifier } from "../../solvers/hinge-bound/auto.js";
import { certifyClassifier, withDuals } from "../../solvers/hinge-bound/certify.js";
import { WeightedHinge } from "../../solvers/hinge-bound/lambda-bracket.js";
import { sparsestPoint } from "../../solvers/over-sets/auto.js";
import { smallestPoint } from "../../solvers/over-sets/auto-above-one.js";
import { splittingWork, workLimitFor } from "../../solvers/shared/effort.js";
import { BoundedRegression } from "./bounded-regression.js";
import { RegressionProblem } from "./regression.js";

function withinBall(
  ball: ResidualBall | LargeResidualBall,
  nonNegative: boolean,
  settings: SolveOptions,
  budget: Budget,
): CertifiedFit {
  const posed = new RegressionProblem(ball.A, ball.b, lp(settings.p), { nonNegative }).pose(budget);
  const fit = new BoundedRegression(posed, ball.epsilon).solve(settings, budget);
  return { ...fit, x: fit.x.slice(0, ball.dimension) };
}

/** A splitting crawls on a ball whose columns are in far different units. That ball's own solution serves if the other sets hold it. */
function byGradedBall(
  { members }: SetFamily,
  settings: SolveOptions,
  budget: Budget,
): CertifiedFit | undefined {
  const ball = members.find((set): set is ResidualBall => set instanceof ResidualBall && set.graded);
  if (!ball) return undefined;
  try {
    const fit = withinBall(ball, members.some(forbidsNegatives), settings, budget);
    return members.every((set) => isInside(set, fit.x)) ? fit : undefined;
  } catch (error) {
    // Sets that do not meet are reported by their violations.
    if (error instanceof InfeasibleError || error instanceof NumericalError) return undefined;
    throw error;
  }
}

/** By an exact solver of the weighted ℓ1 problem, if the sets have one. It needs no projection. */
export function fitExactly(
  family: SetFamily,
  settings: SolveOptions,
  budget: Budget,
): CertifiedFit | undefined {
  if (settings.p > 1) return undefined;
  const set = family.members.length === 1 ? family.members[0] : undefined;
  if (boundsResidual(set)) return withinBall(set, false, settings, budget);
  if (!(set instanceof HingeLossSet)) return byGradedBall(family, settings, budget);
  const [solver, terms] = [new WeightedHinge(set.A, set.epsilon), Terms.lp(settings.p, set.dimension)];
  const fit = withDuals(
    solver,
    terms,
    sparsestClassifier(solver, { ...settings, penalized: set.dimension }, budget),
  );
  return { ...fit, certificate: certifyClassifier(solver, terms, fit.x) };
}

export function fitBySplitting(
  family: SetFamily,
  near: Vector,
  settings: SolveOptions & { seed?: number },
  budget: Budget,
): CertifiedFit {
  const entries = family.members.reduce(
    (total, set) => total + set.dimension * (boundsResidual(set) ? set.A.rows : 1),
    0,
  );
  budget.limitWork(workLimitFor(entries), splittingWork(entries, family.size));
  return (settings.p > 1 ? smallestPoint : sparsestPoint)(family, near, settings, budget);
}
