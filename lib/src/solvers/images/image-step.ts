import { addScaled, type Vector } from "../../linalg/vector.js";
import type { Square } from "../papers/das-gupta/coupled-squares.js";
import type { DiagonalForm } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import type { Split } from "./split.js";

/** The half of an iteration that moves the image, and that answers for the data. */
export interface ImageStep {
  /** The split that holds the data's constraint, unless `solve` meets it itself. */
  readonly split?: Split;
  /** Moves x to the least sum of the squares, or towards it. */
  solve(x: Vector): void;
  /** The multiplier y of the data's constraint, in units of the threshold. */
  multiplier(x: Vector): Vector;
  /** Adapts the step to the run so far. @param slow Whether a dearer step would now pay. */
  retune?(slow: boolean): void;
}

/** What is left of ε within A's range. */
export function radiusInRange({ epsilon, allowed, refusal }: ImageProblem, least: number): number {
  if (least > allowed) throw refusal({ residual: least, proved: true });
  return epsilon > least ? epsilon * Math.sqrt(1 - (least / epsilon) ** 2) : 0;
}

/** The diagonal of the squares' Hessian, in the form's basis. The first is on its analysis, and any other on the pixels. */
export function curvaturesOf({ eigenvalues }: DiagonalForm, squares: readonly Square[]): Vector {
  const onPixels = squares.slice(1).reduce((total, { weight }) => total + weight, 0);
  return eigenvalues.map((eigenvalue) => eigenvalue + onPixels);
}

/** out ← Σ weight·Mᵀ·target */
export function pullOf(squares: readonly Split[], out: Vector): void {
  squares[0].pull(out);
  for (const { weight, target } of squares.slice(1)) addScaled(weight, target, out);
}
