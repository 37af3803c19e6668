import type { Iterates } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";

/** The iterates of a run in other units, turned back into the caller's: one unit for all entries, or one for each. */
export function* rescaled(iterates: Iterates, units: number | Vector): Iterates {
  let x: Vector | undefined;
  for (const { x: scaled, residual } of iterates) {
    x ??= scaled.slice();
    for (let j = 0; j < x.length; j++) x[j] = scaled[j] * (typeof units === "number" ? units : units[j]);
    yield { x, residual };
  }
}
