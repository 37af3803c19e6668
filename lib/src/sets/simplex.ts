import { checkDimensions, checkInteger, checkNonNegative } from "../core/validate.js";
import type { Vector } from "../linalg/vector.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";

/** The θ with Σ(vᵢ − θ)⁺ = total, by Michelot's passes: each drops the entries below the last estimate. */
export function simplexThreshold(values: Vector, total: number): number {
  let threshold = -Infinity;
  for (let previous = Infinity; ; ) {
    let sum = 0;
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      if (values[i] > threshold) {
        sum += values[i];
        count++;
      }
    }
    if (count === 0 || count >= previous) return threshold;
    threshold = (sum - total) / count;
    previous = count;
  }
}

/** x ≥ 0 and Σx = total */
export function simplex(dimension: number, total = 1): ConvexSet {
  checkDimensions("dimension", checkInteger("dimension", dimension, 1), 1);
  checkNonNegative("total", total);
  return {
    dimension,
    project(point, out) {
      checkPoint(dimension, point, out);
      // Measured from the largest entry, `total` is not lost beside entries far larger than it.
      let largest = -Infinity;
      for (let i = 0; i < dimension; i++) largest = Math.max(largest, point[i]);
      for (let i = 0; i < dimension; i++) out[i] = point[i] - largest;
      const threshold = simplexThreshold(out, total);
      for (let i = 0; i < dimension; i++) out[i] = Math.max(0, out[i] - threshold);
    },
  };
}
