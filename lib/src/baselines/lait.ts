import type { Iterates } from "../core/driver.js";
import type { MatrixInput, VectorInput } from "../linalg/input.js";
import { reweightedL1 } from "./reweighted-l1.js";

const STAGES = 11;
const SETTLED = 1e-4;

/**
 * LAIT (Benidis, Feng and Palomar), carried over from portfolios to ‖Ax − b‖ ≤ ε: the log penalty, linearised,
 * with the authors' smoothing from 1e-1 down to 1e-7. The residual is finite only in the last stage.
 */
export function* lait(A: MatrixInput, b: VectorInput, { epsilon = 0 }: { epsilon?: number } = {}): Iterates {
  const scheme = reweightedL1(A, b, epsilon);
  yield { x: scheme.x, residual: Infinity };
  for (let stage = 0; stage < STAGES; stage++) {
    const smoothing = 10 ** -(7 ** (stage / (STAGES - 1)));
    for (let change = Infinity; change > SETTLED; ) {
      change = scheme.step(0, smoothing);
      yield { x: scheme.x, residual: stage === STAGES - 1 ? change : Infinity };
    }
  }
}
