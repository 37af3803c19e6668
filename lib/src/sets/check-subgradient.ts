import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { type UserFunction, where } from "../linalg/user-function.js";
import { combine, dot, norm, type Vector, zerosLike } from "../linalg/vector.js";

/** Step lengths, as shares of the point's own size. Curvature hides a wrong slope on a long step, and rounding on a short one. */
const STEPS = [1, 1e-2, 1e-4, 1e-6];
const AGREEMENT = 1e-4;
const ROUNDING = 1e-10;

/**
 * Throws if f falls below the plane that `gradient` spans at `x`. No subgradient of a convex function allows that,
 * even at a kink, and any other vector does on one side or the other.
 */
export function checkSubgradient(f: UserFunction, x: Vector, value: number, gradient: Vector): void {
  const point = zerosLike(x);
  const slope = norm(gradient);
  const size = Math.max(norm(x), slope > 0 ? Math.abs(value) / slope : 1);
  const noise = ROUNDING * Math.max(Math.abs(value), slope * size, Math.abs(f.value(point)));
  for (const direction of [gradient, new Random(1).normals(x.length)]) {
    for (const share of slope === 0 && direction === gradient ? [] : STEPS.flatMap((step) => [step, -step])) {
      const step = (share * size) / norm(direction);
      combine(1, x, step, direction, point);
      const [predicted, change] = [step * dot(gradient, direction), f.value(point) - value];
      if (change >= predicted - AGREEMENT * Math.abs(predicted) - noise) continue;
      throw new InputError(
        "f.gradient",
        `does not match f.value, or f is not convex: ${where(x)}, it promises a change of at least ` +
          `${predicted.toPrecision(4)} over a step, but the value changes by ${change.toPrecision(4)}` +
          (slope === 0 ? "; it must write into its second argument" : ""),
      );
    }
  }
}
