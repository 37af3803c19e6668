/** How the errors of several outputs, each with a noise of its own, make one loss. */
import type { Vector } from "../../../linalg/vector.js";
import { BLOCK, type Noise, priceOf, WHITE, whiten } from "./noise.js";
import type { Signals } from "./structure.js";

/** An output's error counts as at least this share of the outputs' mean, so that none outweighs the rest without bound. */
const LEAST_SHARE = 1e-4;
const ROUNDING = 1e-26;

function floored(errors: readonly number[], floor: number): number[] {
  const mean = errors.reduce((total, error) => total + error, 0) / errors.length;
  return errors.map((error) => error + LEAST_SHARE * mean + floor);
}

/** The mean logarithm of the errors: the likelihood when each output has a noise of its own size. */
export function lossOf(errors: readonly number[], floor: number = ROUNDING): number {
  return floored(errors, floor).reduce((total, error) => total + Math.log(error), 0) / errors.length;
}

export interface Weighing {
  readonly noises: readonly Noise[];
  /** The residuals' mean squares once whitened, which a fit lowers. */
  readonly surprises: readonly number[];
}

/** For a start that has no fit to go by. */
export const evenWeighing = ({ outputs }: Signals): Weighing => ({
  noises: outputs.map(() => WHITE),
  surprises: outputs.map(() => 1),
});

/** The weights under which least squares lowers that loss. */
export function weightsOf(errors: readonly number[]): number[] {
  const all = floored(errors, ROUNDING);
  return all.map((error) => Math.sqrt(Math.max(...all) / error));
}

export function meanSquare(residual: Vector, mask?: Uint8Array): number {
  let total = 0;
  for (let t = 0; t < residual.length; t++) if (!mask || mask[t]) total += residual[t] * residual[t];
  return total / residual.length;
}

export function surpriseOf(residual: Vector, noise: Noise, first: number, mask?: Uint8Array): number {
  if (noise.length === 1) return meanSquare(residual, mask);
  const white = residual.slice();
  for (let from = first; from < white.length; from += BLOCK)
    whiten(noise, white.subarray(from, from + BLOCK));
  return meanSquare(white, mask) * priceOf(noise, white.length);
}
