import { checkChoice, checkDimensions, checkOptions } from "../core/validate.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import { checkImageSize, withLengthChecks } from "./shape.js";

export interface GradientOptions {
  /** `"reflect"`, the default, makes the difference past the last row or column 0. `"wrap"` takes it to the first. */
  boundary?: "reflect" | "wrap";
}

/** The forward differences of a row-major image: x[i + 1][j] − x[i][j] for every pixel, then x[i][j + 1] − x[i][j]. */
export function gradient(rows: number, columns: number, options: GradientOptions = {}): LinearOperator {
  const n = checkImageSize(rows, columns);
  checkDimensions("gradient", 2 * n, n);
  checkOptions(options, ["boundary"]);
  const wraps = checkChoice("boundary", options.boundary ?? "reflect", ["reflect", "wrap"]) === "wrap";
  const lastRow = n - columns;

  function apply(x: Vector, out: Vector): void {
    for (let k = 0; k < lastRow; k++) out[k] = x[k + columns] - x[k];
    for (let k = lastRow; k < n; k++) out[k] = wraps ? x[k - lastRow] - x[k] : 0;
    for (let first = 0; first < n; first += columns) {
      const last = first + columns - 1;
      for (let k = first; k < last; k++) out[n + k] = x[k + 1] - x[k];
      out[n + last] = wraps ? x[first] - x[last] : 0;
    }
  }

  function applyTransposed(y: Vector, out: Vector): void {
    for (let first = 0; first < n; first += columns) {
      const last = first + columns - 1;
      const [hasAbove, hasBelow] = [wraps || first > 0, wraps || first < lastRow];
      const up = first > 0 ? -columns : lastRow;
      let left = wraps ? y[n + last] : 0;
      for (let k = first; k <= last; k++) {
        const right = k < last || wraps ? y[n + k] : 0;
        out[k] = (hasAbove ? y[k + up] : 0) - (hasBelow ? y[k] : 0) + (left - right);
        left = right;
      }
    }
  }

  return withLengthChecks({ rows: 2 * n, columns: n, apply, applyTransposed });
}
