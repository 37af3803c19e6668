import type { Vector } from "../../linalg/vector.js";

/** The least and the most by which a point is lengthened. The objective rises by as much. */
const [FIRST, LAST] = [1e-9, 1e-4];

/**
 * Rounding in the caller's units can put a point just outside its bound. A solution is as short as the bound allows,
 * so a slightly longer one is inside, and has the same zeros.
 * @returns The caller's unknowns for the shortest multiple of z that is inside; those of z itself if none is.
 */
export function restoreInside(
  z: Vector,
  restore: (z: Vector) => Vector,
  isInside: (x: Vector) => boolean,
): Vector {
  const plain = restore(z);
  if (isInside(plain)) return plain;
  for (let share = FIRST; share < LAST; share *= 2) {
    const x = restore(z.map((entry) => entry * (1 + share)));
    if (isInside(x)) return x;
  }
  return plain;
}
