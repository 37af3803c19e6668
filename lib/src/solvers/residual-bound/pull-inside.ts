import { leastSquares } from "../../linalg/factor/qr.js";
import { times } from "../../linalg/operator.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { norm, supportOf, type Vector } from "../../linalg/vector.js";

/** Each try aims further inside, by the rounding that the last one met. */
const TRIES = 8;

/**
 * Moves x, on its support, towards the least-squares fit until ‖Ax − b‖ is `allowed`, or all the way if that is not enough.
 * No entry changes sign. Returns the residual's norm.
 */
export function pullInside(A: UnitColumns, b: Vector, epsilon: number, allowed: number, x: Vector): number {
  let residual = A.residual(x, b);
  for (let attempt = 0, wanted = epsilon; attempt < TRIES && norm(residual) > allowed; attempt++) {
    const [support, size] = [supportOf(x), norm(residual)];
    if (support.length === 0) break;
    const active = A.select(support);
    const correction = leastSquares(active, residual);
    const removable = norm(times(active, correction)) / size;
    wanted = Math.max(0, wanted - 2 * (size - epsilon));
    const kept = Math.sqrt(Math.max(0, (wanted / size) ** 2 - 1 + removable ** 2)) / removable;
    if (!(kept < 1)) break;
    for (const [k, j] of support.entries()) {
      const moved = x[j] + (kept - 1) * correction[k] * A.inverseNorms[j];
      x[j] = moved * Math.sign(x[j]) > 0 ? moved : 0;
    }
    residual = A.residual(x, b);
  }
  return norm(residual);
}
