/** Krylov methods, which need only products with the matrix. */
import { NumericalError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkInteger, checkLength, checkNonNegative, checkOptions } from "../core/validate.js";
import { unitOf } from "./factor/panel.js";
import { diagonaliseBidiagonal } from "./factor/qr-iteration.js";
import { heap, open, reserve } from "./kernels/heap.js";
import type { LinearOperator } from "./operator.js";
import { addScaled, combine, dot, maxAbs, norm, scale, type Vector, zerosLike } from "./vector.js";

export interface IterativeOptions {
  /** On the relative residual; 1e-10 unless told. */
  tolerance?: number;
  /** Ten times the number of unknowns unless told. */
  maxIterations?: number;
}

export interface ConjugateGradientOptions extends IterativeOptions {
  /** The first guess, which is not changed; zero unless told. */
  start?: Vector;
  /** out ← M⁻¹·residual, for a positive definite M that is close to A. */
  precondition?: (residual: Vector, out: Vector) => void;
}

export interface LsqrOptions extends IterativeOptions {
  /** Adds damping²·‖x‖² to the objective. */
  damping?: number;
}

export interface IterativeSolution {
  readonly x: Vector;
  readonly iterations: number;
  readonly converged: boolean;
}

function limitsOf({ tolerance = 1e-10, maxIterations }: IterativeOptions, unknowns: number) {
  return {
    tolerance: checkNonNegative("tolerance", tolerance),
    maxIterations: checkInteger("maxIterations", maxIterations ?? 10 * unknowns),
  };
}

function finite(name: string, value: number): number {
  if (!Number.isFinite(value)) throw new NumericalError(name, "gave NaN or an infinite value");
  return value;
}

/**
 * Solves A·x = b for a symmetric positive definite A, until ‖A·x − b‖ ≤ tolerance·‖b‖.
 * It stops unconverged at a direction along which A is not positive.
 */
export function conjugateGradient(
  apply: (x: Vector, out: Vector) => void,
  b: Vector,
  options: ConjugateGradientOptions = {},
): IterativeSolution {
  checkOptions(options, ["tolerance", "maxIterations", "start", "precondition"]);
  const { tolerance, maxIterations } = limitsOf(options, b.length);
  const { start, precondition } = options;
  // Solving for x/unit keeps the squares in range.
  const unit = unitOf("b", b);
  const residual = b.slice();
  scale(1 / unit, residual);
  const size = norm(residual);
  const x = zerosLike(b);
  const image = zerosLike(b);
  if (start) checkLength("start", start.length, b.length, `b has length ${b.length}`);
  if (start && size > 0) {
    unitOf("start", start);
    addScaled(1 / unit, start, x);
    apply(x, image);
    addScaled(-1, image, residual);
  }
  const preconditioned = precondition ? zerosLike(b) : residual;
  const direction = zerosLike(b);
  let iterations = 0;
  let previous = Infinity;
  let squares = finite("apply", dot(residual, residual));
  const goal = (tolerance * size) ** 2;
  while (squares > goal && iterations < maxIterations) {
    precondition?.(residual, preconditioned);
    const energy = precondition ? finite("precondition", dot(residual, preconditioned)) : squares;
    combine(1, preconditioned, energy / previous, direction, direction);
    apply(direction, image);
    const curvature = finite("apply", dot(direction, image));
    if (curvature <= 0 || energy <= 0) break;
    addScaled(energy / curvature, direction, x);
    addScaled(-energy / curvature, image, residual);
    squares = dot(residual, residual);
    previous = energy;
    iterations++;
  }
  scale(unit, x);
  return { x, iterations, converged: squares <= goal };
}

/** next ← (image − weight·next), normalised. Returns the length it had. */
function nextLanczosVector(image: Vector, weight: number, next: Vector): number {
  combine(1, image, -weight, next, next);
  const length = finite("A", norm(next));
  if (length > 0) for (let i = 0; i < next.length; i++) next[i] /= length;
  return length;
}

/**
 * Paige and Saunders' LSQR: the shortest x that minimises ‖A·x − b‖² + damping²·‖x‖².
 * It stops once the residual r has ‖r‖ ≤ tolerance·‖b‖ or ‖Aᵀr‖ ≤ tolerance·‖A‖·‖r‖.
 */
