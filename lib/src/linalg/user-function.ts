import { InputError, NumericalError } from "../core/errors.js";
import { checkDimensions, checkInteger, describe } from "../core/validate.js";
import { maxAbs, type Vector } from "./vector.js";

/** A function of a vector, known by its value and its gradient. */
export interface UserFunction {
  readonly dimension: number;
  value(x: Vector): number;
  /** Writes the gradient at `x` into `out`, which arrives filled with zeros. */
  gradient(x: Vector, out: Vector): void;
}

export function where(x: Vector): string {
  return `at a point whose largest entry has size ${maxAbs(x).toPrecision(3)}`;
}

/** The same function, which now throws rather than hand NaN to a solver. Errors call it `name`. */
export function guardedFunction(name: string, f: UserFunction): UserFunction {
  if (typeof f?.value !== "function" || typeof f.gradient !== "function") {
    throw new InputError(name, `must have dimension, value(x) and gradient(x, out), but is ${describe(f)}`);
  }
  checkDimensions(name, checkInteger(`${name}.dimension`, f.dimension, 1), 1);
  return {
    dimension: f.dimension,
    value(x) {
      const value = f.value(x);
      if (typeof value === "number" && value > -Infinity) return value;
      throw new NumericalError(`${name}.value`, `returned ${describe(value)} ${where(x)}`);
    },
    gradient(x, out) {
      f.gradient(x, out.fill(0));
      for (let j = 0; j < out.length; j++) {
        if (!Number.isFinite(out[j]))
          throw new NumericalError(`${name}.gradient`, `entry ${j} is ${out[j]} ${where(x)}`);
      }
    },
  };
}
