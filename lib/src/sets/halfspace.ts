import { InfeasibleError, InputError } from "../core/errors.js";
import { checkFinite } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { combine, dot, norm, scale } from "../linalg/vector.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";

/** ⟨a, x⟩ ≤ beta */
export function halfspace(a: VectorInput, beta: number): ConvexSet {
  const normal = toVector("a", a);
  if (normal.length === 0) throw new InputError("a", "is empty");
  checkFinite("beta", beta);
  const length = norm(normal);
  if (length === 0 && beta < 0) throw new InfeasibleError("beta", `${beta} is unreachable, as a is zero`, 0);
  const offset = length > 0 ? beta / length : 0;
  if (length > 0) scale(1 / length, normal);
  return {
    dimension: normal.length,
    project(point, out) {
      checkPoint(normal.length, point, out);
      combine(1, point, -Math.max(0, dot(normal, point) - offset), normal, out);
    },
  };
}
