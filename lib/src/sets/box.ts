import { InfeasibleError, InputError } from "../core/errors.js";
import { checkDimensions, checkInteger, checkLength, describe } from "../core/validate.js";
import { toDense, toMatrixWithGaps, type VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";

const withinOrthant = new WeakSet<ConvexSet>();

/** Unlike other vectors, bounds may be infinite. */
function toBounds(name: string, bounds: VectorInput): Vector {
  const matrix = toDense(toMatrixWithGaps(name, bounds));
  if (Math.min(matrix.rows, matrix.columns) !== 1) throw new InputError(name, "must be a non-empty vector");
  return matrix.data.slice();
}

function filled(dimension: number | undefined, value: number): Vector {
  checkDimensions("dimension", checkInteger("dimension", dimension, 1), 1);
  return new Float64Array(dimension as number).fill(value);
}

/** lower ≤ x ≤ upper. A bound may be infinite, or one number for all entries; two numbers need `dimension`. */
export function box(lower: VectorInput | number, upper: VectorInput | number, dimension?: number): ConvexSet {
  const lows = typeof lower === "number" ? undefined : toBounds("lower", lower);
  const highs = typeof upper === "number" ? undefined : toBounds("upper", upper);
  const size = dimension ?? lows?.length ?? highs?.length;
  const low = lows ?? filled(size, lower as number);
  const high = highs ?? filled(size, upper as number);
  checkLength("lower", low.length, size as number, `the dimension is ${size}`);
  checkLength("upper", high.length, low.length, `lower has length ${low.length}`);
  for (let i = 0; i < low.length; i++) {
    if (!(low[i] < Infinity)) throw new InputError("lower", `entry ${i} is ${describe(low[i])}`);
    if (!(high[i] > -Infinity)) throw new InputError("upper", `entry ${i} is ${describe(high[i])}`);
    if (low[i] > high[i])
      throw new InfeasibleError("lower", `entry ${i} is ${low[i]}, above its upper bound ${high[i]}`);
  }
  const set: ConvexSet = {
    dimension: low.length,
    project(point, out) {
      checkPoint(low.length, point, out);
      for (let i = 0; i < low.length; i++) out[i] = Math.min(high[i], Math.max(low[i], point[i]));
    },
  };
  if (low.every((bound) => bound >= 0)) withinOrthant.add(set);
  return set;
}

/** Whether the set is a box in which no entry can be negative. */
export function forbidsNegatives(set: ConvexSet): boolean {
  return withinOrthant.has(set);
}

/** x ≥ 0 */
export function nonNegative(dimension: number): ConvexSet {
  return box(0, Infinity, dimension);
}
