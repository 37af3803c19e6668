import type { Vector } from "../linalg/vector.js";

/** A closed convex set, known only through its Euclidean projection. */
export interface ConvexSet {
  readonly dimension: number;
  /** Writes the point of the set nearest to `point` into `out`, which may be `point`. */
  project(point: Vector, out: Vector): void;
  /**
   * Whether `point` meets the set's constraint to the accuracy that `"converged"` promises.
   * Without it, a point counts as inside when the projection hardly moves it.
   */
  contains?(point: Vector): boolean;
  /**
   * The set's points that are zero outside `support`, as a set of dimension `support.length`;
   * `undefined` if there are none. It lets a solver restore feasibility exactly on a sparse support.
   */
  restrict?(support: readonly number[]): ConvexSet | undefined;
}
