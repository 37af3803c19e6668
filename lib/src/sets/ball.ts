import { InputError } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import { checkNonNegative } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { combine, distance, norm } from "../linalg/vector.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";

/** ‖x − center‖₂ ≤ radius */
export function ball(center: VectorInput, radius: number): ConvexSet {
  const middle = toVector("center", center);
  if (middle.length === 0) throw new InputError("center", "is empty");
  const allowed = allowedResidual(checkNonNegative("radius", radius), norm(middle));
  return {
    dimension: middle.length,
    project(point, out) {
      checkPoint(middle.length, point, out);
      const away = distance(point, middle);
      if (away <= radius) out.set(point);
      else combine(radius / away, point, 1 - radius / away, middle, out);
    },
    contains: (point) => distance(point, middle) <= allowed,
  };
}
