import { InputError, NumericalError } from "../core/errors.js";
import { EXACT_SLACK } from "../core/feasibility.js";
import { checkDimensions, checkInteger, checkLength, describe } from "../core/validate.js";
import { combine, distance, norm, scale, type Vector, zerosLike } from "../linalg/vector.js";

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
  /** How far an inexact projection may be off, as a share of the point. `minimizeNorm`'s default tolerance is no finer. */
  readonly accuracy?: number;
}

export function checkSet(name: string, set: ConvexSet): void {
  if (typeof set?.project !== "function") {
    throw new InputError(
      name,
      `must be a set with dimension and project(point, out), but is ${describe(set)}`,
    );
  }
  checkDimensions(name, checkInteger(`${name}.dimension`, set.dimension, 1), 1);
}

export function checkPoint(dimension: number, point: Vector, out: Vector): void {
  if (point.length === dimension && out.length === dimension) return;
  checkLength("point", point.length, dimension, `the set has dimension ${dimension}`);
  checkLength("out", out.length, dimension, `the set has dimension ${dimension}`);
}

export function distanceTo(set: ConvexSet, point: Vector, scratch: Vector = zerosLike(point)): number {
  set.project(point, scratch);
  const gap = distance(point, scratch);
  if (Number.isNaN(gap)) throw new NumericalError("set", "its projection returned NaN");
  return gap;
}

export function isInside(set: ConvexSet, point: Vector, scratch?: Vector): boolean {
  return set.contains ? set.contains(point) : distanceTo(set, point, scratch) <= EXACT_SLACK * norm(point);
}

/** The set with its points divided by `unit`. */
export function inUnitsOf(unit: number, set: ConvexSet): ConvexSet {
  return {
    dimension: set.dimension,
    project(point, out) {
      combine(unit, point, 0, point, out);
      set.project(out, out);
      scale(1 / unit, out);
    },
  };
}

/** A set from your own projection, which may write into `out` or return the nearest point. */
export function custom(dimension: number, project: (point: Vector, out: Vector) => unknown): ConvexSet {
  checkSet("set", { dimension, project });
  const input = new Float64Array(dimension);
  return {
    dimension,
    project(point, out) {
      checkPoint(dimension, point, out);
      input.set(point);
      out.set(input);
      const returned = project(input, out);
      if (Array.isArray(returned) || returned instanceof Float64Array) {
        checkLength("project", returned.length, dimension, `the set has dimension ${dimension}`);
        out.set(returned);
      }
    },
  };
}
