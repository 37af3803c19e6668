import { Budget, drive, RUN_OPTIONS, type RunOptions, type Status } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkExponent, checkLength, checkOptions } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { combine, lpSum, maxAbs, supportOf, type Vector, zerosLike } from "../linalg/vector.js";
import { type ConvexSet, checkSet, distanceTo, inUnitsOf, isInside } from "../sets/convex-set.js";
import { HingeLossSet } from "../sets/hinge-loss.js";
import { ResidualBall } from "../sets/residual-ball.js";
import { pqnAdmm } from "../solvers/pqn-admm.js";
import { sparsestClassifier } from "../solvers/sparsest-classifier.js";
import type { Fit, FitOptions } from "../solvers/sparsest-fit.js";
import { SparsestPoint, sparsestPoint } from "../solvers/sparsest-point.js";
import { WeightedHinge } from "../solvers/weighted-hinge.js";
import { checkMethodOptions } from "./method-options.js";
import { fitWithinBound } from "./recover-bounded.js";

const METHODS = ["auto", "admm"] as const;
const AUTO_ITERATIONS = 100_000;
const ADMM_ITERATIONS = 1000;
/** For entries of unit size. */
const UNIT_RHO = 30;

export interface MinimizeNormOptions extends RunOptions {
  /** ½ by default. */
  p?: number;
  method?: (typeof METHODS)[number];
  /** The penalty parameter of `"admm"`. */
  rho?: number;
  seed?: number;
  x0?: VectorInput;
}

export interface MinimizeNormResult {
  x: Float64Array;
  support: number[];
  /** Σ|x|ᵖ */
  objective: number;
  /** The distance from `x` to each set. */
  violations: number[];
  status: Status;
  iterations: number;
}

type Settings = FitOptions & Pick<MinimizeNormOptions, "rho" | "seed">;

/** The published iteration, then the finishing step. Without ρ it runs on x rescaled to unit size. */
function fitByAdmm(set: ConvexSet, near: Vector, settings: Settings, budget: Budget): Fit {
  const { p, rho, seed, tolerance = 1e-4 } = settings;
  const unit = rho === undefined ? maxAbs(near) : 1;
  const start =
    settings.start?.map((entry) => entry / unit) ??
    new Random(seed).normals(near.length, maxAbs(near) / unit);
  const x = zerosLike(near);
  function* unscaled() {
    for (const iterate of pqnAdmm(inUnitsOf(unit, set), { p, rho: rho ?? UNIT_RHO, start })) {
      combine(unit, iterate.x, 0, iterate.x, x);
      yield { x, residual: iterate.residual };
    }
  }
  const { status } = drive(unscaled(), tolerance, budget);
  if (status === "time-limit") return { x, finished: false };
  const finisher = new SparsestPoint([set], near, new Budget({}, AUTO_ITERATIONS));
  if (maxAbs(x) > 0) finisher.reweight(x, p);
  const fit = finisher.solve(1e-8);
  return { x: fit.x, finished: fit.finished && status === "converged" };
}

/** Sets whose weighted ℓ1 problem has an exact solver get it. */
function fitAutomatically(set: ConvexSet, near: Vector, settings: Settings, budget: Budget): Fit {
  if (set instanceof ResidualBall) return fitWithinBound(set.A, set.b, set.epsilon, settings, budget);
  if (set instanceof HingeLossSet) {
    return sparsestClassifier(
      new WeightedHinge(set.A, set.epsilon),
      { ...settings, penalized: set.dimension },
      budget,
    );
  }
  return sparsestPoint([set], near, settings, budget);
}

/** min Σ|xⱼ|ᵖ over a convex set. */
export function minimizeNorm(
  sets: readonly ConvexSet[],
  options: MinimizeNormOptions = {},
): MinimizeNormResult {
  checkOptions(options, ["p", "method", "rho", "seed", "x0", ...RUN_OPTIONS]);
  const p = checkExponent(options.p);
  const method = checkMethodOptions(options, METHODS);
  if (!Array.isArray(sets) || sets.length !== 1) throw new InputError("sets", "must be an array of one set");
  const [set] = sets;
  checkSet("sets[0]", set);
  const start = options.x0 === undefined ? undefined : toVector("x0", options.x0);
  if (start) checkLength("x0", start.length, set.dimension, `the set has dimension ${set.dimension}`);
  const budget = new Budget(options, method === "admm" ? ADMM_ITERATIONS : AUTO_ITERATIONS);

  const origin = new Float64Array(set.dimension);
  const near = zerosLike(origin);
  const solve = method === "admm" ? fitByAdmm : fitAutomatically;
  const { x, finished } =
    distanceTo(set, origin, near) === 0
      ? { x: origin, finished: true }
      : solve(set, near, { ...options, p, start }, budget);
  return {
    x,
    support: supportOf(x),
    objective: lpSum(x, p),
    violations: [distanceTo(set, x)],
    status: budget.status(finished && isInside(set, x)),
    iterations: budget.iterations,
  };
}
