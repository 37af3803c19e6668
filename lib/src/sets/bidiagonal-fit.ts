/**
 * min ‖y‖ subject to ‖B·y − e₁‖ ≤ radius, for the bidiagonal B of a Golub-Kahan process. The recurrences add only terms
 * of one sign, so the tiny last entries, which measure convergence, keep their digits.
 */
import { norm, type Vector } from "../linalg/vector.js";
import { findRoot } from "../numeric/scalar-root.js";

/** The logarithms of the ridges that are searched, for a B of about unit size. */
const [LEAST_RIDGE, MOST_RIDGE] = [-100, 100];

export interface BidiagonalFit {
  readonly y: Vector;
  /** The multiplier μ in (BᵀB + μ)·y = Bᵀe₁; 0 if the radius is out of reach. */
  readonly ridge: number;
  /** ‖B·y − e₁‖ */
  readonly residual: number;
  /** The norm of what y leaves of the whole problem's normal equations. */
  readonly gradient: number;
}

/** Solves T·out = first·e₁ for the tridiagonal T with these pivots, where `coupling(i)` joins entries i and i + 1. */
function solveFromFirst(pivots: Vector, coupling: (i: number) => number, first: number): Vector {
  const out = new Float64Array(pivots.length);
  for (let i = 0, carried = first; i < out.length; i++) {
    out[i] = carried / pivots[i];
    carried = -coupling(i) * out[i];
  }
  for (let i = out.length - 2; i >= 0; i--) out[i] -= (coupling(i) * out[i + 1]) / pivots[i];
  return out;
}

/** The residual is (I + BBᵀ/μ)⁻¹e₁. */
function residualAt(alphas: Vector, betas: Vector, ridge: number): number {
  const pivots = new Float64Array(alphas.length);
  const last = pivots.length - 1;
  for (let i = 0, rest = ridge; i <= last; i++) {
    pivots[i] = i < last ? rest + alphas[i] ** 2 : rest;
    if (i < last) rest = ridge + (betas[i + 1] ** 2 * rest) / pivots[i];
  }
  return norm(solveFromFirst(pivots, (i) => (i < last ? alphas[i] * betas[i + 1] : 0), ridge));
}

function solutionAt(alphas: Vector, betas: Vector, ridge: number): Vector {
  const pivots = new Float64Array(alphas.length - 1);
  for (let i = 0, rest = alphas[0] ** 2 + ridge; i < pivots.length; i++) {
    pivots[i] = rest + betas[i + 1] ** 2;
    rest = ridge + (alphas[i + 1] ** 2 * rest) / pivots[i];
  }
  return solveFromFirst(pivots, (i) => alphas[i + 1] * betas[i + 1], alphas[0]);
}

/** B has one column fewer than `alphas` has entries, and `betas[0]` is not used. Needs radius < 1. */
export function fitBidiagonal(alphas: Vector, betas: Vector, radius: number): BidiagonalFit {
  const steps = alphas.length - 1;
  let [residual, ridge] = [residualAt(alphas, betas, Math.exp(LEAST_RIDGE)), 0];
  if (residual < radius) {
    const excess = (log: number): number => Math.log(residualAt(alphas, betas, Math.exp(log)) / radius);
    [residual, ridge] = [radius, Math.exp(findRoot(excess, LEAST_RIDGE, MOST_RIDGE))];
  }
  const y = solutionAt(alphas, betas, ridge);
  return { y, ridge, residual, gradient: alphas[steps] * betas[steps] * Math.abs(y[steps - 1]) };
}