export function lsqr(A: LinearOperator, b: Vector, options: LsqrOptions = {}): IterativeSolution {
  checkOptions(options, ["tolerance", "maxIterations", "damping"]);
  checkLength("b", b.length, A.rows, `A has ${A.rows} rows`);
  unitOf("b", b);
  const limits = limitsOf(options, A.columns);
  // Past working precision, a rank-deficient A would let rounding errors grow without bound.
  const tolerance = Math.max(limits.tolerance, Number.EPSILON);
  const damping = checkNonNegative("damping", options.damping ?? 0);
  const x = new Float64Array(A.columns);
  const [u, forward] = [zerosLike(b), zerosLike(b)];
  const [v, backward] = [zerosLike(x), zerosLike(x)];
  const size = nextLanczosVector(b, 0, u);
  A.applyTransposed(u, backward);
  let alpha = nextLanczosVector(backward, 0, v);
  const direction = v.slice();
  let rhoBar = alpha;
  let phiBar = size;
  let dampedResidual = 0;
  let matrixSize = 0;
  let iterations = 0;
  let converged = alpha === 0;
  while (!converged && iterations < limits.maxIterations) {
    A.apply(v, forward);
    const beta = nextLanczosVector(forward, alpha, u);
    matrixSize = Math.hypot(matrixSize, alpha, beta, damping);
    A.applyTransposed(u, backward);
    alpha = nextLanczosVector(backward, beta, v);
    // One rotation removes the damping, and a second the subdiagonal beta.
    const damped = Math.hypot(rhoBar, damping);
    dampedResidual = Math.hypot(dampedResidual, (damping / damped) * phiBar);
    phiBar *= rhoBar / damped;
    const rho = Math.hypot(damped, beta);
    const cosine = damped / rho;
    const sine = beta / rho;
    addScaled((cosine * phiBar) / rho, direction, x);
    combine(1, v, (-sine * alpha) / rho, direction, direction);
    rhoBar = -cosine * alpha;
    phiBar *= sine;
    iterations++;
    const residual = Math.hypot(phiBar, dampedResidual);
    converged =
      residual <= tolerance * size || Math.abs((rhoBar / matrixSize) * (phiBar / residual)) <= tolerance;
  }
  return { x, iterations, converged };
}

/** More steps settle a crowded spectrum. A check costs a small SVD, so it is not made at each. */
const NORM_STEPS = 300;
const NORM_CHECK_INTERVAL = 10;
const NORM_TOLERANCE = 1e-10;

/** The norm of the bidiagonal matrix with `steps` columns whose two diagonals alternate in `entries`. */
function bidiagonalNorm(entries: Vector, steps: number): number {
  const unit = unitOf("A", entries);
  open();
  const band = { size: steps + 1, d: reserve(steps + 1), e: reserve(steps) };
  let h = heap();
  for (let k = 0; k < steps; k++) {
    h[band.d + k] = entries[2 * k] / unit;
    h[band.e + k] = entries[2 * k + 1] / unit;
  }
  h[band.d + steps] = 0;
  diagonaliseBidiagonal(band);
  h = heap();
  return unit * maxAbs(h.subarray(band.d, band.d + band.size));
}

/** ‖A‖₂, approached from below by Lanczos bidiagonalisation from a fixed random start. */
export function operatorNorm(A: LinearOperator): number {
  const [u, forward] = [new Float64Array(A.rows), new Float64Array(A.rows)];
  const [v, backward] = [new Float64Array(A.columns), new Float64Array(A.columns)];
  // Not seed 0: a test matrix drawn from that stream would have the start as its first row.
  nextLanczosVector(new Random(0x1a2c205).normals(A.columns), 0, v);
  const entries = new Float64Array(2 * NORM_STEPS);
  let estimate = 0;
  let beta = 0;
  for (let steps = 1; steps <= NORM_STEPS; steps++) {
    A.apply(v, forward);
    const alpha = nextLanczosVector(forward, beta, u);
    A.applyTransposed(u, backward);
    beta = nextLanczosVector(backward, alpha, v);
    entries[2 * steps - 2] = alpha;
    entries[2 * steps - 1] = beta;
    const exhausted = Math.min(alpha, beta) <= 1e-14 * entries[0];
    if (!exhausted && steps % NORM_CHECK_INTERVAL !== 0) continue;
    const previous = estimate;
    estimate = bidiagonalNorm(entries, steps);
    if (exhausted || estimate - previous <= NORM_TOLERANCE * estimate) break;
  }
  return estimate;
}
