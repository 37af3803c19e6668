import type { Vector } from "../../linalg/vector.js";

/** ½ΔᵀHΔ − ⟨pulls, Δ⟩ + Σ levelₖ‖(start + Δ)ₖ‖: a group lasso for least squares, which stands in for the true problem near `start`. */
export interface Model {
  /** Group k is the unknowns from `offsets[k]` up to `offsets[k + 1]`. */
  readonly offsets: Int32Array;
  readonly levels: Vector;
  readonly start: Vector;
  readonly pulls: Vector;
  /** A step that gains less is the last. */
  readonly leastGain: number;
  /** Whether its quadratic is the true loss. */
  readonly isExact: boolean;
}

/** Far from the solution, a model is worth solving only until its steps gain this share of what the first did. */
export const ROUGH = 1e-3;

export function lengthOf(x: Vector, first: number, end: number): number {
  if (end - first === 1) return Math.abs(x[first]);
  let squares = 0;
  for (let i = first; i < end; i++) squares += x[i] * x[i];
  return Math.sqrt(squares);
}

export function penaltyAt({ offsets, levels }: Pick<Model, "offsets" | "levels">, x: Vector): number {
  let total = 0;
  for (let k = 0; k < levels.length; k++) {
    const length = levels[k] > 0 ? lengthOf(x, offsets[k], offsets[k + 1]) : 0;
    if (length > 0) total += levels[k] * length;
  }
  return total;
}

/** Shortens a group by `threshold`, or makes it zero. */
export function shrink(x: Vector, first: number, end: number, threshold: number): void {
  if (threshold === 0) return;
  const length = lengthOf(x, first, end);
  const factor = length > threshold * (1 + 1e-12) ? 1 - threshold / length : 0;
  for (let i = first; i < end; i++) x[i] = factor && factor * x[i];
}
