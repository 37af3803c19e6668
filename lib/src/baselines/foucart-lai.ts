import type { Iterates } from "../core/driver.js";
import type { MatrixInput, VectorInput } from "../linalg/input.js";
import { reweightedL1 } from "./reweighted-l1.js";

const REWEIGHTINGS = 10;

/**
 * Foucart and Lai's ℓq scheme over ‖Ax − b‖ ≤ ε: the ℓ1 solution, then ten reweightings with
 * smoothing 1/(k + 2). The smoothing is absolute, so it suits entries of about unit size.
 */
export function* foucartLai(
  A: MatrixInput,
  b: VectorInput,
  { p = 0.5, epsilon = 0 }: { p?: number; epsilon?: number } = {},
): Iterates {
  const scheme = reweightedL1(A, b, epsilon);
  yield { x: scheme.x, residual: Infinity };
  for (let k = 0; k < REWEIGHTINGS; k++) yield { x: scheme.x, residual: scheme.step(p, 1 / (k + 2)) };
}
