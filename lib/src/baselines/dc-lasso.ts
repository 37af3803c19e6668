import { Budget, drive, type Iterates } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkBoolean, checkChoice, checkExponent, checkOptions, checkPositive } from "../core/validate.js";
import { checkedSystem } from "../linalg/checked-system.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { Design } from "../linalg/pinned/design.js";
import { copy, distance, norm } from "../linalg/vector.js";
import { Terms } from "../penalties/terms.js";
import { leastSquaresEngine } from "../solvers/penalised/auto.js";
import { continueTo } from "../solvers/penalised/continuation.js";
import type { Engine } from "../solvers/penalised/engine.js";

export interface DcLassoOptions {
  lambda: number;
  /** `"lp"` by default. */
  penalty?: "lp" | "log";
  /** For `"lp"`: in (0, 1]; ½ by default. */
  p?: number;
  /** The ε in the weights, or the last one with `anneal`: 0.01 by default, or 1e-6 with `anneal`. */
  smoothing?: number;
  /** Starts at ε = 1, and divides it by 10 whenever the point has settled. */
  anneal?: boolean;
}

const LASSO_TOLERANCE = 1e-6;
/** A lasso that interpolates converges slowly; the next step carries on from where it was left. */
const LASSO_STEPS = 8;
/** ε is lowered after a relative change this small, or this many steps. */
const SETTLED = 1e-4;
const STAGE_STEPS = 50;

function* reweight(
  engine: Engine,
  lambda: number,
  slope: (size: number, smoothing: number) => number,
  first: number,
  last: number,
): Iterates {
  const { x } = engine;
  const previous = copy(x);
  /** Solves the weighted lasso, and returns 0, or else how far it was left from its solution. */
  const solve = (): number => {
    const lasso = drive(engine.minimize(lambda, LASSO_TOLERANCE), LASSO_TOLERANCE, new Budget(), LASSO_STEPS);
    return lasso.status === "converged" ? 0 : lasso.last.residual;
  };
  continueTo(engine, lambda, new Budget());
  solve();
  yield { x, residual: Infinity };
  for (let smoothing = first, steps = 1; ; steps++) {
    previous.set(x);
    engine.terms = Terms.l1(x.map((entry) => slope(Math.abs(entry), smoothing)));
    const unsolved = solve();
    const change = Math.max(unsolved, distance(x, previous) / (Math.max(norm(x), norm(previous)) || 1));
    yield { x, residual: smoothing > last ? Infinity : change };
    if (change <= SETTLED || steps >= STAGE_STEPS) {
      [smoothing, steps] = [smoothing > 10.001 * last ? smoothing / 10 : last, 0];
    }
  }
}

/**
 * Gasso, Rakotomamonjy and Canu's DC programming for min ½‖Ax − b‖² + λΣg(|xⱼ|). The first step is the lasso, and
 * each later one a lasso with the weights 1/(|xⱼ| + ε) for the log penalty, or p/(|xⱼ|^(1 − p) + ε) for ℓp.
 */
export function dcLasso(A: OperatorInput, b: VectorInput, options: DcLassoOptions): Iterates {
  checkOptions(options, ["lambda", "penalty", "p", "smoothing", "anneal"]);
  const lambda = checkPositive("lambda", options.lambda);
  const log = checkChoice("penalty", options.penalty ?? "lp", ["lp", "log"]) === "log";
  if (log && options.p !== undefined) throw new InputError("p", 'does not apply to the penalty "log"');
  const p = checkExponent(options.p);
  const anneal = checkBoolean("anneal", options.anneal);
  const last = checkPositive("smoothing", options.smoothing ?? (anneal ? 1e-6 : 0.01));
  const design = new Design(...checkedSystem(A, b));
  return reweight(
    leastSquaresEngine(design, Terms.lp(1, design.columns)),
    lambda,
    (size, smoothing) => (log ? 1 / (size + smoothing) : p / (size ** (1 - p) + smoothing)),
    anneal ? Math.max(1, last) : last,
    last,
  );
}
