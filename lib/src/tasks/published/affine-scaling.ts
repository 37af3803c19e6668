import { focuss, generalizedFocuss } from "../../baselines/focuss.js";
import { type Budget, drive, type Fit, type Iterates } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { checkChoice, checkExponent } from "../../core/validate.js";
import type { Matrix } from "../../linalg/input.js";
import type { Vector } from "../../linalg/vector.js";
import {
  checkRestartOptions,
  imcca,
  RESTART_OPTIONS,
  type RestartOptions,
} from "../../solvers/papers/mourad/imcca.js";
import { exponentOf, mcca } from "../../solvers/papers/mourad/mcca.js";
import type { WeightedL1 } from "../../solvers/residual-bound/active-set.js";
import { restoreFeasibility } from "../../solvers/residual-bound/auto.js";

export const AFFINE_SCALING_METHODS = ["mcca", "imcca", "focuss", "generalized-focuss"] as const;
export type AffineScalingMethod = (typeof AFFINE_SCALING_METHODS)[number];

export interface AffineScalingOptions extends RestartOptions {
  /** Σ|x|ᵖ by default, or Σ log|x|, which is the only penalty of `"focuss"`. */
  penalty?: "lp" | "log";
}

/** The keys of `AffineScalingOptions`, for `checkOptions`. */
export const AFFINE_SCALING_OPTIONS = ["penalty", ...RESTART_OPTIONS] as const;

type Settings = AffineScalingOptions & { p: number; seed?: number; tolerance?: number; start?: Vector };

/** Convergence is of order 2 − p, so only p near 1 comes close to this. */
const MAX_STEPS = 5000;

/** Checks the options, and returns the penalty's exponent: 0 for the log. */
function checkSettings(method: AffineScalingMethod, settings: Settings): number {
  checkChoice("method", method, AFFINE_SCALING_METHODS);
  checkExponent(settings.p);
  checkRestartOptions(settings);
  for (const key of RESTART_OPTIONS) {
    if (settings[key] !== undefined && method !== "imcca")
      throw new InputError(key, 'applies only to method "imcca"');
  }
  const exponent = exponentOf(settings);
  if (method === "focuss" && settings.penalty === "lp") {
    throw new InputError("penalty", '"focuss" has the log penalty; for "lp" use method "generalized-focuss"');
  }
  return method === "focuss" ? 0 : exponent;
}

function iteratesOf(method: AffineScalingMethod, A: Matrix, b: Vector, settings: Settings): Iterates {
  const { p, penalty, start, seed, tolerance, restarts, perturbation, targetNonzeros } = settings;
  if (method === "focuss") return focuss(A, b, { start });
  if (method === "generalized-focuss") return generalizedFocuss(A, b, { p, penalty, start });
  if (method === "mcca") return mcca(A, b, { p, penalty, start });
  return imcca(A, b, { p, penalty, start, seed, tolerance, restarts, perturbation, targetNonzeros });
}

/** An affine scaling method on Ax = b, then the finishing step to a vertex within ε. */
export function affineScaling(
  method: AffineScalingMethod,
  A: Matrix,
  b: Vector,
  settings: Settings,
  budget: Budget,
): (solver: WeightedL1) => Fit {
  const exponent = checkSettings(method, settings);
  return (solver) => {
    const iterates = iteratesOf(method, A, b, settings);
    // IMCCA caps and stops each of its descents itself.
    const { last, status } =
      method === "imcca"
        ? drive(iterates, 0, budget)
        : drive(iterates, settings.tolerance ?? 1e-8, budget, MAX_STEPS);
    if (status === "time-limit") return { x: last.x, finished: false };
    // For Ax = b the step should only settle ties and clear rounding, so it takes the steepest weights.
    const x = restoreFeasibility(solver, last.x, {
      p: settings.p,
      steepness: solver.epsilon > 0 ? exponent : 0,
    });
    return { x, finished: status === "converged" };
  };
}
