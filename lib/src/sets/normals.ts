import { addScaled, combine, type Vector } from "../linalg/vector.js";
import type { ConvexSet } from "./convex-set.js";

/** The normals of some sets, stacked in orthonormal coordinates. */
export interface Normals {
  readonly size: number;
  /** How many normals are stacked. */
  readonly count: number;
  /** outᵢ ← (I − Pᵢ)(x + dᵢ); `out` may be `d`. */
  advance(x: Vector, d: Vector, out: Vector): void;
  /** total ← total + Σdᵢ */
  addSum(d: Vector, total: Vector): void;
}

export function plainNormals(set: ConvexSet, scratch: Vector): Normals {
  return {
    size: set.dimension,
    count: 1,
    advance(x, d, out) {
      combine(1, x, 1, d, out);
      set.project(out, scratch);
      addScaled(-1, scratch, out);
    },
    addSum: (d, total) => addScaled(1, d, total),
  };
}
