/**
 * The nearest point with ‖Ax − b‖ ≤ ε, by products alone. The move is a ridge regression on the point's residual, and one Krylov
 * space serves every ridge. So the ridge is found on the small bidiagonal problem, and costs no products.
 */
import type { Budget } from "../core/driver.js";
import { allowedResidual } from "../core/feasibility.js";
import { type LinearOperator, residualOf } from "../linalg/operator.js";
import { norm, type Vector } from "../linalg/vector.js";
import { type BidiagonalFit, fitBidiagonal } from "./bidiagonal-fit.js";
import { GolubKahan } from "./golub-kahan.js";

/** What rounding may leave of a product, as a share of its terms. */
const ROUNDING = 1e-14;
/** The small problem is solved again once the steps have grown by this share. */
const CHECK_GROWTH = 0.05;
/** Once Ax = b counts as met, this many more steps may go to the last digits. */
const LAST_DIGITS = 500;
/** A later round takes back the rounding of the one before. */
const ROUNDS = 4;

export interface NearestOptions {
  /** Each takes a product each way, and two once the basis is past 64 MiB. A tight frame needs one step. */
  maxSteps: number;
  /** How far x may be from the nearest point, over its distance from `point`; 1e-11 by default. */
  tolerance?: number;
  /** Ends the steps when it ends. They are not counted in it. */
  budget?: Budget;
}

export interface NearestFit {
  readonly x: Vector;
  /** ‖Ax − b‖, computed from x. */
  readonly residual: number;
  readonly steps: number;
  /** Whether x is the nearest point, up to rounding. If not, it is the nearest that the steps reach, or their best fit. */
  readonly settled: boolean;
  /** The smallest residual of any point, if that is shown to miss the bound. */
  readonly least?: number;
}

interface Goal {
  readonly radius: number;
  readonly allowed: number;
  /** ‖b‖ */
  readonly size: number;
}

interface Round {
  readonly steps: number;
  /** `"least"`: what is left of the residual is orthogonal to A's range. */
  readonly end: "met" | "least" | "cut";
  /** A residual that rounding alone could explain. */
  readonly noise: number;
}

/** Moves x, whose residual Ax − b is `error`, towards the ball. */
function moveInside(A: LinearOperator, x: Vector, error: Vector, goal: Goal, options: NearestOptions): Round {
  const { maxSteps, tolerance = 1e-11, budget } = options;
  const krylov = new GolubKahan(A, error);
  const [gain, length, start] = [krylov.alphas[0], krylov.betas[0], norm(x)];
  if (gain === 0) return { steps: 0, end: "least", noise: ROUNDING * goal.size };
  const scaled = (entries: number[]): Vector => Float64Array.from(entries, (entry) => entry / gain);
  let metAt = Infinity;

  function judge({ y, ridge, residual, gradient }: BidiagonalFit, bandNorm: number): Round {
    const { steps } = krylov;
    // B's Frobenius norm grows with the steps, as the rounding does.
    const noise = ROUNDING * (goal.size + (bandNorm / Math.sqrt(steps)) * (gain * start + length * norm(y)));
    const stationary = gradient <= ROUNDING * bandNorm * residual;
    if (length * residual <= goal.allowed / 2) metAt = Math.min(metAt, steps);
    // By duality, the move errs by at most the gradient over the ridge.
    const met =
      ridge > 0
        ? stationary || gradient <= tolerance * ridge * norm(y)
        : length * residual <= Math.min(noise, goal.allowed / 2 || noise) || steps > metAt + LAST_DIGITS;
    return { steps, noise, end: met ? "met" : stationary ? "least" : "cut" };
  }

  for (let due = 1; ; ) {
    krylov.advance();
    const last = krylov.steps >= maxSteps || budget?.remains() === false;
    // Past a tiny entry the krylov would go on in rounding errors.
    const breaks = Math.min(krylov.alphas[krylov.steps], krylov.betas[krylov.steps]) < 1e-6 * gain;
    if (krylov.steps < due && !last && !breaks) continue;
    due = (1 + CHECK_GROWTH) * krylov.steps;
    const [alphas, betas] = [scaled(krylov.alphas), scaled(krylov.betas).fill(0, 0, 1)];
    const fit = fitBidiagonal(alphas, betas, goal.radius / length);
    const round = judge(fit, Math.hypot(norm(alphas), norm(betas)));
    if (round.end === "cut" && !last) continue;
    krylov.addCombination(
      fit.y.map((entry) => (-entry * length) / gain),
      x,
    );
    return round;
  }
}

/** The point nearest to `point` with ‖Ax − b‖ ≤ ε, as a new vector. Rows may depend on each other. Steps that run out are no error. */
export function nearestWithin(
  A: LinearOperator,
  b: Vector,
  epsilon: number,
  point: Vector,
  options: NearestOptions,
): NearestFit {
  const size = norm(b);
  const allowed = allowedResidual(epsilon, size);
  const x = point.slice();
  const error = residualOf(A, x, b);
  let [residual, radius, steps] = [norm(error), epsilon, 0];
  if (residual <= epsilon) return { x, residual, steps, settled: true };
  for (let round = 1; ; round++) {
    const maxSteps = options.maxSteps - steps;
    const {
      end,
      noise,
      steps: taken,
    } = moveInside(A, x, error, { radius, allowed, size }, { ...options, maxSteps });
    steps += taken;
    const before = residual;
    residual = norm(residualOf(A, x, b, error));
    if (end === "least" && residual > allowed + noise)
      return { x, residual, steps, settled: false, least: residual };
    const stuck = round === ROUNDS || steps >= options.maxSteps || (round > 1 && residual >= before);
    if (end === "cut" || residual <= allowed || stuck)
      return { x, residual, steps, settled: end !== "cut" && residual <= allowed + noise };
    radius = Math.max(0, radius - 2 * (residual - epsilon));
  }
}
