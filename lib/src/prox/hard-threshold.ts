import { InputError } from "../core/errors.js";
import { checkInteger } from "../core/validate.js";
import type { Vector } from "../linalg/vector.js";
import { kthLargest } from "../numeric/select.js";

/** The map that keeps the `nonzeros` largest entries, the first of them in a tie. `out` may be `v`. */
export function hardThreshold(nonzeros: number, columns: number): (v: Vector, out: Vector) => void {
  if (checkInteger("nonzeros", nonzeros, 1) > columns) {
    throw new InputError("nonzeros", `is ${nonzeros}, but A has ${columns} columns`);
  }
  const sizes = new Float64Array(columns);
  return (v, out) => {
    for (let j = 0; j < columns; j++) sizes[j] = Math.abs(v[j]);
    const least = kthLargest(sizes, nonzeros);
    let ties = nonzeros;
    for (let j = 0; j < columns; j++) if (sizes[j] > least) ties--;
    for (let j = 0; j < columns; j++) {
      const size = Math.abs(v[j]);
      out[j] = size > least || (size === least && ties-- > 0) ? v[j] : 0;
    }
  };
}
