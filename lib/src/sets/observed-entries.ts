import { checkDenseSize, checkNonNegative } from "../core/validate.js";
import { type ObservationsInput, toObservations } from "../linalg/observations.js";
import { entryColumns } from "../linalg/sparse.js";
import type { Vector } from "../linalg/vector.js";
import { ball } from "./ball.js";
import { checkPoint, isInside } from "./convex-set.js";
import type { MatrixSet } from "./matrix-set.js";

/** The matrices whose error on the observed entries of M has norm at most `epsilon`. */
export function observedEntries(M: ObservationsInput, epsilon = 0): MatrixSet {
  const { rows, columns, columnStarts, rowIndices, values } = toObservations("M", M);
  checkDenseSize("M", rows, columns);
  const errors = ball(values, checkNonNegative("epsilon", epsilon));
  const places = entryColumns(columnStarts).map((j, k) => rowIndices[k] * columns + j);
  const entries = new Float64Array(values.length);
  const observe = (point: Vector): Vector => {
    for (let k = 0; k < places.length; k++) entries[k] = point[places[k]];
    return entries;
  };
  return {
    rows,
    columns,
    dimension: rows * columns,
    project(point, out) {
      checkPoint(rows * columns, point, out);
      errors.project(observe(point), entries);
      out.set(point);
      for (let k = 0; k < places.length; k++) out[places[k]] = entries[k];
    },
    contains: (point) => isInside(errors, observe(point)),
  };
}
