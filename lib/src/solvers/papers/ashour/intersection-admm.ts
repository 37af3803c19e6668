import type { Iterates } from "../../../core/driver.js";
import { addScaled, combine, maxAbs, type Vector } from "../../../linalg/vector.js";
import { type ConvexSet, inUnitsOf } from "../../../sets/convex-set.js";
import type { SetFamily } from "../../../sets/family.js";
import { rescaled } from "../../shared/rescaled.js";
import { pqnAdmm } from "./pqn-admm.js";
import { UNIT_RHO } from "./settings.js";

/**
 * Takes the place of the projection in an ADMM, with one y and one multiplier for each set. It is handed x plus the
 * mean multiplier and returns the mean y, so the loop for one set serves for many.
 */
function meanProjection(family: SetFamily): ConvexSet {
  const { dimension, count } = family;
  const [normals, sum, x] = [family.size, dimension, dimension].map((length) => new Float64Array(length));
  return {
    dimension,
    project(point, out) {
      combine(1, point, -1 / count, sum, x);
      family.advance(x, normals, normals);
      family.sum(normals, sum);
      out.set(point);
      addScaled(-1 / count, sum, out);
    },
  };
}

/** pQN-ADMM over an intersection. Without ρ it runs on x divided by `unit`, which is the start's largest entry unless given. */
export function intersectionAdmm(
  family: SetFamily,
  options: { p: number; start: Vector; rho?: number; unit?: number },
): Iterates {
  const { p, rho, start } = options;
  const unit = rho === undefined ? (options.unit ?? maxAbs(start)) : 1;
  const settings = { p, rho: rho ?? UNIT_RHO, start: start.map((entry) => entry / unit) };
  return rescaled(pqnAdmm(inUnitsOf(unit, meanProjection(family)), settings), unit);
}
